package scoping

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// A variable escapes if the output reads it along a path on which no quantifier
// gate binds it. Most variables lie below one gate that binds them and that every
// path passes, which the tree of dominators shows in near-linear time. Only the
// rest is traced through the circuit, 64 variables at a time.

// Prefix returns the prefix of c, after an existential block of the variables that escape.
func Prefix(c *formula.Circuit) formula.Prefix {
	return formula.Prefix{{Quantifier: formula.Exists, Vars: Escaped(c)}}.Concat(c.Prefix)
}

// Escaped returns the variables of quantifier gates that escape, and are not in the prefix.
func Escaped(c *formula.Circuit) (escaped []formula.Var) {
	if c.IsPrenex() {
		return nil
	}
	for batch := range slices.Chunk(undominated(c), 64) {
		own, unbound := make([]uint64, c.MaxVar+1), make([]uint64, c.MaxVar+1)
		for i, v := range batch {
			own[v] = 1 << i
		}
		unbound[c.Output.Var()] = ^uint64(0)
		for _, gate := range slices.Backward(c.Gates) {
			passed := unbound[gate.Var]
			for _, v := range gate.Bound {
				passed &^= own[v]
			}
			for _, l := range gate.Inputs {
				unbound[l.Var()] |= passed
			}
		}
		escaped = append(escaped, slices.DeleteFunc(batch, func(v formula.Var) bool { return unbound[v]&own[v] == 0 })...)
	}
	return escaped
}

// scope is a quantifier gate in the tree of those that dominate each other. Its
// jump leads to an ancestor, such that any other takes logarithmically many steps.
type scope struct {
	parent, jump *scope
	depth        int
}

// undominated returns the variables outside the prefix that the output reads, and
// that gates bind, but no one gate on every path.
func undominated(c *formula.Circuit) (vars []formula.Var) {
	root := new(scope)
	root.jump = root
	// around holds the innermost scope on every path to a gate or variable.
	around, opened := make([]*scope, c.MaxVar+1), make([]*scope, len(c.Gates))
	around[c.Output.Var()] = root
	for i, gate := range slices.Backward(c.Gates) {
		s := around[gate.Var]
		if s == nil {
			continue
		}
		if gate.Op.Quantifies() {
			s = s.newChild()
			opened[i] = s
		}
		for _, l := range gate.Inputs {
			around[l.Var()] = s.meet(around[l.Var()])
		}
	}
	isBound, depths := make([]bool, c.MaxVar+1), c.Prefix.Depths(c.MaxVar)
	for i, gate := range c.Gates {
		for _, v := range gate.Bound {
			isBound[v] = true
			if s := opened[i]; s != nil && s.meet(around[v]) == s {
				around[v] = nil
			}
		}
	}
	for v, s := range around {
		if s != nil && isBound[v] && depths[v] == 0 {
			vars = append(vars, formula.Var(v))
		}
	}
	return vars
}

func (s *scope) newChild() *scope {
	child := &scope{parent: s, jump: s, depth: s.depth + 1}
	if s.depth-s.jump.depth == s.jump.depth-s.jump.jump.depth {
		child.jump = s.jump.jump
	}
	return child
}

// meet returns the innermost scope around both s and other, which may be nil.
func (s *scope) meet(other *scope) *scope {
	for other != nil && s != other {
		switch {
		case s.depth < other.depth:
			s, other = other, s
		case s.depth > other.depth && s.jump.depth >= other.depth:
			s = s.jump
		case s.depth > other.depth:
			s = s.parent
		case s.jump != other.jump:
			s, other = s.jump, other.jump
		default:
			s, other = s.parent, other.parent
		}
	}
	return s
}
