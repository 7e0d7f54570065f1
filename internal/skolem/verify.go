package skolem

import (
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/logic"
)

// verifier holds the negated matrix. Assumptions equate each variable with its
// current function, so what it has learned outlasts a repair.
type verifier struct {
	encoder *logic.Encoder
	// limit is the size at which outdated functions are worth a fresh start.
	limit int64
	links []formula.Lit
}

// findCounterexample tells whether the candidates lose a play, and keeps that.
func (s *Solver) findCounterexample() formula.Verdict {
	v := &s.verifier
	isFresh := v.encoder == nil || v.encoder.Bytes() > v.limit
	if isFresh {
		v.encoder = logic.NewEncoder(s.graph, s.meter).Interruptible()
		v.encoder.Require(s.goal.Not())
	}
	v.links = v.links[:0]
	for _, c := range s.candidates {
		if link := s.graph.Xor(c.y.Pos(), c.function).Not(); !c.isDefined {
			v.links = append(v.links, link)
		} else if isFresh {
			v.encoder.Require(link)
		}
	}
	verdict := v.encoder.Solve(math.MaxInt64, v.links...)
	if isFresh {
		v.limit = *verifierGrowth*v.encoder.Bytes() + 1<<16
	}
	if verdict == formula.True {
		for input := range s.maxVar + 1 {
			s.play[input] = -uint64(logic.Constant(s.isRead(input) && v.encoder.Holds(input)))
		}
		s.play.Run(s.graph)
		s.meter.Spend(3 * len(s.play))
		if tune.Invariants {
			tune.Assert(!s.holds(s.goal), "a counterexample falsifies the matrix")
		}
	}
	return verdict
}

func (s *Solver) isRead(v formula.Var) bool {
	return s.candidateOf[v] != nil || s.prefix.IsUniversal(v)
}
