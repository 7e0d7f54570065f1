package sat

import (
	"cmp"
	"math"
	"slices"

	"github.com/qpipe/qpipe/internal/base/tune"
)

// Learned clauses fall in three tiers by glue. The core is kept for good. The
// middle tier survives two reductions after each use, and the rest one.

// touch notes that analysis has used a clause, whose glue may have improved.
func (s *Solver) touch(r ref) {
	glue := s.arena.glue(r)
	if glue <= *coreGlue {
		return
	}
	glue = min(glue, s.glueOf(s.arena.lits(r)))
	s.arena.setGlue(r, glue)
	s.arena.set(r, used)
	if glue <= *middleGlue {
		s.arena.set(r, usedTwice)
	}
}

// reduce deletes the worse part of the unprotected learned clauses.
func (s *Solver) reduce() {
	c := &s.schedule
	c.reductions++
	// A reduction reads every watch list, so a large formula affords fewer.
	c.nextReduction = s.Conflicts + int64(float64(*reductionInterval)*math.Sqrt(float64(c.reductions))) + int64(len(s.arena)/(*wordsPerConflict))

	a := s.arena
	var candidates []ref
	for r := range a.from(firstOffset) {
		switch {
		case a.glue(r) <= *coreGlue || r.isBinary() || s.forcedBy(r) != 0:
		case a.is(r, usedTwice):
			a.unset(r, usedTwice)
		case a.is(r, used):
			a.unset(r, used)
		default:
			candidates = append(candidates, r)
		}
	}
	slices.SortFunc(candidates, func(x, y ref) int {
		return cmp.Or(a.glue(y)-a.glue(x), len(a.lits(y))-len(a.lits(x)), cmp.Compare(x, y))
	})
	doomed := candidates[:len(candidates)*(*reducedPercent)/100]
	for _, r := range doomed {
		a.set(r, deleted)
	}
	if len(doomed) > 0 {
		s.collect(slices.Min(doomed).offset())
	}
	if tune.Invariants {
		s.checkState()
	}
}
