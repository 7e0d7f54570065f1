package cegar

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// localSearch helps the first player of a game of two blocks, once its SAT calls are hard.
// It lets a [walk] take turns with the solver, and shortens the replies to the walk's moves.
//
// The walk lives on credit. It gets a part of the steps of hard calls, and for each move that
// it finds, what a move by the solver has lately cost. So it takes over only where it is faster.
type localSearch struct {
	graph  *Graph
	solver *BlockSolver
	goal   formula.Lit
	// move and reply are the inputs of the two blocks.
	move, reply []formula.Var
	// replies has batches of 64, each with a word for each input. Of all that are counted,
	// the first few are known to the walk.
	replies      [][]uint64
	count, known int
	random       *rand.Rand

	// walk and shortener are nil until there is credit for them.
	walk      *walk
	shortener *shortener
	// hasMoved tells that the last move was the walk's.
	hasMoved bool
	// price is the cost of a move by the solver, and open what it has spent on the next.
	credit, price, open int64
}

func newLocalSearch(t *turn, sub *subgame) *localSearch {
	return &localSearch{graph: t.graph, solver: t.solver, goal: sub.goal, move: t.first, reply: sub.blocks[0], random: rand.New(rand.NewPCG(0, 0))}
}

// words bounds the size of the walk's simulations.
func (s *localSearch) words() int64 { return int64(s.count/64+1) * int64(s.goal.Var()) }

func (s *localSearch) bytes() int64 {
	bytes := 8 * int64(len(s.replies)*len(s.reply))
	if s.walk != nil {
		bytes += s.walk.bytes() + 8*int64(len(s.shortener.plays))
	}
	return bytes
}

// hasEnded reports whether the replies have outgrown the walk, or the move is bound by
// clauses that only the solver knows.
func (s *localSearch) hasEnded() bool { return s.solver.isRestricted || s.words() > *mostWalkWords }

// find is [BlockSolver.Move]. Its verdict is also unknown after a turn without an answer.
func (s *localSearch) find() formula.Verdict {
	meter := s.graph.Meter
	s.solver.takesTurns = !s.hasEnded()
	s.hasMoved = !s.hasEnded() && s.credit >= *leastCredit*s.words() && s.tryWalk()
	if s.hasMoved {
		s.credit = min(s.credit+max(s.price, s.open), int64(*mostCredit*float64(meter.Steps)))
		return formula.True
	}
	steps, conflicts := meter.Steps, s.solver.Solver.Conflicts
	verdict := s.solver.Move()
	steps = meter.Steps - steps
	if s.solver.Solver.Conflicts-conflicts >= *hardCall {
		s.credit += int64(*walkShare * float64(steps))
	}
	s.open += steps
	if verdict != formula.Unknown {
		s.price, s.open = (s.price+s.open)/2, 0
	}
	return verdict
}

// tryWalk plays a move, if the credit is enough to find one.
func (s *localSearch) tryWalk() bool {
	g, before := s.graph, s.graph.Meter.Steps
	if s.walk == nil {
		// Flat gates shorten the paths of a flip, and give all conjuncts the same chance to be picked.
		f := newFlipper(g.Graph, g.Flatten(s.goal), slices.Concat(s.move, s.reply))
		s.walk, s.shortener = newWalk(f, len(s.move), s.random), newShortener(f, len(s.move))
	}
	if s.known < s.count {
		s.walk.setMove(g.Move(s.move))
	}
	for s.known < s.count {
		at := s.known / 64
		s.known = min(s.count, 64*at+64)
		s.walk.add(at, s.replies[at], 1<<(s.known-64*at)-1)
	}
	isFound := s.walk.run(before + s.credit)
	s.credit -= g.Meter.Steps - before
	if isFound {
		s.play(s.move, s.walk.move)
		g.settle(0)
	}
	return isFound
}

func (s *localSearch) play(inputs []formula.Var, values []bool) {
	for i, v := range inputs {
		s.graph.values[v] = values[i]
	}
}

// noteReply takes the reply that has just been played, and may play a shorter one instead.
func (s *localSearch) noteReply() {
	if s.hasEnded() {
		return
	}
	reply := s.graph.Move(s.reply)
	if s.hasMoved {
		reply = s.shortener.shorten(s.walk.move, reply, s.random)
		s.play(s.reply, reply)
	}
	if s.count%64 == 0 {
		s.replies = append(s.replies, make([]uint64, len(reply)))
	}
	for i, value := range reply {
		if value {
			s.replies[s.count/64][i] |= 1 << (s.count % 64)
		}
	}
	s.graph.Meter.Spend(len(reply))
	s.count++
}
