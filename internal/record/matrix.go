package record

import (
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// rows is the state for coding rows, which are clauses or the inputs of gates.
//
// It predicts each literal of a row by the one in its place in the last row of
// that length, or late in a long row by the one before. Generated formulas repeat
// their shapes, and so the differences repeat.
type rows struct {
	maxVar formula.Var
	last   [8][8]formula.Lit
}

func (c *coder) row(r *rows, row *[]formula.Lit) {
	length(c, lengths, row, others)
	last, in := &r.last[min(len(*row), len(r.last)-1)], firsts
	for i := range *row {
		place := min(i, len(last)-1)
		near(c, in, &(*row)[i], last[place], 2, r.maxVar.Neg())
		last[place], in = (*row)[i], others
	}
}

func (c *coder) gates(f *formula.Circuit) {
	r, last := rows{maxVar: f.MaxVar}, formula.Var(0)
	length(c, general, &f.Gates, heads)
	for i := range f.Gates {
		gate := &f.Gates[i]
		near(c, heads, &gate.Var, last, 0, f.MaxVar)
		number(c, choices, &gate.Op, formula.And, formula.Ite)
		c.row(&r, &gate.Inputs)
		last = gate.Var
	}
	number(c, general, &f.Output, 0, f.MaxVar.Neg())
}

// list codes each clause as a copy of a known one, or else by spell. None is
// copied twice, so that a short record cannot ask for much memory.
func (c *coder) list(list, known *formula.Clauses, spell func(*[]formula.Lit)) {
	var clause []formula.Lit
	var table hashTable
	count, next, isCopied := list.Len(), 0, make([]bool, known.Len())
	number(c, general, &count, 0, len(c.columns[copies]))
	if c.isReader {
		*list = formula.ClausesOf(make([]formula.Lit, 0, count+len(c.columns[others])+len(known.Lits())), make([]int, 0, count))
	} else {
		table = newHashTable(known)
	}
	for i := 0; i < count && c.goesOn(20); i++ {
		// A step of 1 leads to the clause after the last copy, and 0 to none.
		step := 0
		if !c.isReader {
			clause = append(clause[:0], list.At(i)...)
			for _, at := range [...]int{int(*table.slot(clause)), next} {
				if at < known.Len() && !isCopied[at] && slices.Equal(known.At(at), clause) {
					step = 1 + (at-next+known.Len())%known.Len()
				}
			}
		}
		number(c, copies, &step, 0, known.Len())
		if step == 0 {
			spell(&clause)
		} else {
			at := (next + step - 1) % known.Len()
			clause, c.failed = append(clause[:0], known.At(at)...), isCopied[at]
			isCopied[at], next = true, at+1
		}
		if c.isReader {
			list.Add(clause...)
		}
	}
}

// hashTable holds positions of clauses. One that loses its slot is spelled out.
type hashTable []uint32

func newHashTable(clauses *formula.Clauses) hashTable {
	t := make(hashTable, 4<<bits.Len(uint(clauses.Len())))
	for i := range clauses.Len() {
		*t.slot(clauses.At(i)) = uint32(i)
	}
	return t
}

func (t hashTable) slot(clause []formula.Lit) *uint32 {
	var hash uint64
	for _, l := range clause {
		hash = (hash + uint64(l)) * 0x9e3779b97f4a7c15
	}
	return &t[hash>>bits.LeadingZeros64(uint64(len(t)-1))]
}

// sortedClauses returns the clauses of a CNF, renamed and with the highest literal first.
// That one is most often the output of a gate, and so the easiest to predict.
func sortedClauses(f formula.Formula, ids renaming) (sorted formula.Clauses) {
	if cnf, isCNF := f.(*formula.CNF); isCNF {
		ids.addTo(&sorted, &cnf.Clauses)
	}
	for clause := range sorted.All() {
		slices.Sort(clause)
		slices.Reverse(clause)
	}
	return sorted
}
