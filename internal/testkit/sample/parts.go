package sample

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
)

// SideBySide joins formulas over variables of their own, under an interleaved prefix.
func SideBySide(random *rand.Rand) formula.Formula {
	var depths []formula.Depth
	cnf, c := new(formula.CNF), new(formula.Circuit)
	top, isCircuit := formula.Gate{Op: formula.Op(random.IntN(2))}, random.IntN(2) == 0
	for range 2 + random.IntN(2) {
		offset, shape := formula.Var(max(len(depths)-1, 0)).Pos(), instance.Shape{Vars: 4, Blocks: 2 + random.IntN(3), Size: 5, Width: 3}
		shift := func(lits ...formula.Lit) []formula.Lit {
			lits = slices.Clone(lits)
			for i := range lits {
				lits[i] += offset
			}
			return lits
		}
		var head formula.Header
		if isCircuit {
			own := instance.RandomCircuit(random, shape)
			for _, gate := range own.Gates {
				c.Gates = append(c.Gates, formula.Gate{Var: gate.Var + offset.Var(), Op: gate.Op, Inputs: shift(gate.Inputs...)})
			}
			head, top.Inputs = own.Header, append(top.Inputs, own.Output+offset)
		} else {
			own := instance.RandomCNF(random, shape)
			for clause := range own.Clauses.All() {
				cnf.Clauses.Add(shift(clause...)...)
			}
			head = own.Header
		}
		depths = append(depths, head.Prefix.Depths(head.MaxVar)[min(len(depths), 1):]...)
	}
	top.Var = formula.Var(len(depths))
	head := formula.Header{MaxVar: top.Var, Prefix: formula.PrefixOf(depths)}
	if !isCircuit {
		cnf.Header = head
		return cnf
	}
	c.Header, c.Gates, c.Output = head, append(c.Gates, top), top.Var.Pos().NotIf(random.IntN(2) == 0)
	return c
}
