package logic

import (
	"github.com/qpipe/qpipe/formula"
)

// NNF is the negation normal form of a circuit, as clauses. It has the truth value of
// the circuit, and the same variables. Each
// polarity in which the output reads a gate has an innermost variable of its own,
// which implies the definition (Plaisted and Greenbaum). So it occurs negated in
// its definition, as the first literal, and positive wherever it is read.
type NNF struct {
	*formula.CNF
	Gates []formula.Var
	// Meaning gives, by variable, the literal of the circuit that it stands for.
	Meaning []formula.Lit
}

// EncodeNNF takes a prenex circuit.
func EncodeNNF(c *formula.Circuit) NNF {
	e := NNF{CNF: &formula.CNF{Header: c.Header, Clauses: RoomFor(c.Gates)}, Meaning: Identity(c.MaxVar)}
	// holds is, by literal of a gate, the literal that says that it is true.
	holds := make([]formula.Lit, c.MaxVar.Neg()+1)
	read := func(l formula.Lit) formula.Lit {
		if holds[l] == 0 {
			return l
		}
		return holds[l]
	}
	encoder := Tseitin{Add: func(clause ...formula.Lit) {
		clause[0] = holds[clause[0].Not()].Not()
		for i := 1; i < len(clause); i++ {
			clause[i] = read(clause[i])
		}
		e.Clauses.Add(clause...)
	}}
	polarities := Polarities(c)
	for _, gate := range c.Gates {
		sides := polarities[gate.Var]
		if sides&Positive != 0 {
			holds[gate.Var.Pos()], e.Gates = gate.Var.Pos(), append(e.Gates, gate.Var)
		}
		if sides&Negative != 0 {
			e.MaxVar++
			holds[gate.Var.Neg()], e.Gates, e.Meaning = e.MaxVar.Pos(), append(e.Gates, e.MaxVar), append(e.Meaning, gate.Var.Neg())
		}
		encoder.Define(gate, sides)
	}
	e.Clauses.Add(read(c.Output))
	e.Prefix, e.Names = c.Prefix.Concat(formula.Prefix{{Quantifier: formula.Exists, Vars: e.Gates}}), c.Names.Extend(e.MaxVar)
	return e
}
