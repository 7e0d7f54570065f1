package effort

import (
	"cmp"
	"context"
)

// Watch returns a meter that is spent only once ctx ends. It is for work that is charged
// as a whole, or to nobody: its steps only space out the looks at ctx, and so change no
// budget and no turn. A [Task] still pauses in it if its caller's context ends.
func Watch(ctx context.Context) *Meter { return Allow(uncharged{taskless{ctx}}, Unlimited) }

// Aside is [Watch] for a further goroutine of some work, which must not pause the task.
func Aside(ctx context.Context) *Meter { return Allow(taskless{ctx}, Unlimited) }

// Watch is the function [Watch] for the context of m.
func (m *Meter) Watch() *Meter { return Watch(m.Context()) }

// Context returns the one whose end spends m.
func (m *Meter) Context() context.Context { return cmp.Or(m.ctx, context.Background()) }

// SpentAfter counts steps, and reports whether the work must stop.
func (m *Meter) SpentAfter(steps int) bool {
	m.Spend(steps)
	return m.Spent()
}

// taskless hides a context's task from a meter.
type taskless struct{ context.Context }

func (taskless) Value(any) any { return nil }

// uncharged reports to the task all the same, but never a step.
type uncharged struct{ taskless }

func (u uncharged) Err() error {
	outer := Meter{ctx: u.Context, allowance: Unlimited}
	outer.Report()
	if !outer.spent {
		return nil
	}
	return u.Context.Err()
}
