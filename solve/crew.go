package solve

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
)

// Crew is several searches of one formula by one engine, its workers. Each searches
// differently and imports what the others learn, so they are faster together if each has
// a thread. Any of them may be the first with the verdict, and then has the move and the strategy.
type Crew struct {
	formula formula.Formula
	options Options
	size    atomic.Int32
	team    engine.Team
}

// NewCrew returns a crew without workers.
func NewCrew(f formula.Formula, options Options) *Crew { return &Crew{formula: f, options: options} }

// Join is [New] for one more worker. It may be called at any time, from any goroutine.
func (c *Crew) Join(ctx context.Context) (*Solver, error) {
	worker := engine.WorkerID(c.size.Add(1) - 1)
	if worker > 0 && c.options.Proof != nil {
		return nil, errors.New("only one search can write a proof")
	}
	return newSolver(ctx, c.formula, c.options, &c.team, worker)
}

// IsHiring reports whether one more worker would be of use now. That takes an engine with
// [Sharing]. [Positions] first does work that cannot be divided, and that later workers
// need not repeat unless they keep a strategy.
func (c *Crew) IsHiring() bool {
	o := c.options
	return o.Proof == nil && o.Engine.Can(Sharing) && (!o.Engine.Can(serialStart) || o.Strategy || c.team.IsReady.Load())
}

// Share exports what a search has learned to the rest of its [Crew]. Call it between
// calls of Run. The others import it as they run.
func (s *Solver) Share() { s.engine.Share() }
