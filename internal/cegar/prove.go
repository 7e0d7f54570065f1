package cegar

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// A block's SAT solver sees the earlier moves only as assumptions. Under a right candidate,
// its goal is often that two copies of a circuit differ, which is very hard for resolution.
// Once the moves are substituted, hashing and sweeping see that at a glance. So a call
// that proves hard takes turns with a [logic.Prover] on the cofactor of its goals.

// circuitProver is the state of those turns.
type circuitProver struct {
	prover *logic.Prover
	// patience is the steps for each node that the SAT solver has to itself. It shrinks
	// whenever the prover answers first, and grows whenever the solver does.
	patience int64
	// The call under way has these assumptions and so many goals. It outlasts an interruption.
	assumed   []formula.Lit
	goalCount int
	// alone counts the steps that are left to the solver before the prover's next turn.
	alone     int64
	isProving bool
}

// Bytes estimates the memory in use.
func (s *BlockSolver) Bytes() int64 {
	if s.prover == nil {
		return s.Encoder.Bytes()
	}
	return s.Encoder.Bytes() + s.prover.Bytes()
}

// search decides the goals under the assumptions, and sets the inputs or the failed assumptions.
func (s *BlockSolver) search(assumptions []formula.Lit) formula.Verdict {
	meter, turn := s.graph.Meter, max(s.patience*int64(s.Len()), *leastCall)
	if s.goalCount != len(s.goals) || !slices.Equal(s.assumed, assumptions) {
		s.goalCount, s.assumed, s.alone, s.isProving = len(s.goals), append(s.assumed[:0], assumptions...), turn, false
	}
	for {
		end := meter.Steps + s.alone
		verdict := s.Solver.SolveUntil(end, assumptions...)
		s.alone = max(end-meter.Steps, 1)
		if verdict != formula.Unknown {
			if s.isProving {
				s.patience = min(2*s.patience, 1<<30)
			}
			s.goalCount = -1
			return s.adopt(verdict)
		}
		if meter.Steps < end || meter.Spent() {
			return verdict
		}
		s.alone = turn
		if verdict := s.prove(turn); verdict != formula.Unknown {
			s.patience, s.goalCount, s.failed = max(s.patience/2, *leastPatience), -1, assumptions
			return verdict
		}
		if s.takesTurns {
			return formula.Unknown
		}
	}
}

// prove is the prover's turn after one of so many steps of the solver.
func (s *BlockSolver) prove(steps int64) formula.Verdict {
	if !s.isProving || s.prover.Inputs() != formula.Var(len(s.inputs)) {
		s.beginProof()
	}
	switch promise, isSwept := s.prover.Promise(); {
	case promise < *leastPromise, isSwept && promise < *fullPromise:
		return formula.Unknown
	case s.patience <= *firstPatience:
		steps = int64(float64(steps) * *proverShare * min(promise / *fullPromise, 1))
	}
	verdict := s.prover.Run(steps)
	if verdict == formula.True {
		for i, v := range s.inputs {
			s.graph.values[s.NodeOf(v.Pos()).Var()] = s.prover.Holds(formula.Var(i + 1))
		}
	}
	return verdict
}

func (s *BlockSolver) beginProof() {
	g := s.graph
	if s.prover == nil || s.prover.Inputs() != formula.Var(len(s.inputs)) {
		s.prover = logic.NewProver(formula.Var(len(s.inputs)), g.Meter)
	}
	s.isProving = true
	s.prover.Begin(func(to *logic.Graph) formula.Lit {
		g.scratch.Start(g.Graph, to, func(v formula.Var) (formula.Lit, bool) {
			if g.LevelOf(v.Pos()) < s.level {
				return logic.Constant(g.Meets(v.Pos())), true
			}
			return logic.False, !g.IsGate(v)
		})
		for i, v := range s.inputs {
			g.scratch.Map(s.NodeOf(v.Pos()).Var(), formula.Var(i+1).Pos())
		}
		all := logic.True
		for _, goal := range s.goals {
			all = to.And(all, g.scratch.Of(goal))
		}
		return all
	})
}
