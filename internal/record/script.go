package record

import (
	"context"
	"errors"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// ErrLost tells that a record was not asked to keep the winner's strategy, or is of a
// version that could not.
var ErrLost = errors.New("the simplification has lost the winner's strategy")

// Script undoes a simplification for one player's whole strategy. Its repairs
// are those of a [Stage], but in all blocks, and they run on functions in place
// of values (Heule, Seidl and Biere).
type Script struct {
	// IsKept is false if nothing was recorded.
	IsKept bool
	// Repairs read no variable that is deeper than their first.
	Repairs formula.Clauses
}

// Add appends a repair, unless the script is lost.
func (s *Script) Add(repair ...formula.Lit) {
	if s.IsKept {
		s.Repairs.Add(repair...)
	}
}

// Release notes that the winner's function for v has no repair: it takes a search to find.
// For a variable of the opponent, it notes that the later functions must not read it, but
// the value which the repairs after this one give it.
func (s *Script) Release(v formula.Var) { s.Add(v.Pos(), v.Neg()) }

func isRelease(repair []formula.Lit) bool { return len(repair) == 2 && repair[0] == repair[1].Not() }

// Scripts holds a script for each winner.
type Scripts [2]Script

// NewScripts returns scripts that change nothing, or lost ones.
func NewScripts(areKept bool) Scripts { return Scripts{{IsKept: areKept}, {IsKept: areKept}} }

// RestoreStrategy turns a winning strategy of the stage's output into one of its
// input. Both formulas use the stage's variables.
func (s *Stage) RestoreStrategy(ctx context.Context, input, output formula.Formula, strategy *formula.Strategy) (*formula.Strategy, error) {
	d, err := s.runScript(ctx, input, output, strategy)
	if err != nil {
		return nil, err
	}
	return d.finish(ctx, input)
}

func (s *Stage) runScript(ctx context.Context, input, output formula.Formula, strategy *formula.Strategy) (*draft, error) {
	script := &s.Scripts[logic.Winner(strategy.Verdict)]
	if !script.IsKept {
		return nil, ErrLost
	}
	d := newDraft(logic.Adapt(strategy, output, s.MaxVar), input.Head().Prefix)
	watch := effort.Watch(ctx)
	for i := script.Repairs.Len() - 1; i >= 0; i-- {
		repair := script.Repairs.At(i)
		if watch.SpentAfter(15 * len(repair)) {
			return nil, ctx.Err()
		}
		if v := repair[0].Var(); isRelease(repair) {
			d.release(v)
		} else {
			d.Of[v] = d.Graph.Repair(d.Of[v], repair, d.Of.Of)
		}
	}
	d.settle()
	return d, nil
}
