package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// FlattenGates rewrites and(and(a, b), c) as and(a, b, c), if nothing else reads
// the inner gate. It does the same for or-gates and negated ones.
func FlattenGates(n *Network) int {
	gateOf, readers := logic.GateIndex(n.Circuit), make([]int32, n.MaxVar+1)
	readers[n.Output.Var()]++
	for _, gate := range n.Gates {
		for _, l := range gate.Inputs {
			readers[l.Var()]++
		}
	}
	flat := *n.Circuit
	flat.Gates = make([]formula.Gate, 0, n.Size())
	isAbsorbed := make([]bool, n.MaxVar+1)
	var pending []formula.Lit
	for _, gate := range slices.Backward(n.Gates) {
		if isAbsorbed[gate.Var] {
			continue
		}
		pending = append(pending[:0], gate.Inputs...)
		slices.Reverse(pending)
		gate.Inputs = make([]formula.Lit, 0, len(pending))
		for len(pending) > 0 {
			l := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if inner := gateOf[l.Var()]; readers[l.Var()] == 1 && actsAs(inner, l, gate.Op) {
				isAbsorbed[l.Var()] = true
				pending = appendInputs(pending, inner, l)
			} else {
				gate.Inputs = append(gate.Inputs, l)
			}
		}
		flat.Gates = append(flat.Gates, gate)
	}
	if len(flat.Gates) == n.Size() {
		return 0
	}
	slices.Reverse(flat.Gates)
	return n.replace(n.netlist().Rebuild(&flat, logic.Identity(n.MaxVar)))
}

// actsAs reports whether the literal l of a gate is an op, And or Or, of its
// inputs or of their negations.
func actsAs(gate *formula.Gate, l formula.Lit, op formula.Op) bool {
	return gate != nil && gate.Op <= formula.Or && op <= formula.Or && (gate.Op == op) != l.Negated()
}

func appendInputs(dst []formula.Lit, gate *formula.Gate, l formula.Lit) []formula.Lit {
	for _, input := range gate.Inputs {
		dst = append(dst, input.NotIf(l.Negated()))
	}
	return dst
}
