package record

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// models offers the clauses that a repair may resemble: the latest repairs, and
// the source's clauses with its first literal. A repair names one, flags the
// literals that it shares, and spells only the rest.
type models struct {
	recent [4][]formula.Lit
	maxVar formula.Var
	source *formula.Clauses
	occurs dense.Occurrences
	// isMarked holds the literals that a writer has yet to write.
	isMarked []bool
}

func newModels(source *formula.Clauses, maxVar formula.Var) *models {
	return &models{maxVar: maxVar, source: source, occurs: dense.IndexClauses(maxVar, source.Len(), source.At), isMarked: make([]bool, maxVar.Neg()+1)}
}

// count returns how many models a first literal has. Model 0 is empty.
func (m *models) count(first formula.Lit) int { return 1 + len(m.recent) + len(m.occurs.At(first)) }

func (m *models) at(first formula.Lit, i int) []formula.Lit {
	switch {
	case i == 0:
		return nil
	case i <= len(m.recent):
		return m.recent[i-1]
	}
	return m.source.At(int(m.occurs.At(first)[i-1-len(m.recent)]))
}

func (m *models) remember(rest []formula.Lit) {
	if len(rest) > 0 {
		oldest := m.recent[len(m.recent)-1]
		copy(m.recent[1:], m.recent[:])
		m.recent[0] = append(oldest[:0], rest...)
	}
}

// closest returns the model that saves the most on the marked literals.
func (m *models) closest(first formula.Lit, marks int) (best int) {
	// A literal that is spelled costs about as much as this many flags.
	const gain, mostTried = 4, 64
	saved := 0
	for i := 1; i < min(m.count(first), mostTried) && saved < gain*marks; i++ {
		model, score := m.at(first, i), 0
		if len(model) > (gain+1)*marks {
			continue
		}
		for _, l := range model {
			if m.isMarked[l] {
				score += gain
			} else if l != first {
				score--
			}
		}
		if score > saved {
			best, saved = i, score
		}
	}
	return best
}

// repairs codes a list of them. Each keeps its first literal in place, and has the others sorted.
func (c *coder) repairs(list, known *formula.Clauses, m *models) {
	r := rows{maxVar: m.maxVar}
	var last formula.Lit
	var shared, rest []formula.Lit
	c.list(list, known, func(repair *[]formula.Lit) {
		var first formula.Lit
		var model int
		shared, rest = shared[:0], rest[:0]
		if !c.isReader {
			first, rest = (*repair)[0], append(rest, (*repair)[1:]...)
			slices.Sort(rest)
			m.mark(rest, true)
			model = m.closest(first, len(rest))
		}
		near(c, heads, &first, last, 2, m.maxVar.Neg())
		if c.failed {
			return
		}
		number(c, choices, &model, 0, m.count(first)-1)
		for _, l := range m.at(first, model) {
			if l == first {
				continue
			}
			isShared := m.isMarked[l]
			c.flag(&isShared)
			if isShared {
				shared, m.isMarked[l] = append(shared, l), false
			}
		}
		rest = slices.DeleteFunc(rest, func(l formula.Lit) bool { return !m.isMarked[l] })
		m.mark(rest, false)
		c.row(&r, &rest)
		*repair, last = append(append(append((*repair)[:0], first), shared...), rest...), first
		slices.Sort((*repair)[1:])
		m.remember((*repair)[1:])
	})
}

func (m *models) mark(lits []formula.Lit, isMarked bool) {
	for _, l := range lits {
		m.isMarked[l] = isMarked
	}
}
