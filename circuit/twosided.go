package circuit

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/definitions"
)

// Two-sided definitions are found from the inputs upwards, which rules out
// cycles. A variable is ready once it is known to be a gate or an input. A
// clause with one unready variable left is on offer to define that variable.
// When no offer completes a definition, the likeliest input becomes one.
type bottomUp struct {
	*reconstructor
	finder  definitions.Finder
	isReady []bool
	unready []int32 // by clause
	offers  [][]clauseID
	// examined is how many offers a variable had when it last found no definition.
	examined []int32
	pending  []formula.Var
	current  formula.Depth
	views    [][]formula.Lit
}

// candidate is a variable that some choice of inputs would make a gate.
type candidate struct {
	v formula.Var
	// isDirected tells that it has an and-gate, which unlike an exclusive or can
	// rarely be read backwards. isAscending tells that the gate's inputs have
	// lower numbers.
	isDirected, isAscending bool
}

func (r *reconstructor) findTwoSided(prefix formula.Prefix) {
	c := bottomUp{
		reconstructor: r, isReady: make([]bool, len(r.depth)), unready: make([]int32, r.clauses.Len()),
		offers: make([][]clauseID, len(r.depth)), examined: make([]int32, len(r.depth)),
	}
	for id := range c.unready {
		c.unready[id] = int32(len(r.clauses.At(id)))
	}
	for _, block := range prefix {
		c.current = c.depth[block.Vars[0]]
		candidates := c.sortOutInputs(block)
		for _, s := range candidates {
			c.pending = append(c.pending, s.v)
		}
		for _, s := range candidates {
			c.defineReady()
			if !c.isReady[s.v] && !c.tryDefine(s.v) {
				c.markReady(s.v)
			}
		}
	}
}

// sortOutInputs readies the variables that no clauses could define, and returns
// the others, likeliest inputs first.
func (c *bottomUp) sortOutInputs(block formula.Block) (candidates []candidate) {
	var ids []clauseID
	for _, v := range block.Vars {
		if block.Quantifier == formula.Exists {
			ids = append(append(ids[:0], c.occurs.At(v.Pos())...), c.occurs.At(v.Neg())...)
			// A unit clause would define the output as a constant, and lose its gate.
			ids = slices.DeleteFunc(ids, func(id clauseID) bool { return len(c.lits(id)) == 1 || !c.mayDefine(id, v) })
			pattern, isFound := c.finder.Find(v, c.view(ids))
			if isFound || definitions.Forcing(c.meter, v, c.views) != nil {
				isDirected := isFound && pattern.Op == formula.And && len(pattern.Inputs) > 1
				candidates = append(candidates, candidate{v, isDirected, isDirected && slices.Max(pattern.Inputs).Var() < v})
				continue
			}
		}
		c.markReady(v)
	}
	return byLikelihood(candidates)
}

// byLikelihood puts low numbers first. That is all if the encoder evidently
// numbered inputs before gates; otherwise and-gates go last.
func byLikelihood(candidates []candidate) []candidate {
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.v, b.v) })
	var undirected, directed []candidate
	ascending := 0
	for _, s := range candidates {
		if !s.isDirected {
			undirected = append(undirected, s)
			continue
		}
		directed = append(directed, s)
		if s.isAscending {
			ascending++
		}
	}
	if 3*ascending >= 2*len(directed) {
		return candidates
	}
	return append(undirected, directed...)
}

func (c *bottomUp) view(ids []clauseID) [][]formula.Lit {
	c.views = c.views[:0]
	for _, id := range ids {
		c.views = append(c.views, c.lits(id))
	}
	return c.views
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
	for len(c.pending) > 0 {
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
	d := definition{output: pattern.Output, pattern: &definitions.Definition{Op: pattern.Op, Inputs: slices.Clone(pattern.Inputs)}}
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
	for _, position := range definitions.Forcing(c.meter, v, c.view(c.offers[v])) {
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
