package circuit

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Two-sided definitions are found from the inputs upwards, which rules out
// cycles. A variable is ready once it is known to be a gate or an input. A
// clause with one unready variable left is on offer to define that variable.
// When no offer completes a definition, the likeliest input becomes one; see orient.go.
type bottomUp struct {
	*reconstructor
	isReady []bool
	unready []int32 // by clause
	offers  [][]clauseID
	// examined is how many offers a variable had when it last found no definition.
	examined []int32
	pending  []formula.Var
	current  formula.Depth
}

func (r *reconstructor) findTwoSided(prefix formula.Prefix) {
	c := bottomUp{
		reconstructor: r, isReady: make([]bool, len(r.depth)), unready: make([]int32, r.clauses.Len()),
		offers: make([][]clauseID, len(r.depth)), examined: make([]int32, len(r.depth)),
	}
	for id := range c.unready {
		c.unready[id] = int32(len(r.clauses.At(id)))
	}
	places := r.orient()
	if r.watch.Spent() {
		return
	}
	for _, block := range prefix {
		c.current = c.depth[block.Vars[0]]
		candidates := slices.Clone(block.Vars)
		slices.SortFunc(candidates, func(a, b formula.Var) int { return cmp.Or(cmp.Compare(places[a], places[b]), cmp.Compare(a, b)) })
		for len(candidates) > 0 && places[candidates[0]] == 0 && !r.stopsAt(candidates[0]) {
			c.markReady(candidates[0])
			candidates = candidates[1:]
		}
		c.pending = append(c.pending, candidates...)
		for _, v := range candidates {
			c.defineReady()
			if r.stopsAt(v) {
				return
			}
			if !c.isReady[v] && !c.tryDefine(v) {
				c.markReady(v)
			}
		}
	}
}

func (r *reconstructor) view(ids []clauseID) [][]formula.Lit {
	r.views = r.views[:0]
	for _, id := range ids {
		r.views = append(r.views, r.lits(id))
	}
	return r.views
}

func (c *bottomUp) markReady(v formula.Var) {
	c.isReady[v], c.offers[v] = true, nil
	for _, l := range [...]formula.Lit{v.Pos(), v.Neg()} {
		for _, id := range c.occurs.At(l) {
			c.unready[id]--
			if c.unready[id] != 1 {
				continue
			}
			lits := c.lits(id)
			last := lits[slices.IndexFunc(lits, func(l formula.Lit) bool { return !c.isReady[l.Var()] })].Var()
			if c.sets != nil && !c.mayDefine(id, last) {
				continue
			}
			c.offers[last] = append(c.offers[last], id)
			if c.depth[last] == c.current {
				c.pending = append(c.pending, last)
			}
		}
	}
}

// defineReady defines all that the ready variables allow by patterns, oldest offer
// first, so that a variable's own definition arrives before its readers'.
func (c *bottomUp) defineReady() {
	for len(c.pending) > 0 && !c.watch.SpentAfter(stepsPerGate) {
		v := c.pending[0]
		c.pending = c.pending[1:]
		// Waiting for a share of new offers keeps the work on a variable linear.
		offers := int32(len(c.offers[v]))
		hasNews := offers > c.examined[v]+c.examined[v]/16
		if hasNews || offers > c.examined[v] && len(c.lits(c.offers[v][offers-1])) > int(offers)/2 {
			c.examined[v] = offers
			_ = c.definePattern(v) || offers <= eagerForcing && c.defineForced(v)
		}
	}
}

// eagerForcing is the most offers on which defineReady spends a SAT call.
const eagerForcing = 32

func (c *bottomUp) tryDefine(v formula.Var) bool { return c.definePattern(v) || c.defineForced(v) }

func (c *bottomUp) definePattern(v formula.Var) bool {
	pattern, isFound := c.finder.Find(v, c.view(c.offers[v]))
	if !isFound {
		return false
	}
	c.Patterns++
	d := definition{output: pattern.Output, pattern: &logic.Definition{Op: pattern.Op, Inputs: slices.Clone(pattern.Inputs)}}
	for _, position := range pattern.Clauses {
		id := c.offers[v][position]
		c.absorbed[id] = true
		if slices.Contains(c.lits(id), d.output) {
			d.clauses = append(d.clauses, id)
		}
	}
	c.define(d)
	c.markReady(v)
	return true
}

// defineForced builds a gate from one side of the forcing clauses. Those of the
// other side stay as constraints, unless they can never disagree with it.
func (c *bottomUp) defineForced(v formula.Var) bool {
	var sides [2][]clauseID
	for _, position := range logic.ForcingClauses(c.meter, v, c.view(c.offers[v])) {
		id := c.offers[v][position]
		if slices.Contains(c.lits(id), v.Pos()) {
			sides[0] = append(sides[0], id)
		} else {
			sides[1] = append(sides[1], id)
		}
	}
	if len(sides[0])+len(sides[1]) == 0 {
		return false
	}
	c.Forced++
	for _, id := range sides[1] {
		c.absorbed[id] = !slices.ContainsFunc(sides[0], func(other clauseID) bool { return !c.clash(id, other, v) })
	}
	c.define(definition{output: v.Pos(), clauses: sides[0]})
	c.markReady(v)
	return true
}

// clash reports whether two clauses have complementary literals besides pivot.
func (r *reconstructor) clash(a, b clauseID, pivot formula.Var) bool {
	return slices.ContainsFunc(r.lits(a), func(l formula.Lit) bool {
		_, isFound := slices.BinarySearch(r.lits(b), l.Not())
		return isFound && l.Var() != pivot
	})
}
