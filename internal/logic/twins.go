package logic

import "github.com/qpipe/qpipe/formula"

// The dual encoding of a circuit gives each gate a universal twin, numbered in
// order after the circuit's own variables.

// Original returns the gate of c whose twin v is, or else v.
func Original(c *formula.Circuit, v formula.Var) formula.Var {
	if v > c.MaxVar {
		return c.Gates[v-c.MaxVar-1].Var
	}
	return v
}

// WithoutTwins lets Skolem functions read the gates of c in place of their twins.
// Herbrand functions read no twin.
func (fs Functions) WithoutTwins(c *formula.Circuit) Functions {
	if fs.Winner == formula.Forall {
		return fs
	}
	plain := NewFunctions(fs.Winner, c.MaxVar)
	copier := Substitute(fs.Graph, plain.Graph, func(v formula.Var) formula.Lit { return Original(c, v).Pos() })
	for v := range plain.Of {
		plain.Of[v] = copier.Of(fs.Of[v])
	}
	return plain
}
