package schedule

import (
	"cmp"
	"context"
	"slices"
)

// Simulation runs schedules on one core as if each thread had its own, and counts the
// steps that a caller would wait. A turn runs whole at its start, and ends once its
// steps have passed.
type Simulation struct {
	// Elapsed is the time so far. Once it reaches Limit, the schedule is stopped.
	Elapsed, Limit int64
}

type simulationKey struct{}

// Context returns one under which each schedule is simulated.
func (s *Simulation) Context(ctx context.Context) context.Context {
	return context.WithValue(ctx, simulationKey{}, s)
}

func (s *Simulation) drive(ctx context.Context, p *pool) {
	type running struct {
		*turn
		end int64
	}
	begin := func() *turn {
		p.mu.Lock()
		defer p.mu.Unlock()
		if ctx.Err() != nil || !p.root.hasTurns() {
			return nil
		}
		return p.begin()
	}
	for turns := []running(nil); ; turns = turns[1:] {
		for len(turns) < p.limits.Threads {
			t := begin()
			if t == nil {
				break
			}
			t.take()
			turns = append(turns, running{t, s.Elapsed + t.taken})
		}
		if len(turns) == 0 {
			return
		}
		slices.SortStableFunc(turns, func(a, b running) int { return cmp.Compare(a.end, b.end) })
		p.end(turns[0].turn)
		s.Elapsed = turns[0].end
		if s.Elapsed >= s.Limit {
			p.root.stop()
		}
	}
}
