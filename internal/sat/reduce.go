package sat

import (
	"cmp"
	"math"
	"slices"
)

// Learned clauses fall in three tiers by glue. The core is kept for good. The
// middle tier survives two reductions after each use, and the rest one.
const (
	coreGlue          = 2
	middleGlue        = 6
	reductionInterval = 300
)

// touch notes that analysis has used a clause, whose glue may have improved.
func (s *Solver) touch(r ref) {
	header := s.arena.header(r)
	if header[glueWord] <= coreGlue {
		return
	}
	header[glueWord] = min(header[glueWord], literal(s.glueOf(s.arena.lits(r))))
	header[usedWord] = 1
	if header[glueWord] <= middleGlue {
		header[usedWord] = 2
	}
}

// reduce deletes the worse three quarters of the unprotected learned clauses.
func (s *Solver) reduce() {
	c := &s.schedule
	c.reductions++
	// A reduction reads every watch list, so a large formula affords fewer.
	c.nextReduction = s.Conflicts + int64(reductionInterval*math.Sqrt(float64(c.reductions))) + int64(len(s.arena)/2000)

	var candidates []ref
	for _, r := range s.learned {
		switch header := s.arena.header(r); {
		case header[glueWord] <= coreGlue || r.isBinary() || s.isReason(r):
		case header[usedWord] > 0:
			header[usedWord]--
		default:
			candidates = append(candidates, r)
		}
	}
	slices.SortStableFunc(candidates, func(a, b ref) int {
		x, y := s.arena.header(a), s.arena.header(b)
		return cmp.Or(cmp.Compare(y[glueWord], x[glueWord]), cmp.Compare(y[sizeWord], x[sizeWord]))
	})
	doomed := candidates[:len(candidates)*3/4]
	if len(doomed) > 0 {
		slices.Sort(doomed)
		s.compact(doomed)
	}
}

func (s *Solver) isReason(r ref) bool {
	lits := s.arena.lits(r)
	return s.Holds(lits[0]) && s.origins[lits[0].Var()].reason == r || s.Holds(lits[1]) && s.origins[lits[1].Var()].reason == r
}

// compact removes the sorted clauses from the arena. For the time being, each
// later clause holds its new offset in its resume word, and a doomed one 0.
func (s *Solver) compact(doomed []ref) {
	a, first := s.arena, doomed[0].offset()
	end := first
	for at := first; at < len(a); at += headerWords + int(a[at+sizeWord]) {
		if len(doomed) > 0 && doomed[0].offset() == at {
			a[at+resumeWord], doomed = 0, doomed[1:]
			continue
		}
		a[at+resumeWord] = literal(end)
		end += headerWords + int(a[at+sizeWord])
	}
	moved := func(r ref) ref {
		if r.offset() < first {
			return r
		}
		return ref(a.header(r)[resumeWord]<<1) | r&1
	}
	for l, watchers := range s.watches {
		kept := watchers[:0]
		for _, w := range watchers {
			w.ref = moved(w.ref)
			if w.ref != noRef {
				kept = append(kept, w)
			}
		}
		s.watches[l] = kept
		s.meter.Spend(1 + len(watchers))
	}
	for _, l := range s.trail {
		s.origins[l.Var()].reason = moved(s.origins[l.Var()].reason)
	}
	for i, r := range s.learned {
		s.learned[i] = moved(r)
	}
	s.learned = slices.DeleteFunc(s.learned, func(r ref) bool { return r == noRef })

	for at := first; at < len(a); {
		words, to := headerWords+int(a[at+sizeWord]), int(a[at+resumeWord])
		if to != 0 {
			copy(a[to:], a[at:at+words])
			a[to+resumeWord] = 2
			if s.proof != nil {
				*s.proof.slot(to) = *s.proof.slot(at)
			}
		}
		at += words
	}
	s.arena = a[:end]
}
