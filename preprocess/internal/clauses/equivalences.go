package clauses

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// SubstituteEquivalents finds the cycles of the binary clauses' implication
// graph, and replaces the literals of each by its outermost one.
func SubstituteEquivalents(s *Store) (changes int) {
	c := components{Store: s, index: make([]int32, len(s.count)), low: make([]int32, len(s.count))}
	for v := range s.touchedFor(forEquivalences) {
		c.explore(v.Pos())
	}
	for _, cycle := range c.cycles {
		representative := slices.MinFunc(cycle, func(a, b formula.Lit) int {
			return cmp.Or(cmp.Compare(s.depthOf(a), s.depthOf(b)), cmp.Compare(a, b))
		})
		for _, l := range cycle {
			if l != representative && s.mayContinue() && s.occurrences(l.Var()) > 0 && s.equate(l, representative) {
				changes++
			}
		}
	}
	return changes
}

// equate replaces l by an equivalent literal that is no deeper, if it may.
func (s *Store) equate(l, representative formula.Lit) bool {
	switch {
	case s.refuted || s.frozen[l.Var()]:
		return false
	case l == representative.Not(), !s.narrow(representative, l):
		s.refute(nil)
		return true
	case s.isUniversal(l):
		// The universal player sets l no earlier than the representative, and so can make them differ.
		if s.isUnfrozenUniversal(representative) {
			s.refute([]formula.Lit{l.Not(), representative})
		} else {
			s.recordEqual(l, representative.Not())
			s.refute(nil)
		}
		return true
	}
	s.recordEqual(l, representative)
	var lits []formula.Lit
	for _, negated := range [...]bool{false, true} {
		for _, id := range s.take(l.NotIf(negated)) {
			lits = append(lits[:0], s.lits(id)...)
			lits[slices.Index(lits, l.NotIf(negated))] = representative.NotIf(negated)
			s.remove(id)
			s.add(lits...)
		}
	}
	return true
}

// recordEqual notes that l must take the value of representative.
func (s *Store) recordEqual(l, representative formula.Lit) {
	s.record(l, []formula.Lit{representative.Not()})
	s.record(l.Not(), []formula.Lit{representative})
}

// components is Tarjan's algorithm, on a stack of its own.
type components struct {
	*Store
	// index is 0 for a literal not yet seen, and done once it has its component.
	index, low []int32
	seen       int32
	open       []formula.Lit
	path       []step
	cycles     [][]formula.Lit
}

// step is a literal on the path, with the clauses that are still to be searched for what it implies.
type step struct {
	lit   formula.Lit
	edges []clauseID
}

const done = 1<<31 - 1

func (c *components) enter(l formula.Lit) {
	c.seen++
	c.index[l], c.low[l] = c.seen, c.seen
	c.open, c.path = append(c.open, l), append(c.path, step{l, c.clausesWith(l.Not())})
	c.meter.Spend(5 + 2*int(c.count[l.Not()]))
}

func (c *components) explore(root formula.Lit) {
	if c.index[root] == 0 {
		c.enter(root)
	}
	for len(c.path) > 0 {
		top := &c.path[len(c.path)-1]
		if len(top.edges) == 0 {
			c.leave(top.lit)
			continue
		}
		lits := c.lits(top.edges[0])
		top.edges = top.edges[1:]
		if len(lits) != 2 {
			continue
		}
		if next := lits[0] ^ lits[1] ^ top.lit.Not(); c.index[next] == 0 {
			c.enter(next)
		} else {
			c.low[top.lit] = min(c.low[top.lit], c.index[next])
		}
	}
}

func (c *components) leave(l formula.Lit) {
	c.path = c.path[:len(c.path)-1]
	if c.low[l] < c.index[l] {
		parent := c.path[len(c.path)-1].lit
		c.low[parent] = min(c.low[parent], c.low[l])
		return
	}
	first := len(c.open) - 1
	for c.open[first] != l {
		first--
	}
	for _, member := range c.open[first:] {
		c.index[member] = done
	}
	if len(c.open)-first > 1 {
		c.cycles = append(c.cycles, slices.Clone(c.open[first:]))
	}
	c.open = c.open[:first]
}
