// Package strict turns a formula into one of the same value that every other
// tool reads. The writers apply it, so its result is what a reader gets back.
//
// Each variable of the prefix keeps its identity, name and block. A result
// shares memory with its argument, but has a header of its own.
package strict

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Formula is [CNF] or [Circuit], whichever fits f.
func Formula(f formula.Formula) formula.Formula {
	if cnf, isCNF := f.(*formula.CNF); isCNF {
		return CNF(cnf)
	}
	return Circuit(f.(*formula.Circuit))
}

// CNF returns f as QDIMACS 1.1 allows it: with a clause, with no empty clause,
// and with an existential block innermost. Where f falls short, unit clauses
// over a new innermost variable make up for it.
func CNF(f *formula.CNF) *formula.CNF {
	legal, verdict := *f, f.Settled()
	if verdict == formula.Unknown && f.Prefix[len(f.Prefix)-1].Quantifier == formula.Exists {
		return &legal
	}
	if len(f.Prefix) == 0 {
		legal.Header = formula.Header{Notes: f.Notes}
	}
	legal.Clauses = formula.Clauses{}
	if verdict == formula.Unknown {
		for clause := range f.Clauses.All() {
			legal.Clauses.Add(clause...)
		}
	}
	x := bindNewVar(&legal.Header)
	legal.Clauses.Add(x.Pos())
	if verdict == formula.False {
		legal.Clauses.Add(x.Neg())
	}
	return &legal
}

// Circuit returns c as QCIR solvers expect it: with a quantifier, with a gate as
// its output, and with no quantifier gate that binds nothing.
func Circuit(c *formula.Circuit) *formula.Circuit {
	legal := *c
	if slices.ContainsFunc(c.Gates, bindsNothing) {
		legal.Gates = slices.Clone(c.Gates)
		for i, gate := range c.Gates {
			if bindsNothing(gate) {
				legal.Gates[i].Op = formula.And
			}
		}
	}
	if len(c.Prefix) == 0 && legal.IsPrenex() {
		bindNewVar(&legal.Header)
	}
	if !slices.ContainsFunc(c.Gates, func(g formula.Gate) bool { return g.Var == c.Output.Var() }) {
		output := newVar(&legal.Header)
		legal.Gates = append(slices.Clip(legal.Gates), formula.Gate{Var: output, Op: formula.And, Inputs: []formula.Lit{c.Output}})
		legal.Output = output.Pos()
	}
	return &legal
}

func bindsNothing(g formula.Gate) bool { return g.Op.Quantifies() && len(g.Bound) == 0 }

func newVar(h *formula.Header) formula.Var {
	h.MaxVar++
	h.Names = h.Names.Extend(h.MaxVar)
	return h.MaxVar
}

// bindNewVar adds an innermost existential variable.
func bindNewVar(h *formula.Header) formula.Var {
	x := newVar(h)
	h.Prefix = h.Prefix.Concat(formula.Prefix{{Quantifier: formula.Exists, Vars: []formula.Var{x}}})
	return x
}
