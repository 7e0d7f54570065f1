// Package effort counts work in steps, so that limits give the same result on
// every run. A step is about one visit to memory.
package effort

import "context"

// Unlimited is more steps than any run takes.
const Unlimited = 1 << 60

// Meter is an allowance of steps that several workers may draw on in turn. The
// zero value only counts.
type Meter struct {
	Steps int64
	// Up to nextCheck, Spent has nothing new to say. The steps up to reported have
	// been passed on to the parent, or else to the context's task.
	allowance, nextCheck, reported int64
	ctx                            context.Context
	parent                         *Meter
	spent, outOfMemory             bool
}

// Allow returns a meter that is spent after so many steps, or when ctx ends. If
// ctx is that of a [Task], the meter is where the task pauses.
func Allow(ctx context.Context, steps int64) *Meter { return &Meter{ctx: ctx, allowance: steps} }

// Part returns a meter whose steps count for m too. It may overdraw m.
func (m *Meter) Part(steps int64) *Meter { return &Meter{ctx: m.ctx, allowance: steps, parent: m} }

// Left returns what remains of the allowance.
func (m *Meter) Left() int64 { return max(m.allowance-m.Steps, 0) }

// Spend counts steps.
func (m *Meter) Spend(steps int) { m.Steps += int64(steps) }

// Spent reports whether the work must stop.
func (m *Meter) Spent() bool {
	if m.Steps > m.nextCheck {
		m.Report()
	}
	return m.spent
}

// Report passes the latest steps on, as Spent does now and then.
func (m *Meter) Report() {
	const betweenChecks = 1 << 17
	steps := m.Steps - m.reported
	if m.parent != nil {
		m.parent.Steps += steps
		m.parent.Report()
	} else if task, isTask := m.ctx.Value(taskKey{}).(*Task); isTask {
		task.charge(steps)
	}
	m.spent = m.spent || m.Steps > m.allowance || m.ctx.Err() != nil
	m.reported, m.nextCheck = m.Steps, m.Steps+betweenChecks
	if !m.spent {
		m.nextCheck = min(m.nextCheck, m.allowance)
	}
}

// RunOutOfMemory stops the work for good, as a worker has no room left.
func (m *Meter) RunOutOfMemory() { m.spent, m.outOfMemory = true, true }

// OutOfMemory reports whether that is why the meter is spent.
func (m *Meter) OutOfMemory() bool { return m.outOfMemory }
