package logic

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// Gate returns the value of any gate but a quantifier gate.
func (g *Graph) Gate(op formula.Op, inputs ...formula.Lit) formula.Lit {
	switch op {
	case formula.Xor:
		return g.Xor(inputs[0], inputs[1])
	case formula.Ite:
		return g.Ite(inputs[0], inputs[1], inputs[2])
	default:
		return g.junction(op == formula.Or, inputs)
	}
}

// And returns the conjunction of lits.
func (g *Graph) And(lits ...formula.Lit) formula.Lit { return g.junction(false, lits) }

// Or returns the disjunction of lits.
func (g *Graph) Or(lits ...formula.Lit) formula.Lit { return g.junction(true, lits) }

func (g *Graph) junction(isOr bool, lits []formula.Lit) formula.Lit {
	g.Meter.Spend(12 + 3*len(lits))
	if g.basis == BinaryAnds || len(lits) <= 2 {
		all := True
		for _, l := range lits {
			all = g.pair(all, l.NotIf(isOr))
		}
		return all.NotIf(isOr)
	}
	g.scratch = g.scratch[:0]
	for _, l := range lits {
		if l != True.NotIf(isOr) {
			g.scratch = append(g.scratch, l.NotIf(isOr))
		}
	}
	switch conjuncts, contradict := formula.Normalize(g.scratch); {
	case len(conjuncts) == 0:
		return True.NotIf(isOr)
	case contradict || conjuncts[0] == False:
		return False.NotIf(isOr)
	case len(conjuncts) == 1:
		return conjuncts[0].NotIf(isOr)
	default:
		return g.intern(formula.And, conjuncts...).NotIf(isOr)
	}
}

func (g *Graph) pair(a, b formula.Lit) formula.Lit {
	a, b = min(a, b), max(a, b)
	switch {
	case a == True, a == b:
		return b
	case a == False, a == b.Not():
		return False
	}
	return g.intern(formula.And, a, b)
}

// Xor returns the literal that is true where a and b differ.
func (g *Graph) Xor(a, b formula.Lit) formula.Lit { return g.Ite(a, b.Not(), b) }

// Ite returns then where condition holds, and otherwise elsewhere.
func (g *Graph) Ite(condition, then, otherwise formula.Lit) formula.Lit {
	switch {
	case then == otherwise:
		return then
	case then == True, then == condition:
		return g.Or(condition, otherwise)
	case otherwise == True, otherwise == condition.Not():
		return g.Or(condition.Not(), then)
	case g.basis != AllGates, condition.Var() == 0:
		return g.Or(g.And(condition, then), g.And(condition.Not(), otherwise))
	case then == False, then == condition.Not():
		return g.And(condition.Not(), otherwise)
	case otherwise == False, otherwise == condition:
		return g.And(condition, then)
	case then == otherwise.Not():
		a, b := condition.Var().Pos(), otherwise.Var().Pos()
		return g.intern(formula.Xor, min(a, b), max(a, b)).NotIf(condition.Negated() != otherwise.Negated())
	case condition.Negated():
		condition, then, otherwise = condition.Not(), otherwise, then
	}
	negated := then.Negated()
	return g.intern(formula.Ite, condition, then.NotIf(negated), otherwise.NotIf(negated)).NotIf(negated)
}

// Images maps each variable to the literal that replaces it.
type Images []formula.Lit

// Identity returns the images that replace nothing.
func Identity(maxVar formula.Var) Images {
	images := make(Images, maxVar+1)
	for v := range images {
		images[v] = formula.Var(v).Pos()
	}
	return images
}

// Of returns the image of l.
func (m Images) Of(l formula.Lit) formula.Lit { return m[l.Var()] ^ l&1 }

// Append appends the images of lits to dst.
func (m Images) Append(dst, lits []formula.Lit) []formula.Lit {
	for _, l := range lits {
		dst = append(dst, m.Of(l))
	}
	return dst
}

// AddGates builds gates over the images of their inputs, and gives them images too.
func (g *Graph) AddGates(gates []formula.Gate, images Images) {
	var inputs []formula.Lit
	for _, gate := range gates {
		inputs = images.Append(inputs[:0], gate.Inputs)
		images[gate.Var] = g.Gate(gate.Op, inputs...)
	}
}

// Load returns the matrix of a prenex formula as a graph over its variables.
func Load(basis Basis, f formula.Formula, meter *effort.Meter) (g *Graph, output formula.Lit) {
	g = New(basis, f.Head().MaxVar)
	g.Meter = meter
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		images := Identity(c.MaxVar)
		g.AddGates(c.Gates, images)
		return g, images.Of(c.Output)
	}
	clauses := make([]formula.Lit, 0, f.Size())
	for clause := range f.(*formula.CNF).Clauses.All() {
		clauses = append(clauses, g.Or(clause...))
	}
	return g, g.And(clauses...)
}
