package qpipe

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Assignment gives values to variables, by their names.
type Assignment map[string]bool

// Holds returns the value of e. A variable that a leaves out counts as false.
// So does an expression that contains the zero Expr.
func (a Assignment) Holds(e Expr) bool {
	values := map[*node]bool{}
	holds := func(e Expr) bool { return values[e.node] != e.negated }
	err := fold(e, values, func(n *node) (bool, error) {
		switch in := n.inputs; {
		case n.isVariable:
			return a[n.name], nil
		case n.op == formula.And:
			return !slices.ContainsFunc(in, func(e Expr) bool { return !holds(e) }), nil
		case n.op == formula.Or:
			return slices.ContainsFunc(in, holds), nil
		case n.op == formula.Xor:
			return holds(in[0]) != holds(in[1]), nil
		case holds(in[0]):
			return holds(in[1]), nil
		default:
			return holds(in[2]), nil
		}
	})
	return err == nil && holds(e)
}
