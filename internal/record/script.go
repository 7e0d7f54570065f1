package record

import (
	"context"
	"errors"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// ErrLost tells that a simplification has not kept the winner's strategy.
var ErrLost = errors.New("the simplification has lost the winner's strategy")

// Script undoes a simplification for one player's whole strategy. Its repairs
// are those of a [Stage], but in all blocks, and they run on functions in place
// of values (Heule, Seidl and Biere).
type Script struct {
	// IsKept is false if nothing was recorded, or a change has no repair.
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

// Scripts holds a script for each winner.
type Scripts [2]Script

// NewScripts returns scripts that change nothing, or lost ones.
func NewScripts(areKept bool) Scripts { return Scripts{{IsKept: areKept}, {IsKept: areKept}} }

// RestoreStrategy turns a winning strategy of the stage's output into one of its
// input. Both formulas use the stage's variables.
func (s *Stage) RestoreStrategy(ctx context.Context, input, output formula.Formula, strategy *formula.Strategy) (*formula.Strategy, error) {
	script := &s.Scripts[logic.Winner(strategy.Verdict)]
	if !script.IsKept {
		return nil, ErrLost
	}
	fs := logic.Adapt(strategy, output, s.MaxVar)
	for _, block := range input.Head().Prefix {
		for _, v := range block.Vars {
			if block.Quantifier != fs.Winner {
				fs.Of[v] = v.Pos()
			}
		}
	}
	for i := script.Repairs.Len() - 1; i >= 0; i-- {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		repair := script.Repairs.At(i)
		v := repair[0].Var()
		fs.Of[v] = fs.Graph.Repair(fs.Of[v], repair, fs.Of.Of)
	}
	return fs.Export(input), nil
}
