package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Polarity tells under how many negations the output reads a variable: an even
// number, an odd one, or both.
type Polarity uint8

// The polarities, as a set of two bits.
const (
	Unused Polarity = iota
	Positive
	Negative
	Both
)

// FlipIf swaps Positive and Negative if flip holds.
func (p Polarity) FlipIf(flip bool) Polarity {
	if flip {
		return p&Positive<<1 | p&Negative>>1
	}
	return p
}

// Polarities returns the polarity of each variable and gate of c.
func Polarities(c *formula.Circuit) []Polarity {
	polarities := make([]Polarity, c.MaxVar+1)
	polarities[c.Output.Var()] = Positive.FlipIf(c.Output.Negated())
	for _, gate := range slices.Backward(c.Gates) {
		own := polarities[gate.Var]
		if own == Unused {
			continue
		}
		for i, l := range gate.Inputs {
			if gate.Op == formula.Xor || gate.Op == formula.Ite && i == 0 {
				polarities[l.Var()] = Both
			} else {
				polarities[l.Var()] |= own.FlipIf(l.Negated())
			}
		}
	}
	return polarities
}
