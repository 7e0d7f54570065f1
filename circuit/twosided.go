package circuit

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Two-sided definitions are found from the inputs upwards, which rules out
// cycles. A variable is ready once it is known to be a gate or an input. A
// clause with one unready variable left is a candidate for defining that variable.
// When the candidates complete no definition, the variable that [peeler] puts first
// becomes an input.
type bottomUp struct {
	*reconstructor
	isReady    []bool
	unready    []int32 // by clause
	candidates [][]clauseID
	// examined is how many candidates a variable had when it last found no definition.
	examined []int32
	pending  []formula.Var
	current  formula.Depth
}

func (r *reconstructor) findTwoSided(prefix formula.Prefix) {
	c := bottomUp{
		reconstructor: r, isReady: make([]bool, len(r.depth)), unready: make([]int32, r.clauses.Len()),
		candidates: make([][]clauseID, len(r.depth)), examined: make([]int32, len(r.depth)),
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
		vars := slices.Clone(block.Vars)
		slices.SortFunc(vars, func(a, b formula.Var) int { return cmp.Or(cmp.Compare(places[a], places[b]), cmp.Compare(a, b)) })
		for len(vars) > 0 && places[vars[0]] == 0 && !r.stopsAt(vars[0]) {
			c.markReady(vars[0])
			vars = vars[1:]
		}
		c.pending = append(c.pending, vars...)
		for _, v := range vars {
			c.defineReady()
			if r.stopsAt(v) {
				return
			}
			if !c.isReady[v] && !c.definePattern(v) && !c.defineForced(v) {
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
	c.isReady[v], c.candidates[v] = true, nil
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
			c.candidates[last] = append(c.candidates[last], id)
			if c.depth[last] == c.current {
				c.pending = append(c.pending, last)
			}
		}
	}
}

// defineReady defines all that the ready variables allow by patterns, oldest candidate
// first, so that a variable's own definition arrives before its readers'.
func (c *bottomUp) defineReady() {
	for len(c.pending) > 0 && !c.watch.SpentAfter(stepsPerGate) {
		v := c.pending[0]
		c.pending = c.pending[1:]
		// A variable is examined again only once its candidates have grown by a share, which keeps the work linear.
		count := int32(len(c.candidates[v]))
		hasGrown := count > c.examined[v]+c.examined[v]/16
		if hasGrown || count > c.examined[v] && len(c.lits(c.candidates[v][count-1])) > int(count)/2 {
			c.examined[v] = count
			_ = c.definePattern(v) || count <= *eagerForcing && c.defineForced(v)
		}
	}
}

func (c *bottomUp) definePattern(v formula.Var) bool {
	pattern, isFound := c.finder.Find(v, c.view(c.candidates[v]))
	if !isFound {
		return false
	}
	c.Patterns++
	d := definition{output: pattern.Output, pattern: &logic.Definition{Op: pattern.Op, Inputs: slices.Clone(pattern.Inputs)}}
	for _, position := range pattern.Clauses {
		id := c.candidates[v][position]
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
	for _, position := range logic.ForcingClauses(c.meter, v, c.view(c.candidates[v])) {
		id := c.candidates[v][position]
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
