package qres

import (
	"github.com/qpipe/qpipe/formula"
)

// resolvent is the clause that a chain has derived so far. It groups its
// variables by depth, so that a resolution costs only the length of the premise.
type resolvent struct {
	depths   []formula.Depth
	has      []bool        // by literal
	phases   []formula.Lit // by variable
	position []uint32      // by variable, within its depth
	atDepth  [][]formula.Var
	// deepest is the depth of the deepest variable, or more.
	deepest formula.Depth
}

func newResolvent(prefix formula.Prefix, maxVar formula.Var) resolvent {
	return resolvent{
		depths: prefix.Depths(maxVar), has: make([]bool, 2*int(maxVar)+2),
		phases: make([]formula.Lit, maxVar+1), position: make([]uint32, maxVar+1),
		atDepth: make([][]formula.Var, len(prefix)+2),
	}
}

func (r *resolvent) holds(v formula.Var) bool { return r.has[v.Pos()] || r.has[v.Neg()] }

func (r *resolvent) isMerged(v formula.Var) bool { return r.has[v.Pos()] && r.has[v.Neg()] }

// literal returns a literal of v that the resolvent holds.
func (r *resolvent) literal(v formula.Var) formula.Lit { return v.Pos().NotIf(!r.has[v.Pos()]) }

func (r *resolvent) phased(v formula.Var) phased { return phased{v, r.phases[v]} }

// insert adds a literal of a variable that the resolvent does not hold.
func (r *resolvent) insert(l formula.Lit) {
	v := l.Var()
	depth := r.depths[v]
	r.has[l], r.phases[v], r.position[v] = true, phaseOf(l), uint32(len(r.atDepth[depth]))
	r.atDepth[depth] = append(r.atDepth[depth], v)
	r.deepest = max(r.deepest, depth)
}

// setMerged gives both polarities to a variable that the resolvent holds.
func (r *resolvent) setMerged(p phased) {
	r.has[p.v.Pos()], r.has[p.v.Neg()], r.phases[p.v] = true, true, p.phase
}

func (r *resolvent) remove(v formula.Var) {
	vars := r.atDepth[r.depths[v]]
	last := vars[len(vars)-1]
	vars[r.position[v]], r.position[last] = last, r.position[v]
	r.atDepth[r.depths[v]] = vars[:len(vars)-1]
	r.has[v.Pos()], r.has[v.Neg()] = false, false
}

// groups returns the variables by depth.
func (r *resolvent) groups() [][]formula.Var { return r.atDepth[:r.deepest+1] }

// dropDeepest removes the variables of the deepest group.
func (r *resolvent) dropDeepest() {
	for _, v := range r.atDepth[r.deepest] {
		r.has[v.Pos()], r.has[v.Neg()] = false, false
	}
	r.atDepth[r.deepest] = r.atDepth[r.deepest][:0]
	r.deepest--
}

// moveTo leaves the resolvent empty.
func (r *resolvent) moveTo(c *clause) {
	c.lits, c.merged = c.lits[:0], c.merged[:0]
	for ; r.deepest > 0; r.dropDeepest() {
		for _, v := range r.atDepth[r.deepest] {
			if r.isMerged(v) {
				c.merged = append(c.merged, r.phased(v))
			} else {
				c.lits = append(c.lits, r.literal(v))
			}
		}
	}
}
