package engine

import (
	"cmp"
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// Routine serves an engine whose search is one long call. It runs that call as a task,
// which pauses whenever the engine asks the meter. An engine that embeds a routine
// must add Stats, and the optional methods that it supports.
type Routine struct {
	Meter   *effort.Meter
	task    *effort.Task
	solve   func() Outcome
	extract func(formula.Verdict) (logic.Functions, error)

	outcome Outcome
	// strategy or failure is set once the task is done, if a strategy is wanted.
	strategy logic.Functions
	failure  error
	limit    Limit
}

// Outcome is the end of a search. The zero value means that the meter is spent.
type Outcome struct {
	Verdict         formula.Verdict
	Winning, Needed []formula.Lit
}

// satLimit is why a meter runs out of memory, unless the engine names another limit.
const satLimit Limit = "a SAT solver holds at most 8 GiB of clauses, over 2^30 variables"

// NewRoutine takes the search, and the extraction of the winner's functions that follows it.
func NewRoutine(config Config, solve func() Outcome, extract func(formula.Verdict) (logic.Functions, error)) *Routine {
	r := &Routine{Meter: effort.Allow(context.Background(), effort.Unlimited), solve: solve}
	if config.Strategy {
		r.extract = extract
	}
	r.task = effort.NewTask(r.run)
	return r
}

func (r *Routine) run(ctx context.Context) {
	r.Meter.Renew(ctx)
	r.outcome = r.solve()
	// A strategy can take a search of its own, which must be able to pause too.
	if r.extract != nil && r.outcome.Verdict != formula.Unknown {
		r.strategy, r.failure = r.extract(r.outcome.Verdict)
	}
}

// Restart ends the call in progress. The next Search makes a new one.
func (r *Routine) Restart() {
	r.task.Close()
	r.task, r.outcome = effort.NewTask(r.run), Outcome{}
}

// GiveUp spends the meter for good, as the engine has reached a limit.
func (r *Routine) GiveUp(limit Limit) {
	r.limit = cmp.Or(r.limit, limit)
	r.Meter.RunOutOfMemory()
}

// Search implements [Engine].
func (r *Routine) Search(ctx context.Context, steps int64) formula.Verdict {
	r.task.Run(ctx, steps)
	return r.outcome.Verdict
}

// Strategy lets the task finish. If ctx is that of another task, it lets that one pause.
func (r *Routine) Strategy(ctx context.Context) (logic.Functions, error) {
	const turn = 1 << 20
	for meter := effort.Allow(ctx, effort.Unlimited); !r.task.Run(ctx, turn); {
		meter.Spend(turn)
		if meter.Spent() {
			return logic.Functions{}, ctx.Err()
		}
	}
	if r.failure != nil && r.Meter.OutOfMemory() {
		return logic.Functions{}, cmp.Or(r.limit, satLimit)
	}
	return r.strategy, r.failure
}

// Err returns the limit that has kept the search from its verdict, if any.
func (r *Routine) Err() error {
	if r.Meter.OutOfMemory() && r.outcome.Verdict == formula.Unknown {
		return cmp.Or(r.limit, satLimit)
	}
	return nil
}

// Winning implements [Engine].
func (r *Routine) Winning() []formula.Lit { return r.outcome.Winning }

// Needed implements [Engine].
func (r *Routine) Needed() []formula.Lit { return r.outcome.Needed }

// Close implements [Engine].
func (r *Routine) Close() { r.task.Close() }

// Restrict must not be called on an engine that does not define its own.
func (*Routine) Restrict([][]formula.Lit) { panic("the engine takes no restriction") }

// Share publishes nothing.
func (*Routine) Share() {}

// Learned yields nothing.
func (*Routine) Learned(func(outer, inner formula.Var) bool) {}
