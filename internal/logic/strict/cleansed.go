package strict

import "github.com/qpipe/qpipe/formula"

// Cleansed returns a prenex circuit in the form that the plainest QCIR readers
// take: [Circuit] with numbers for names, only and and or gates, and an output
// that is not negated.
func Cleansed(c *formula.Circuit) *formula.Circuit {
	c = Circuit(c)
	plain := &formula.Circuit{Header: c.Header, Output: c.Output}
	define := func(v formula.Var, op formula.Op, inputs ...formula.Lit) {
		plain.Gates = append(plain.Gates, formula.Gate{Var: v, Op: op, Inputs: inputs})
	}
	and := func(inputs ...formula.Lit) formula.Lit {
		plain.MaxVar++
		define(plain.MaxVar, formula.And, inputs...)
		return plain.MaxVar.Pos()
	}
	for _, gate := range c.Gates {
		switch in := gate.Inputs; gate.Op {
		case formula.Xor:
			define(gate.Var, formula.Or, and(in[0], in[1].Not()), and(in[0].Not(), in[1]))
		case formula.Ite:
			define(gate.Var, formula.Or, and(in[0], in[1]), and(in[0].Not(), in[2]))
		default:
			plain.Gates = append(plain.Gates, gate)
		}
	}
	if c.Output.Negated() {
		plain.Output = and(c.Output)
	}
	plain.Names = formula.Names{Numbers: c.Names.Extend(plain.MaxVar).Numbers}
	return plain
}
