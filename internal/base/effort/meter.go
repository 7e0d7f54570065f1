// Package effort counts work in steps, so that limits give the same result on
// every run. A step is about one visit to memory.
package effort

import "context"

// Meter is an allowance of steps that several workers may draw on in turn.
type Meter struct {
	Steps int64
	limit int64
	// refill is asked for a new limit once the old one is passed.
	refill             func() (limit int64, granted bool)
	spent, outOfMemory bool
}

// New returns a meter that asks refill for its first and each later limit.
func New(refill func() (limit int64, granted bool)) *Meter { return &Meter{refill: refill} }

// Allow returns a meter that is spent after so many steps, or when ctx ends.
func Allow(ctx context.Context, steps int64) *Meter {
	const betweenChecks = 1 << 20
	m := new(Meter)
	m.refill = func() (int64, bool) {
		return min(steps, m.Steps+betweenChecks), m.Steps <= steps && ctx.Err() == nil
	}
	return m
}

// Spend counts steps.
func (m *Meter) Spend(steps int) { m.Steps += int64(steps) }

// Spent reports whether the work must stop.
func (m *Meter) Spent() bool {
	if m.Steps > m.limit && !m.spent {
		limit, granted := m.refill()
		m.limit, m.spent = limit, !granted
	}
	return m.spent
}

// RunOutOfMemory stops the work for good, as a worker has no room left.
func (m *Meter) RunOutOfMemory() { m.spent, m.outOfMemory = true, true }

// OutOfMemory reports whether that is why the meter is spent.
func (m *Meter) OutOfMemory() bool { return m.outOfMemory }
