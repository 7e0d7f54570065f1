package sat

import (
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// ref is twice a clause's offset in the arena, plus one for a binary clause.
type ref uint32

const noRef ref = 0

func (r ref) isBinary() bool { return r&1 == 1 }
func (r ref) offset() int    { return int(r >> 1) }

// arena holds each clause as a header and its literals, the watched ones first.
type arena []literal

// The words of a header.
const (
	glueWord   = iota // 0 for a clause that was added
	usedWord          // how many more reductions the clause survives
	resumeWord        // where the last search for a watch stopped
	sizeWord
	headerWords
)

func (a arena) header(r ref) *[headerWords]literal { return (*[headerWords]literal)(a[r.offset():]) }

func (a arena) lits(r ref) []literal {
	start := r.offset() + headerWords
	return a[start : start+int(a[start-1])]
}

// MaxWords is the size of the largest arena that a ref can address. Only tests
// change it.
var MaxWords int64 = 1 << 31

// hasRoom reports whether a clause of so many literals can be stored. If not, it
// spends the meter for good, so no later call takes the rest for the whole.
func (s *Solver) hasRoom(size int) bool {
	if int64(len(s.arena)+headerWords+size) > MaxWords || s.proof != nil && s.proof.Len() > maxSteps {
		s.meter.RunOutOfMemory()
		return false
	}
	return true
}

// store watches the first two literals of a new clause.
func (s *Solver) store(lits []literal, glue int) ref {
	r := ref(len(s.arena) << 1)
	if len(lits) == 2 {
		r |= 1
	}
	if cap(s.arena)-len(s.arena) < headerWords+len(lits) {
		s.arena = slices.Grow(s.arena, len(s.arena)+headerWords+len(lits))
	}
	s.arena = append(append(s.arena, literal(glue), 1, 2, literal(len(lits))), lits...)
	s.watch(lits[0], lits[1], r)
	s.watch(lits[1], lits[0], r)
	return r
}

// Add adds a clause over existing variables. It spoils the last model.
func (s *Solver) Add(clause ...formula.Lit) {
	s.meter.Spend(20 + 4*len(clause))
	lits := s.scratch[:0]
	for _, l := range clause {
		if s.Fixed(l) {
			return
		}
		if !s.Fixed(l.Not()) {
			lits = append(lits, l)
		}
	}
	s.scratch = lits
	lits, isTautology := formula.Normalize(lits)
	if isTautology || s.refuted || !s.hasRoom(len(lits)) {
		return
	}
	if s.proof != nil {
		s.proveAdded(clause, len(lits))
	}
	switch {
	case len(lits) == 0:
		s.refuted = true
	case len(lits) == 1:
		s.backtrack(0)
		s.assign(lits[0], noRef)
		s.proof.file(noRef, lits[0])
	default:
		s.addUnderTrail(lits)
	}
}

// addUnderTrail goes back to the level where the clause would have propagated.
func (s *Solver) addUnderTrail(lits []literal) {
	falseFrom := func(l literal) level {
		if s.values[l] == isFalse {
			return s.levelOf(l)
		}
		return math.MaxInt32
	}
	for watch := range 2 {
		for at := watch + 1; at < len(lits); at++ {
			if falseFrom(lits[at]) > falseFrom(lits[watch]) {
				lits[watch], lits[at] = lits[at], lits[watch]
			}
		}
	}
	r, first, second := s.store(lits, 0), lits[0], lits[1]
	s.proof.file(r, first)
	switch {
	case s.values[second] != isFalse, s.values[first] == isTrue && s.levelOf(first) <= s.levelOf(second):
	case falseFrom(first) == falseFrom(second):
		s.backtrack(s.levelOf(second) - 1)
	default:
		s.backtrack(s.levelOf(second))
		s.assign(first, r)
	}
}
