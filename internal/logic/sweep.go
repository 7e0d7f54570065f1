package logic

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// SAT sweeping merges the nodes that have the same function (Kuehlmann and others;
// Mishchenko and others). Simulation sorts them into classes, a SAT call proves each
// equal to the first of its class, and a counterexample splits the classes.
type sweeper struct {
	from, to *Graph
	images   Images
	plays    Simulation
	random   *rand.Rand
	// leaders holds the literal that each node has agreed with so far, and followers
	// the nodes, in order, whose leader is another.
	leaders   Images
	followers []formula.Var
	encoder   *Encoder
	calls     int
}

const (
	sweepRounds    = 8
	sweepConflicts = 100
	// A model must assign all that the solver knows, so it starts afresh now and then.
	callsPerSolver = 200
)

// Sweep returns a graph over the same inputs with equal nodes merged, as far as the
// meter of g allows, and the image of each node.
func Sweep(g *Graph) (*Graph, Images) {
	s := sweeper{from: g, to: New(g.basis, 0), images: make(Images, g.Len()), plays: make(Simulation, g.Len()), random: rand.New(rand.NewPCG(1, 2)), leaders: make(Images, g.Len())}
	s.to.Meter = g.Meter
	s.simulate(func(formula.Var) uint64 { return s.random.Uint64() })
	for v := formula.Var(1); v < g.Len(); v++ {
		s.leaders[v], s.followers = Constant(s.plays[v]&1 == 1), append(s.followers, v)
	}
	// Classes that stay too coarse do no harm, as each merge is proven.
	for round, watch := 0, g.Meter.Watch(); round < sweepRounds && !watch.SpentAfter(len(s.plays)); round++ {
		s.refine()
		s.simulate(func(formula.Var) uint64 { return s.random.Uint64() })
	}
	var inputs []formula.Lit
	for v := formula.Var(1); v < g.Len(); v++ {
		if !g.IsGate(v) {
			s.images[v] = s.to.NewInput().Pos()
			continue
		}
		inputs = s.images.Append(inputs[:0], g.Inputs(v))
		s.images[v] = s.to.Gate(g.Op(v), inputs...)
		s.merge(v)
	}
	return s.to, s.images
}

func (s *sweeper) simulate(input func(formula.Var) uint64) {
	for v := formula.Var(1); v < s.from.Len(); v++ {
		if !s.from.IsGate(v) {
			s.plays[v] = input(v)
		}
	}
	s.plays.Run(s.from)
	s.from.Meter.Spend(len(s.plays) + len(s.from.pool)/2 + len(s.followers))
}

// refine splits the classes by the latest plays.
func (s *sweeper) refine() {
	type class struct {
		leader formula.Var
		plays  uint64
	}
	split := map[class]formula.Lit{}
	s.followers = slices.DeleteFunc(s.followers, func(v formula.Var) bool {
		leader := s.leaders[v]
		if s.plays[v] == s.plays.Of(leader) {
			return false
		}
		s.from.Meter.Spend(10)
		own := v.Pos().NotIf(leader.Negated())
		key := class{leader.Var(), s.plays.Of(own)}
		first, isKnown := split[key]
		if !isKnown {
			first, split[key] = own, own
		}
		s.leaders[v] = first.NotIf(leader.Negated())
		return !isKnown
	})
}

func (s *sweeper) merge(v formula.Var) {
	for s.images[v] != s.images.Of(s.leaders[v]) && !s.from.Meter.Spent() {
		switch leader := s.images.Of(s.leaders[v]); s.canDiffer(s.images[v], leader) {
		case formula.False:
			s.images[v] = leader
		case formula.Unknown:
			return
		default:
			// The first play is the counterexample, and the others lie close to it.
			s.simulate(func(input formula.Var) uint64 {
				flips := uint64(1) << s.random.IntN(64) &^ 1
				return -uint64(Constant(s.encoder.Holds(s.images[input].Var()))) ^ flips
			})
			s.refine()
		}
	}
}

func (s *sweeper) canDiffer(a, b formula.Lit) formula.Verdict {
	if s.calls%callsPerSolver == 0 {
		s.encoder = NewEncoder(s.to, s.to.Meter)
	}
	s.calls++
	for range 2 {
		if verdict := s.encoder.Solve(sweepConflicts, a, b.Not()); verdict != formula.False {
			return verdict
		}
		a, b = b, a
	}
	return formula.False
}
