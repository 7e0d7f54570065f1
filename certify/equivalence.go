package certify

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// checkEquivalence sweeps the whole goal, if many of its gates have a twin. That is so when
// the strategy fills the holes of a design, and the goal is that it differs from its
// specification. The prover writes no proof.
func (s *search) checkEquivalence() formula.Verdict {
	if s.Len() > *equivalenceNodes {
		return formula.Unknown
	}
	prover := logic.NewProver(formula.Var(len(s.inputs)), s.meter)
	prover.Begin(func(g *logic.Graph) formula.Lit {
		copier := logic.Substitute(s.Graph, g, func(formula.Var) formula.Lit { return logic.False })
		for i, v := range s.inputs {
			copier.Map(v, formula.Var(i+1).Pos())
		}
		return copier.Of(s.goal)
	})
	verdict, turn := formula.Unknown, *equivalenceSteps*int64(s.Len())/equivalenceTurns
	for range equivalenceTurns {
		if promise, _ := prover.Promise(); verdict == formula.Unknown && promise >= *leastTwins {
			verdict = prover.Run(turn)
		}
	}
	if verdict == formula.True {
		for i, v := range s.inputs {
			s.plays[v] = uint64(logic.Constant(prover.Holds(formula.Var(i + 1))))
		}
		s.plays.Run(s.Graph)
	}
	return verdict
}

// equivalenceTurns is how often the prover is asked whether it is worth going on.
const equivalenceTurns = 20
