// Package diagrams decides formulas whose matrix is a conjunction of binary decision
// diagrams. Bucket elimination removes the variables from the inside (Pan and Vardi).
//
// Package positions starts from the same [Matrix], but stops elimination early.
package diagrams

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

type solver struct {
	*engine.Routine
	formula formula.Formula
	config  engine.Config
	matrix  *Matrix
}

// New is an [engine.Constructor].
func New(_ context.Context, f formula.Formula, config engine.Config) (engine.Engine, error) {
	s := &solver{formula: f, config: config}
	s.Routine = engine.NewRoutine(config, s.solve, s.extract)
	return s, nil
}

func (s *solver) solve() engine.Outcome {
	s.matrix = NewMatrix(s.Routine, s.formula, s.config, false)
	// Elimination has nothing to share, so each worker tries an order of its own.
	s.matrix.random = s.config.Worker.Random()
	s.matrix.Eliminate()
	return s.matrix.Conclude(!s.matrix.IsRefuted, nil)
}

func (s *solver) extract(verdict formula.Verdict) (logic.Functions, error) {
	return s.matrix.Strategy(verdict, nil)
}

func (s *solver) Stats() engine.Stats { return s.matrix.Stats(s.Meter) }
