// Package brute decides small formulas by trying every assignment. It shares
// no code with the stages, whose tests take it as the truth.
package brute

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Verdict returns the truth value of f once the given literals are true.
func Verdict(f formula.Formula, given ...formula.Lit) formula.Verdict {
	head := f.Head()
	g := game{values: make([]bool, head.MaxVar+1), given: make([]bool, head.MaxVar+1)}
	for _, l := range given {
		g.values[l.Var()], g.given[l.Var()] = !l.Negated(), true
	}
	prefix := head.Prefix
	var matrix func() bool
	switch f := f.(type) {
	case *formula.CNF:
		matrix = func() bool { return g.satisfies(f) }
	case *formula.Circuit:
		prefix = append(formula.Prefix{{Vars: escaped(f)}}, prefix...)
		matrix = g.evaluator(f)
	}
	for _, block := range slices.Backward(prefix) {
		vars := slices.DeleteFunc(slices.Clone(block.Vars), func(v formula.Var) bool { return g.given[v] })
		inner := matrix
		matrix = func() bool { return g.quantify(block.Quantifier, vars, inner) }
	}
	if matrix() {
		return formula.True
	}
	return formula.False
}

type game struct{ values, given []bool }

func (g *game) holds(l formula.Lit) bool { return g.values[l.Var()] != l.Negated() }

func (g *game) quantify(q formula.Quantifier, vars []formula.Var, body func() bool) bool {
	if len(vars) == 0 {
		return body()
	}
	v, wanted := vars[0], q == formula.Exists
	defer func(outer bool) { g.values[v] = outer }(g.values[v])
	for _, g.values[v] = range [...]bool{false, true} {
		if g.quantify(q, vars[1:], body) == wanted {
			return wanted
		}
	}
	return !wanted
}

func (g *game) satisfies(f *formula.CNF) bool {
	for clause := range f.Clauses.All() {
		if !slices.ContainsFunc(clause, g.holds) {
			return false
		}
	}
	return true
}

// evaluator evaluates a prenex circuit gate by gate, and any other as a tree.
func (g *game) evaluator(c *formula.Circuit) func() bool {
	if c.IsPrenex() {
		return func() bool {
			for _, gate := range c.Gates {
				g.values[gate.Var] = g.apply(gate, g.holds)
			}
			return g.holds(c.Output)
		}
	}
	gates := map[formula.Var]formula.Gate{}
	for _, gate := range c.Gates {
		gates[gate.Var] = gate
	}
	var evaluate func(formula.Lit) bool
	evaluate = func(l formula.Lit) bool {
		if gate, isGate := gates[l.Var()]; isGate {
			return g.apply(gate, evaluate) != l.Negated()
		}
		return g.holds(l)
	}
	return func() bool { return evaluate(c.Output) }
}

func (g *game) apply(gate formula.Gate, holds func(formula.Lit) bool) bool {
	in := gate.Inputs
	switch gate.Op {
	case formula.And:
		return !slices.ContainsFunc(in, func(l formula.Lit) bool { return !holds(l) })
	case formula.Or:
		return slices.ContainsFunc(in, holds)
	case formula.Xor:
		return holds(in[0]) != holds(in[1])
	case formula.Ite:
		if holds(in[0]) {
			return holds(in[1])
		}
		return holds(in[2])
	case formula.ExistsGate:
		return g.quantify(formula.Exists, gate.Bound, func() bool { return holds(in[0]) })
	default:
		return g.quantify(formula.Forall, gate.Bound, func() bool { return holds(in[0]) })
	}
}

// escaped returns the variables that c's output reads outside every binding.
func escaped(c *formula.Circuit) []formula.Var {
	free := map[formula.Var][]formula.Var{}
	freeIn := func(l formula.Lit) []formula.Var {
		if vars, isGate := free[l.Var()]; isGate {
			return vars
		}
		return []formula.Var{l.Var()}
	}
	for _, gate := range c.Gates {
		var vars []formula.Var
		for _, l := range gate.Inputs {
			vars = append(vars, freeIn(l)...)
		}
		slices.Sort(vars)
		free[gate.Var] = slices.DeleteFunc(slices.Compact(vars), func(v formula.Var) bool { return slices.Contains(gate.Bound, v) })
	}
	depths := c.Prefix.Depths(c.MaxVar)
	return slices.DeleteFunc(freeIn(c.Output), func(v formula.Var) bool { return depths[v] != 0 })
}
