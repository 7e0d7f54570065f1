package clauses

import (
	"cmp"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/record"
)

// Expansion removes a variable of the innermost universal block by conjoining
// the formula under both its values (Biere; Bubeck and Kleine Büning). Only the
// existential variables that depend on it need a copy: the components that its
// clauses touch (Lonsing and Biere).
//
// Whether that pays shows only after the cheap passes have run, and often only
// once the whole block is gone. So expansion goes on while the expected size is
// acceptable, and then returns to the last state that was worth keeping.

// candidate is a universal variable with the components that it would copy.
type candidate struct {
	v     formula.Var
	roots []formula.Var
	cost  int // in literals
}

// checkpoint is a state to return to.
type checkpoint struct {
	clauses formula.Clauses
	depth   []formula.Depth
	// stage shares the store's lists, which only grow at their ends.
	stage   record.Stage
	changes int
}

// ExpandUniversals works through the universal blocks from the inside.
func ExpandUniversals(s *Store) (changes int) {
	start := s.Literals()
	kept, keptSize, growth := s.checkpoint(0), start, 1.0
	for block := s.mergeBlocks(); block != 0 && !s.Settled() && !s.options.Budget.Spent(); {
		candidates, components := s.candidatesIn(block)
		if len(candidates) == 0 {
			break
		}
		before, cheapest := s.Literals(), candidates[0].cost
		isHarmless := before+cheapest <= max(*harmlessSize, 2*start)
		finalSize := float64(before) * math.Pow(growth, float64(len(candidates)))
		if !isHarmless && max(float64(before+cheapest), finalSize) > *affordableSize {
			break
		}
		expanded := s.expandCheapest(candidates, components)
		changes += expanded
		PropagateUnits(s)
		s.meter.Report()
		if s.watch.Spent() {
			return changes
		}
		if s.options.Simplify != nil {
			s.options.Simplify()
		}
		growth = max(1, math.Pow(float64(s.Literals())/float64(before), 1/float64(expanded)))

		next := s.mergeBlocks()
		if s.Settled() {
			return changes
		}
		isNoLarger := s.Literals() <= keptSize+keptSize/20
		if next == 0 || next < block && s.Literals() <= max(*blockWorth, 2*start) || isNoLarger || s.options.Simplify == nil {
			kept, keptSize = s.checkpoint(changes), s.Literals()
		}
		block = next
	}
	if kept.changes < changes {
		s.returnTo(kept)
	}
	return kept.changes
}

func (s *Store) checkpoint(changes int) checkpoint {
	s.meter.Spend(2 * s.Literals())
	return checkpoint{s.export().Clauses, slices.Clone(s.depth), s.stage, changes}
}

func (s *Store) returnTo(c checkpoint) {
	s.depth, s.frozen, s.touched = c.depth, s.frozen[:len(c.depth)], s.touched[:len(c.depth)]
	s.load(&c.clauses)
	s.index()
	s.stage = c.stage
}

// componentOf returns a variable of the clause that is deeper than block, or 0.
func (s *Store) componentOf(id clauseID, block formula.Depth, components dense.UnionFind[formula.Var]) formula.Var {
	for _, l := range s.lits(id) {
		if s.depthOf(l) > block {
			return components.Find(l.Var())
		}
	}
	return 0
}

// candidatesIn returns the variables of a block that may be expanded, cheapest
// first, and the components of the variables after the block.
func (s *Store) candidatesIn(block formula.Depth) (candidates []candidate, components dense.UnionFind[formula.Var]) {
	if block == s.outer && !s.options.PartialMove {
		return nil, nil
	}
	s.meter.Spend(8 * s.Literals())
	components = dense.NewUnionFind[formula.Var](len(s.depth))
	for id := range s.allUntilCanceled {
		root := s.componentOf(id, block, components)
		for _, l := range s.lits(id) {
			if s.depthOf(l) > block {
				components.Unite(l.Var(), root)
			}
		}
	}
	sizes, rootOf := make([]int, len(s.depth)), make([]formula.Var, len(s.clauses))
	for id := range s.allUntilCanceled {
		rootOf[id] = s.componentOf(id, block, components)
		sizes[rootOf[id]] += len(s.lits(id))
	}
	isFrozen := make([]bool, len(s.depth))
	for v := range s.vars {
		isFrozen[components.Find(v)] = isFrozen[components.Find(v)] || s.frozen[v]
	}

	for v := range s.vars {
		if s.depth[v] != block || s.frozen[v] {
			continue
		}
		if s.watch.SpentAfter(4 * s.occurrences(v)) {
			return nil, nil
		}
		c := candidate{v: v}
		for _, id := range slices.Concat(s.clausesWith(v.Pos()), s.clausesWith(v.Neg())) {
			if root := rootOf[id]; root != 0 {
				c.roots, c.cost = append(c.roots, root), c.cost-len(s.lits(id))
			}
		}
		slices.Sort(c.roots)
		c.roots = slices.Compact(c.roots)
		for _, root := range c.roots {
			c.cost += sizes[root]
		}
		if !slices.ContainsFunc(c.roots, func(root formula.Var) bool { return isFrozen[root] }) {
			candidates = append(candidates, c)
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	return candidates, components
}

// expandCheapest expands the first candidate, and with it others that cost as
// little and share no component.
func (s *Store) expandCheapest(candidates []candidate, components dense.UnionFind[formula.Var]) (expanded int) {
	block := s.depth[candidates[0].v]
	// owner is the variable whose expansion copies a component.
	owner := make([]formula.Var, len(s.depth))
	allowance := max(candidates[0].cost, s.Literals()/4)
	var chosen []formula.Var
	for _, c := range candidates {
		if c.cost > min(allowance, 2*candidates[0].cost+100) || slices.ContainsFunc(c.roots, func(root formula.Var) bool { return owner[root] != 0 }) {
			continue
		}
		allowance -= c.cost
		chosen = append(chosen, c.v)
		s.stage.Scripts[formula.Forall].Release(c.v)
		for _, root := range c.roots {
			owner[root] = c.v
		}
	}

	copies := make([]formula.Var, len(s.depth))
	for v := range formula.Var(len(copies)) {
		copies[v] = v
		if s.depth[v] > block && owner[components.Find(v)] != 0 {
			copies[v] = s.newVar(s.depth[v])
			u := owner[components.Find(v)]
			s.record(v.Pos(), []formula.Lit{u.Neg(), copies[v].Neg()})
			s.record(v.Neg(), []formula.Lit{u.Neg(), copies[v].Pos()})
		}
	}
	// The copies stand for the value true, and the originals for false.
	var lits []formula.Lit
	for id := range s.allUntilCanceled {
		v := owner[s.componentOf(id, block, components)]
		if v == 0 || slices.Contains(s.lits(id), v.Pos()) {
			continue
		}
		lits = lits[:0]
		for _, l := range s.lits(id) {
			if l.Var() != v {
				lits = append(lits, copies[l.Var()].Pos().NotIf(l.Negated()))
			}
		}
		if slices.Contains(s.lits(id), v.Neg()) {
			s.remove(id)
		}
		s.add(lits...)
	}
	for _, v := range chosen {
		if s.watch.SpentAfter(4 * s.occurrences(v)) {
			break
		}
		if block == s.outer {
			s.stage.Open = append(s.stage.Open, v)
		}
		// What is left of either literal needs no copy: it just loses the literal.
		for _, l := range [...]formula.Lit{v.Pos(), v.Neg()} {
			for _, id := range s.take(l) {
				if slices.Contains(s.lits(id), l) {
					s.strengthen(id, l)
				}
			}
		}
	}
	return len(chosen)
}
