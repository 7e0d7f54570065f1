package depscheme

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// occurrences lists the clauses of each literal. It leaves out tautologies,
// which connect nothing since the formula is the same without them.
func occurrences(f *formula.CNF) dense.Occurrences {
	isTautology, lastSeen := make([]bool, f.Size()), make([]uint32, f.MaxVar.Neg()+1)
	for id := range uint32(f.Size()) {
		for _, l := range f.Clauses.At(int(id)) {
			lastSeen[l], isTautology[id] = id+1, isTautology[id] || lastSeen[l.Not()] == id+1
		}
	}
	return dense.IndexClauses(f.MaxVar, f.Size(), func(id int) []formula.Lit {
		if isTautology[id] {
			return nil
		}
		return f.Clauses.At(id)
	})
}
