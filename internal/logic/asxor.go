package logic

import "github.com/qpipe/qpipe/formula"

// AsXor returns the operands of an exclusive or, also of one that three and-gates spell.
func (g *Graph) AsXor(v formula.Var) (a, b formula.Lit, isXor bool) {
	in := g.Inputs(v)
	if g.Op(v) == formula.Xor {
		return in[0], in[1], true
	}
	isNand := func(l formula.Lit) bool {
		return l.Negated() && len(g.Inputs(l.Var())) == 2 && g.Op(l.Var()) == formula.And
	}
	if len(in) != 2 || !isNand(in[0]) || !isNand(in[1]) {
		return 0, 0, false
	}
	one, other := g.Inputs(in[0].Var()), g.Inputs(in[1].Var())
	return one[0], one[1], one[0] == other[0].Not() && one[1] == other[1].Not()
}
