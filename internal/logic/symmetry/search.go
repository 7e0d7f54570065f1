package symmetry

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// The search is McKay's, without backtracking. A first path individualises inputs until
// each has a cell of its own. Another path that splits the cells alike, from another
// input on, pairs the inputs by their places, and that may be a symmetry.

// choice is a step of the first path.
type choice struct {
	// base was individualised in cell, after so many cuts, and that left the trace.
	base  vertex
	cell  place
	cuts  int
	trace uint64
}

type search struct {
	*partition
	*Group
	// The inputs of block i have the places up to blockEnds[i].
	blockEnds []place
	path      []choice
	// leaf holds the inputs as the first path has left them.
	leaf   []vertex
	images logic.Images
	// ranks has each variable's position in the order, counting from 1.
	ranks []int
}

// Find returns the symmetries of a prenex formula that it can find within the meter's steps.
func Find(f formula.Formula, meter *effort.Meter) *Group {
	head := f.Head()
	s := &search{Group: &Group{depths: head.Prefix.Depths(head.MaxVar)}, images: logic.Identity(head.MaxVar)}
	s.colour(newGraph(f, meter), head.Prefix)
	s.refine()
	s.followFirstPath()
	for v := range 2 * len(s.images) {
		s.orbits = append(s.orbits, vertex(v))
	}
	for level := len(s.path) - 1; level >= 0 && !meter.Spent(); level-- {
		s.findOrbit(level)
	}
	return s.Group
}

// colour keeps apart the blocks, the conjunctions and the disjunctions.
func (s *search) colour(g *graph, prefix formula.Prefix) {
	colours := make([][]vertex, len(prefix)+2)
	add := func(colour int, v vertex) {
		if len(g.neighbours(v)) > 0 {
			colours[colour] = append(colours[colour], v)
		}
	}
	var end place
	for i, block := range prefix {
		for _, v := range block.Vars {
			add(i, v.Pos())
			add(i, v.Neg())
		}
		end += place(len(colours[i]))
		s.blockEnds = append(s.blockEnds, end)
	}
	for v := formula.Var(len(s.images)); v < g.circuit.Len(); v++ {
		add(len(prefix), v.Pos())
		add(len(prefix)+1, v.Neg())
	}
	s.partition = newPartition(g, colours...)
}

// followFirstPath takes the blocks in turn, and in each the largest cell first. It orders
// the inputs as they get their own cells. So a symmetry that keeps the first choices
// also keeps all inputs before the next one.
func (s *search) followFirstPath() {
	s.ranks = make([]int, len(s.images))
	order := func(l formula.Lit) {
		if s.ranks[l.Var()] == 0 {
			s.ranks[l.Var()], s.order = len(s.order)+1, append(s.order, l)
		}
	}
	var start place
	for _, end := range s.blockEnds {
		for start < end && !s.meter.Spent() {
			largest := start
			for cell := start; cell < end; cell = s.ends[cell] {
				s.meter.Spend(3)
				if s.size(cell) == 1 {
					order(s.tighter(s.vertices[cell]))
				} else if s.size(cell) > s.size(largest) {
					largest = cell
				}
			}
			if s.size(largest) == 1 {
				start = end
				break
			}
			base := s.tighter(s.vertices[largest])
			order(base)
			s.path = append(s.path, choice{base: base, cell: s.cellOf[base], cuts: len(s.cuts)})
			s.path[len(s.path)-1].trace = s.individualise(base)
		}
	}
	s.leaf = slices.Clone(s.vertices[:start])
}

// tighter returns the literal of an input that serves its player less often. Making it
// true implies more, as placing a pigeon does.
func (s *search) tighter(l formula.Lit) formula.Lit {
	surplus := len(s.neighbours(l)) - len(s.neighbours(l.Not()))
	if s.depths[l.Var()].Quantifier() == formula.Forall {
		surplus = -surplus
	}
	return l.NotIf(surplus > 0)
}

// findOrbit looks for the images of a level's base under the symmetries that keep the
// earlier ones. Those found so far are all of that kind.
func (s *search) findOrbit(level int) {
	own := s.path[level]
	s.undo(own.cuts)
	// The next in the order goes first, as swaps of neighbours are what sorts a move.
	candidates := slices.SortedFunc(slices.Values(s.members(own.cell)), func(a, b vertex) int { return s.ranks[a.Var()] - s.ranks[b.Var()] })
	for _, v := range candidates {
		if s.orbitOf(v) != s.orbitOf(own.base) && !s.meter.Spent() {
			if s.followsPath(level, v) && s.leafIsSymmetric() {
				s.addGenerator()
			}
			s.undo(own.cuts)
		}
	}
	s.meter.Spend(20 * len(candidates))
	for _, v := range candidates {
		if v != own.base && s.orbitOf(v) == s.orbitOf(own.base) {
			s.exchanges = append(s.exchanges, pair{own.base, v})
		}
	}
}

// followsPath individualises v in place of a level's base, and goes on as the first path did.
func (s *search) followsPath(level int, v vertex) bool {
	for i, step := range s.path[level:] {
		if len(s.cuts) != step.cuts || s.cellOf[s.vertices[step.cell]] != step.cell || s.size(step.cell) == 1 {
			return false
		}
		if i > 0 {
			v = s.counterpart(step)
		}
		if s.individualise(v) != step.trace || s.meter.Spent() {
			return false
		}
	}
	return true
}

// counterpart keeps the base if it can, or else swaps it. Symmetries that move little
// are broken best.
func (s *search) counterpart(step choice) vertex {
	for _, v := range [...]vertex{step.base, s.leaf[s.placeOf[step.base]]} {
		if s.cellOf[v] == step.cell {
			return v
		}
	}
	return s.vertices[step.cell]
}

// leafIsSymmetric pairs the inputs with those of the first path, and checks the result.
func (s *search) leafIsSymmetric() bool {
	s.meter.Spend(4 * len(s.leaf))
	for at, l := range s.leaf {
		s.images[l.Var()] = s.vertices[at].NotIf(l.Negated())
	}
	for at, l := range s.leaf {
		if s.images.Of(l) != s.vertices[at] {
			return false
		}
	}
	return s.isKeptBy(s.images)
}

func (s *search) addGenerator() {
	var moved []pair
	for _, l := range s.order {
		if image := s.images.Of(l); image != l {
			moved = append(moved, pair{l, image})
			s.orbits[s.orbitOf(l)] = s.orbitOf(image)
			s.orbits[s.orbitOf(l.Not())] = s.orbitOf(image.Not())
		}
	}
	s.generators = append(s.generators, moved)
}
