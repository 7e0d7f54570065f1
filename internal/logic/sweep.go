package logic

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// SAT sweeping merges the nodes that have the same function (Kuehlmann and others;
// Mishchenko and others). Simulation sorts them into classes, a search proves each
// equal to the first of its class, and a counterexample splits the classes.

// knowledge is what sweeping has found out, about any graphs over the same inputs.
type knowledge struct {
	// proven is an and-inverter graph that all proofs are about. Its first nodes are the inputs.
	proven *Graph
	inputs formula.Var
	// equal leads from a node of proven to an equal one, or to itself.
	equal Images
	// plays lists the words that have told nodes apart, each with a value for every input.
	plays  [][]uint64
	random *rand.Rand
	search justifier
}

func newKnowledge(inputs formula.Var, meter *effort.Meter) *knowledge {
	k := &knowledge{proven: New(BinaryAnds, inputs), inputs: inputs, random: rand.New(rand.NewPCG(1, 2))}
	k.proven.Meter, k.search.graph = meter, k.proven
	return k
}

// find returns the literal that stands for all that are proven equal to l.
func (k *knowledge) find(l formula.Lit) formula.Lit {
	for v := formula.Var(len(k.equal)); v < k.proven.Len(); v++ {
		k.equal = append(k.equal, v.Pos())
	}
	for k.equal.Of(l) != l {
		l = k.equal.Of(l)
	}
	return l
}

// sweeper is one pass over a graph, which can be paused between nodes.
type sweeper struct {
	*knowledge
	from      *Graph
	fromInput []formula.Var
	conflicts int
	// images leads into the proven graph, for the nodes before next.
	images Images
	next   formula.Var

	values Simulation
	// leaders holds the literal that each node has agreed with so far, and followers
	// the nodes, in order, whose leader is another and not yet proven equal.
	leaders   Images
	followers []formula.Var
	// pending is the next word to simulate, of which so many bits hold counterexamples.
	pending []uint64
	filled  int

	// witness is a value for each input that makes goal true, once simulation has met one.
	goal    formula.Lit
	witness []bool
	// undecided counts the nodes that another pass might merge.
	undecided int
	// owed is the steps that are due to random simulation. futile counts its words since the last split.
	owed   int64
	futile int
	// isBlocked marks the nodes behind a key that was not proven, and failures counts such keys.
	isBlocked []bool
	failures  int
}

// Sweep returns a graph over the same inputs with equal nodes merged, as far as the
// meter of g allows, and the image of each node.
func Sweep(g *Graph) (*Graph, Images) {
	s := newSweeper(newKnowledge(g.Len()-1-formula.Var(g.countGates()), g.Meter), g, False, *sweepConflicts)
	to, images := New(g.basis, 0), make(Images, g.Len())
	to.Meter = g.Meter
	var inputs []formula.Lit
	for v := formula.Var(1); v < g.Len(); v++ {
		switch {
		case !g.Meter.Spent() && s.step():
			images[v] = images.Of(s.leaders[v])
		case g.IsGate(v):
			inputs = images.Append(inputs[:0], g.Inputs(v))
			images[v] = to.Gate(g.Op(v), inputs...)
		default:
			images[v] = to.NewInput().Pos()
		}
	}
	return to, images
}

func (g *Graph) countGates() (gates int) {
	for v := range g.Len() {
		if g.IsGate(v) {
			gates++
		}
	}
	return gates
}

// newSweeper sorts the nodes into classes. Those that stay too coarse do no harm, as each
// merge is proven.
func newSweeper(k *knowledge, g *Graph, goal formula.Lit, conflicts int) *sweeper {
	s := &sweeper{knowledge: k, from: g, goal: goal, conflicts: conflicts, next: 1, isBlocked: make([]bool, g.Len())}
	s.images, s.leaders, s.values = make(Images, g.Len()), make(Images, g.Len()), make(Simulation, g.Len())
	for v := formula.Var(1); v < g.Len(); v++ {
		if !g.IsGate(v) {
			s.fromInput = append(s.fromInput, v)
			s.images[v] = formula.Var(len(s.fromInput)).Pos()
		}
	}
	s.simulate(s.randomWord(0))
	for v := formula.Var(1); v < g.Len(); v++ {
		s.leaders[v], s.followers = Constant(s.values[v]&1 == 1), append(s.followers, v)
	}
	s.refine()
	// The latest counterexamples are the likeliest to meet the goal.
	for at := len(k.plays) - 1; at >= 0 && s.witness == nil && !g.Meter.Spent(); at-- {
		s.simulate(k.plays[at])
		s.refine()
	}
	for round := 1; round < *sweepRounds && s.witness == nil && !g.Meter.Spent(); round++ {
		s.simulate(s.randomWord(round))
		s.refine()
	}
	s.pending = s.randomWord(0)
	return s
}

// randomWord favours one value in every second round, as wide conjunctions need that.
func (s *sweeper) randomWord(round int) []uint64 {
	word := make([]uint64, s.inputs)
	for i := range word {
		word[i] = s.random.Uint64()
		for range round % 2 * (1 + round/4%4) {
			word[i] &= s.random.Uint64()
		}
		word[i] ^= -uint64(round % 4 / 3)
	}
	return word
}

func (s *sweeper) simulate(word []uint64) {
	for i, v := range s.fromInput {
		s.values[v] = word[i]
	}
	s.values.Run(s.from)
	s.from.Meter.Spend(len(s.values)/2 + len(s.from.pool)/2 + len(s.followers)/2 + 2*len(word))
	if hits := s.values.Of(s.goal); hits != 0 && s.witness == nil {
		s.witness = make([]bool, len(word))
		for i, values := range word {
			s.witness[i] = values>>bits.TrailingZeros64(hits)&1 == 1
		}
	}
}

// refine splits the classes by the latest values, and reports whether any has changed.
func (s *sweeper) refine() bool {
	type class struct {
		leader formula.Var
		values uint64
	}
	split := map[class]formula.Lit{}
	s.followers = slices.DeleteFunc(s.followers, func(v formula.Var) bool {
		leader := s.leaders[v]
		if s.values[v] == s.values.Of(leader) {
			return v < s.next-1 && s.images[v] == s.images.Of(leader)
		}
		s.from.Meter.Spend(20)
		own := v.Pos().NotIf(leader.Negated())
		key := class{leader.Var(), s.values.Of(own)}
		first, isKnown := split[key]
		if !isKnown {
			first, split[key] = own, own
		}
		s.leaders[v] = first.NotIf(leader.Negated())
		return !isKnown
	})
	return len(split) > 0
}

// step takes the next node, and reports whether that is proven equal to its leader.
func (s *sweeper) step() bool {
	v := s.next
	s.next++
	if !s.from.IsGate(v) {
		return false
	}
	var buffer [3]formula.Lit
	s.images[v] = s.find(s.proven.Gate(s.from.Op(v), s.images.Append(buffer[:0], s.from.Inputs(v))...))
	s.isBlocked[v] = slices.ContainsFunc(s.from.Inputs(v), func(l formula.Lit) bool { return s.isBlocked[l.Var()] })
	for s.leaders[v].Var() != v && s.witness == nil {
		leader, start := s.leaders[v], s.from.Meter.Steps
		conflicts, isKey := s.allowance(v)
		verdict := s.canDiffer(s.images[v], s.find(s.images.Of(leader)), conflicts)
		if verdict == formula.False {
			s.merge(v)
			return true
		}
		s.owed += int64(*simulationShare * float64(s.from.Meter.Steps-start) / float64(1 + s.futile / *futileWords))
		if verdict == formula.True {
			s.addCounterexample()
		}
		s.simulateMore()
		if s.leaders[v] == leader {
			s.undecided++
			if isKey && verdict == formula.Unknown {
				s.isBlocked[v], s.failures = true, s.failures+1
			}
			break
		}
	}
	return false
}

// merge notes that a node equals its leader. The earlier of their images stands for both,
// so the constants and the inputs stand for themselves.
func (s *sweeper) merge(v formula.Var) {
	own, leader := s.images[v], s.find(s.images.Of(s.leaders[v]))
	later, earlier := max(own, leader), min(own, leader)
	s.equal[later.Var()], s.images[v], s.isBlocked[v] = earlier.NotIf(later.Negated()), earlier, false
}

// simulateMore takes random plays for as long as failed proofs have paid. They find rare
// values far more cheaply than a search, where a circuit is deep and has few inputs.
func (s *sweeper) simulateMore() {
	meter := s.from.Meter
	for s.owed > int64(s.from.Words()) && s.witness == nil && !meter.Spent() {
		start, word := meter.Steps, s.randomWord(s.random.IntN(16))
		s.simulate(word)
		if s.refine() {
			s.keep(word)
			s.futile = 0
		}
		s.futile++
		s.owed -= meter.Steps - start
	}
}

// allowance returns the conflicts for proving a node equal to its leader. An equivalence that
// is missed makes those behind it hard, each for the same reason. So the first of them
// is a key and gets many conflicts, and the others get few.
func (s *sweeper) allowance(v formula.Var) (conflicts int, isKey bool) {
	switch leader := s.leaders[v].Var(); {
	case s.isBlocked[v] || s.isBlocked[leader]:
		return s.conflicts / *keyFactor, false
	case leader == 0:
		return s.conflicts, false
	default:
		return s.conflicts + s.conflicts**keyFactor/(1+s.failures/4), true
	}
}

func (s *sweeper) canDiffer(a, b formula.Lit, conflicts int) formula.Verdict {
	if a == b {
		return formula.False
	}
	if verdict := s.search.solve(conflicts, a, b.Not()); verdict != formula.False {
		return verdict
	}
	return s.search.solve(conflicts, a.Not(), b)
}

// addCounterexample puts the search's model into the pending word, with plays that differ
// from it in few values. In a large graph, several share a word, as a simulation for each
// would cost too much.
func (s *sweeper) addCounterexample() {
	width := 64 >> min(bits.Len(uint(int(s.from.Len()) / *nodesPerCounterexample)), 5)
	mask, assigned := ^uint64(0)>>(64-width)<<s.filled, 0
	for _, l := range s.search.trail {
		if l.Var() <= s.inputs {
			assigned++
		}
	}
	for _, l := range s.search.trail {
		if l.Var() > s.inputs {
			continue
		}
		// The first half of the plays keep each value, and differ in the free inputs alone.
		var flips uint64
		if s.random.IntN(assigned) < width {
			flips = 1 << (s.filled + width/2 + s.random.IntN(width/2))
		}
		values := &s.pending[l.Var()-1]
		*values = *values&^mask | (mask&(uint64(l&1)-1) ^ flips)
	}
	s.filled += width
	if s.filled == 64 {
		s.flush()
	}
}

// flush simulates the pending counterexamples.
func (s *sweeper) flush() {
	s.simulate(s.pending)
	s.refine()
	s.keep(s.pending)
	s.pending, s.filled = s.randomWord(0), 0
}

// keep saves a word for later passes. The older half goes when there are too many.
func (k *knowledge) keep(word []uint64) {
	if len(k.plays)*int(k.inputs+8) > *keptValues {
		k.plays = slices.Delete(k.plays, 0, len(k.plays)/2)
	}
	k.plays = append(k.plays, word)
}
