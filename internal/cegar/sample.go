package cegar

import (
	"math/bits"
	"math/rand/v2"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// sampler looks for a move by simulation, for a solver with one goal. A wrong candidate
// mostly fails in many plays, and 64 of them cost less than one pass of propagation. Random
// replies also differ more from each other than a SAT solver's, so fewer are needed.
type sampler struct {
	// cone is a copy of the goal's gates at the solver's level. Its inputs stand for own
	// inputs or for nodes of earlier levels, as sources tells.
	cone    *logic.Graph
	goal    formula.Lit
	sources []source
	plays   logic.Simulation
	source  *rand.PCG
	// searchSteps is what the last SAT call took. A cheap one has the better move, as it
	// keeps most values of the one before.
	searchSteps int64
	// After each failure in a row, it pauses for twice as many calls.
	pause, skips int
}

type source struct {
	input, node formula.Var
	isOwn       bool
}

// sample reports whether it has found inputs that meet the goal, and sets them.
func (s *BlockSolver) sample() bool {
	if len(s.goals) != 1 || s.Len() < *leastSampled || s.searchSteps < *costlySearch*int64(s.Len()) {
		return false
	}
	if s.skips > 0 {
		s.skips--
		return false
	}
	if s.cone == nil {
		s.copyCone()
	}
	for round := range *sampleRounds {
		if s.sampleOnce(round) {
			s.pause = 0
			return true
		}
	}
	s.skips, s.pause = s.pause, 2*s.pause+1
	return false
}

func (s *BlockSolver) copyCone() {
	g := s.graph
	s.cone, s.source = logic.NewCopy(logic.WideAnds, 0), rand.NewPCG(uint64(s.level), uint64(g.Meter.Steps))
	s.cone.Meter = g.Meter
	g.scratch.Start(g.Graph, s.cone, func(v formula.Var) (formula.Lit, bool) {
		isOwn := g.LevelOf(v.Pos()) == s.level
		if isOwn && g.IsGate(v) {
			return 0, false
		}
		g.track(v)
		s.sources = append(s.sources, source{s.cone.NewInput(), v, isOwn})
		return s.sources[len(s.sources)-1].input.Pos(), true
	})
	s.goal = g.scratch.Of(s.goals[0])
	s.plays = make(logic.Simulation, s.cone.Len())
}

// sampleOnce takes uniform plays at first, and then plays ever closer to the last move.
func (s *BlockSolver) sampleOnce(round int) bool {
	g := s.graph
	for _, from := range s.sources {
		var flips uint64
		if from.isOwn {
			flips = s.source.Uint64()
			for range 2 * round {
				flips &= s.source.Uint64()
			}
		}
		s.plays[from.input] = -uint64(logic.Constant(g.values[from.node])) ^ flips
	}
	s.plays.Run(s.cone)
	g.Meter.Spend(s.cone.Words()/2 + (2+round)*len(s.sources))
	hits := s.plays.Of(s.goal)
	if hits == 0 {
		return false
	}
	for _, from := range s.sources {
		if from.isOwn {
			g.values[from.node] = s.plays[from.input]>>bits.TrailingZeros64(hits)&1 == 1
		}
	}
	return true
}
