// Package record maps a winning first move or a whole strategy back through
// simplifications, within one program and along a pipe. docs/internals/record.md
// specifies what travels.
package record

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Stage undoes one simplification. Scripts serves whole strategies, and the other
// fields serve the outermost block of the input.
type Stage struct {
	Outermost formula.Block
	MaxVar    formula.Var
	// Repairs holds one clause per change. Going backwards, a clause that is
	// false gets its first literal made true.
	Repairs formula.Clauses
	// Open lists variables whose winning value the simplification has lost.
	Open    []formula.Var
	Scripts Scripts
}

type value uint8

const (
	no value = iota
	yes
	unknown
)

// Restore turns a winning move of the output into one of the input. A variable
// that move leaves out does not matter, but one in open has an unknown winning
// value. So do the variables that Restore returns as open.
func (s *Stage) Restore(move []formula.Lit, open []formula.Var) (restored []formula.Lit, stillOpen []formula.Var) {
	values := make([]value, s.MaxVar.Neg()+1)
	set := func(l formula.Lit) { values[l], values[l.Not()] = yes, no }
	forget := func(v formula.Var) { values[v.Pos()], values[v.Neg()] = unknown, unknown }
	for v := range s.MaxVar + 1 {
		set(v.Neg())
	}
	for _, l := range move {
		if l.Var() <= s.MaxVar {
			set(l)
		}
	}
	for _, v := range slices.Concat(open, s.Open) {
		forget(v)
	}
	for i := s.Repairs.Len() - 1; i >= 0; i-- {
		switch repair := s.Repairs.At(i); {
		case slices.ContainsFunc(repair, func(l formula.Lit) bool { return values[l] == yes }):
		case slices.ContainsFunc(repair[1:], func(l formula.Lit) bool { return values[l] == unknown }):
			forget(repair[0].Var())
		default:
			set(repair[0])
		}
	}
	for _, v := range s.Outermost.Vars {
		if values[v.Pos()] == unknown {
			stillOpen = append(stillOpen, v)
		} else {
			restored = append(restored, v.Pos().NotIf(values[v.Pos()] == no))
		}
	}
	return restored, stillOpen
}
