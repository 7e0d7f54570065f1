package depscheme

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// NewGatePaths prepares a rule's scheme on the gates of a result of circuit.Prenex.
//
// Tseitin's clauses link all inputs of a gate. Here, in negation normal form, a
// path climbs from a literal to an or-gate and descends by another of its inputs.
// So it joins only what would share a clause if the circuit were multiplied out.
func NewGatePaths(c *formula.Circuit, rule Rule) *ResolutionPaths {
	encoding := logic.EncodeNNF(c)
	r := NewPaths(encoding.CNF, rule, Options{Hidden: encoding.Gates})
	r.spelling = encoding.Meaning
	// Even where signs do not count, a path must not turn round at a gate.
	for _, v := range encoding.Gates {
		r.outward.ignoresSign[v] = false
	}
	return r
}
