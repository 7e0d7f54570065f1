package symmetry

import (
	"encoding/binary"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// Factor brings back variables whose elimination has hidden a symmetry, such as one place
// of each pigeon. Literals A that stand in just the same clauses give way there to a new
// innermost variable x, with the clause (¬x ∨ A). Eliminating x again yields f. This is a
// case of bounded variable addition (Manthey, Heule and Biere).
func Factor(f *formula.CNF, meter *effort.Meter) *formula.CNF {
	const bytesPerClause = 4
	occurrences := make([][]byte, 2*(f.MaxVar+1))
	for i := range f.Size() {
		meter.SpentAfter(8 * len(f.Clauses.At(i)))
		for _, l := range f.Clauses.At(i) {
			occurrences[l] = binary.LittleEndian.AppendUint32(occurrences[l], uint32(i))
		}
	}
	twinsIn := map[string][]formula.Lit{}
	for l, clauses := range occurrences {
		if len(clauses) > bytesPerClause {
			twinsIn[string(clauses)] = append(twinsIn[string(clauses)], formula.Lit(l))
		}
	}
	factored, standIns := &formula.CNF{Header: f.Header}, make([]formula.Lit, len(occurrences))
	var added []formula.Var
	for l, clauses := range occurrences {
		twins, count := twinsIn[string(clauses)], len(clauses)/bytesPerClause
		if standIns[l] != 0 || len(twins)*count <= len(twins)+count+1 {
			continue
		}
		factored.MaxVar++
		added = append(added, factored.MaxVar)
		factored.Clauses.Add(append(twins, factored.MaxVar.Neg())...)
		for _, twin := range twins {
			standIns[twin] = factored.MaxVar.Pos()
		}
	}
	var lits []formula.Lit
	for clause := range f.Clauses.All() {
		lits = lits[:0]
		for _, l := range clause {
			lits = append(lits, max(l, standIns[l]))
		}
		slices.Sort(lits)
		factored.Clauses.Add(slices.Compact(lits)...)
	}
	factored.Prefix = f.Prefix.Concat(formula.Prefix{}.Append(formula.Exists, added...))
	factored.Names = f.Names.Extend(factored.MaxVar)
	return factored
}
