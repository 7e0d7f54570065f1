package cegar

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// shortener changes a reply so that less of the move has a say in its cofactor. Like a short
// clause, such a reply rules out more moves, and is easier to reason about.
type shortener struct {
	*flipper
	plays logic.Simulation
	// muting lists literals of the reply. Each decides more of the gates that read the move
	// than its negation does.
	muting []formula.Lit
}

func newShortener(f *flipper, moveSize int) *shortener {
	s := &shortener{flipper: f, plays: make(logic.Simulation, f.Len())}
	readsMove, decides := make([]bool, f.Len()), make([]int, 2*f.firstGate)
	for v := formula.Var(1); v < f.Len(); v++ {
		readsMove[v] = int(v) <= moveSize
		for _, l := range f.Inputs(v) {
			readsMove[v] = readsMove[v] || readsMove[l.Var()]
		}
		for _, l := range f.Inputs(v) {
			if readsMove[v] && l.Var() < f.firstGate {
				decides[l.Not()]++
			}
		}
	}
	for l := formula.Var(moveSize + 1).Pos(); l.Var() < f.firstGate; l++ {
		if decides[l] > decides[l.Not()] {
			s.muting = append(s.muting, l)
		}
	}
	return s
}

// shorten takes a reply that beats a move, and makes muting literals true for as long as it does.
func (s *shortener) shorten(move, reply []bool, random *rand.Rand) []bool {
	if len(s.muting) == 0 {
		return reply
	}
	play := slices.Concat(move, reply)
	s.simulate(s.plays, play)
	random.Shuffle(len(s.muting), func(i, j int) { s.muting[i], s.muting[j] = s.muting[j], s.muting[i] })
	end := s.Meter.Steps + *shorteningSteps*int64(s.wires)
	for hasChanged := true; hasChanged; {
		hasChanged = false
		for _, l := range s.muting {
			if s.plays.Of(l) != 0 || s.Meter.Steps >= end || s.Meter.Spent() {
				continue
			}
			s.flip(s.plays, l.Var())
			if s.plays.Of(s.goal) != 0 {
				s.undo()
			} else {
				s.keep()
				play[l.Var()-1], hasChanged = !l.Negated(), true
			}
		}
	}
	return play[len(move):]
}
