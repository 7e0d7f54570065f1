package circuit

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Dual is a circuit in conjunctive and disjunctive normal form side by side.
// Under the prefix, either form alone has the circuit's truth value.
type Dual struct {
	MaxVar formula.Var
	// Prefix gives each gate two variables, just inside the gate's inputs: an
	// existential one in Clauses and a universal one in NegatedTerms.
	Prefix formula.Prefix
	// Clauses starts each clause with the gate that it defines or asserts.
	Clauses formula.Clauses
	// NegatedTerms holds each term of the disjunctive form as the clause of its
	// negated literals, which the universal player must satisfy.
	NegatedTerms formula.Clauses
}

// ToDual encodes a result of [Prenex].
func ToDual(c *formula.Circuit) *Dual {
	d := &Dual{MaxVar: c.MaxVar + formula.Var(len(c.Gates)), Clauses: logic.RoomFor(c.Gates), NegatedTerms: logic.RoomFor(c.Gates)}
	depths := c.Prefix.Depths(d.MaxVar)
	deepestInput := c.Prefix.Depths(c.MaxVar)
	twins := logic.Identity(c.MaxVar)
	clauses, terms := logic.Tseitin{Add: d.Clauses.Add}, logic.Tseitin{Add: d.NegatedTerms.Add}
	var twin formula.Gate
	for i, gate := range c.Gates {
		for _, l := range gate.Inputs {
			deepestInput[gate.Var] = max(deepestInput[gate.Var], deepestInput[l.Var()])
		}
		twin = formula.Gate{Var: c.MaxVar + formula.Var(i+1), Op: gate.Op, Inputs: twins.Append(twin.Inputs[:0], gate.Inputs)}
		twins[gate.Var] = twin.Var.Pos()
		depths[gate.Var] = deepestInput[gate.Var].Next(formula.Exists)
		depths[twin.Var] = deepestInput[gate.Var].Next(formula.Forall)
		clauses.Define(gate, logic.Both)
		terms.Define(twin, logic.Both)
	}
	clauses.Add(c.Output)
	terms.Add(twins.Of(c.Output).Not())
	d.Prefix = formula.PrefixOf(depths)
	return d
}
