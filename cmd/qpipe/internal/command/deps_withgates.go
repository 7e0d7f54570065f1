package command

import (
	"math/big"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
)

// withGates gives dependency sets to the gates of a circuit too, for its encoding.
// A gate reads the universal variables that its inputs are, or depend on.
type withGates struct {
	depscheme.Relation
	universals []formula.Var
	sets       []big.Int // by variable, with a bit for each of universals
}

func newWithGates(c *formula.Circuit, r depscheme.Relation) *withGates {
	g := &withGates{Relation: r, sets: make([]big.Int, c.MaxVar+1)}
	for _, block := range c.Prefix {
		if block.Quantifier == formula.Forall {
			g.universals = append(g.universals, block.Vars...)
		}
	}
	for bit, u := range g.universals {
		for _, v := range append(r.Dependents(u), u) {
			g.sets[v].SetBit(&g.sets[v], bit, 1)
		}
	}
	for _, gate := range c.Gates {
		for _, l := range gate.Inputs {
			g.sets[gate.Var].Or(&g.sets[gate.Var], &g.sets[l.Var()])
		}
	}
	return g
}

// Dependencies takes an existential variable or a gate.
func (g *withGates) Dependencies(inner formula.Var) (vars []formula.Var) {
	for bit, u := range g.universals[:g.sets[inner].BitLen()] {
		if g.sets[inner].Bit(bit) == 1 {
			vars = append(vars, u)
		}
	}
	return vars
}
