package logic

import "github.com/qpipe/qpipe/formula"

// Supergates is the view of an and-inverter graph in which a wide conjunction or
// a multiplexer is one gate, however many nodes spell it.
type Supergates struct {
	*Graph
	// Readers is [Graph.Readers] of the roots.
	Readers       []uint8
	inputs, stack []formula.Lit
}

// NewSupergates joins the gates that only one other gate under the roots reads.
func NewSupergates(g *Graph, roots ...formula.Lit) *Supergates {
	return &Supergates{Graph: g, Readers: g.Readers(roots...)}
}

// private returns what l reads, if l is a conjunction that one gate alone reads.
func (s *Supergates) private(l formula.Lit) (a, b formula.Lit, isPrivate bool) {
	a, b, isGate := s.Fanins(l.Var())
	return a, b, isGate && !l.Negated() && s.Readers[l.Var()] == 1
}

func (s *Supergates) multiplexer(v formula.Var) (inputs [3]formula.Lit, isFound bool) {
	left, right, _ := s.Fanins(v)
	a, b, leftIsPrivate := s.private(left.Not())
	c, d, rightIsPrivate := s.private(right.Not())
	if b == c.Not() || b == d.Not() {
		a, b = b, a
	}
	if a == d.Not() {
		c, d = d, c
	}
	return [3]formula.Lit{a, b.Not(), d.Not()}, leftIsPrivate && rightIsPrivate && a == c.Not()
}

// Op implements [View].
func (s *Supergates) Op(v formula.Var) formula.Op {
	if _, isFound := s.multiplexer(v); isFound {
		return formula.Ite
	}
	return formula.And
}

// Inputs implements [View].
func (s *Supergates) Inputs(v formula.Var) []formula.Lit {
	s.inputs = s.inputs[:0]
	if inputs, isFound := s.multiplexer(v); isFound {
		s.inputs = append(s.inputs, inputs[:]...)
	} else if a, b, isGate := s.Fanins(v); isGate {
		s.inputs = s.Conjuncts(s.Conjuncts(s.inputs, a), b)
	}
	return s.inputs
}

// Joined appends the gates that [Supergates.Conjuncts] passes through, each before those it reads.
func (s *Supergates) Joined(list []formula.Lit, l formula.Lit) []formula.Lit {
	for s.stack = append(s.stack[:0], l); len(s.stack) > 0; {
		top := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		if a, b, isPrivate := s.private(top); isPrivate && s.Op(top.Var()) == formula.And {
			list, s.stack = append(list, top), append(s.stack, b, a)
		}
	}
	return list
}

// Conjuncts appends literals whose conjunction is l.
func (s *Supergates) Conjuncts(list []formula.Lit, l formula.Lit) []formula.Lit {
	for s.stack = append(s.stack[:0], l); len(s.stack) > 0; {
		top := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		if a, b, isPrivate := s.private(top); isPrivate && s.Op(top.Var()) == formula.And {
			s.stack = append(s.stack, b, a)
		} else {
			list = append(list, top)
		}
	}
	return list
}
