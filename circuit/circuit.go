// Package circuit moves formulas between circuits and clauses, and brings
// circuits into prenex form.
package circuit

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// FromCNF spells f as an and-gate over one or-gate per clause.
func FromCNF(f *formula.CNF) *formula.Circuit {
	c := &formula.Circuit{Header: f.Header, Gates: make([]formula.Gate, 0, f.Size()+1)}
	conjuncts := make([]formula.Lit, 0, f.Size())
	for clause := range f.Clauses.All() {
		c.MaxVar++
		c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: formula.Or, Inputs: clause})
		conjuncts = append(conjuncts, c.MaxVar.Pos())
	}
	c.MaxVar++
	c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: formula.And, Inputs: conjuncts})
	c.Output, c.Names = c.MaxVar.Pos(), f.Names.Extend(c.MaxVar)
	return c
}

// ToCNF returns the Tseitin encoding of c's prenex form. Variables keep their
// numbers and names, and the gates become innermost existential variables.
func ToCNF(ctx context.Context, c *formula.Circuit, options PrenexOptions) (*formula.CNF, error) {
	c, err := Prenex(ctx, c, options)
	if err != nil {
		return nil, err
	}
	f := &formula.CNF{Header: c.Header, Clauses: logic.RoomFor(c.Gates)}
	encoder := logic.Tseitin{Add: f.Clauses.Add}
	gates := make([]formula.Var, len(c.Gates))
	watch := effort.Watch(ctx)
	for i, gate := range c.Gates {
		if watch.SpentAfter(stepsPerGate + len(gate.Inputs)) {
			return nil, ctx.Err()
		}
		gates[i] = gate.Var
		encoder.Define(gate, logic.Both)
	}
	f.Clauses.Add(c.Output)
	f.Prefix = c.Prefix.Concat(formula.Prefix{{Quantifier: formula.Exists, Vars: gates}})
	return f, nil
}
