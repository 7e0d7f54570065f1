package sat

import (
	"iter"
	"slices"
)

// ref is twice a clause's offset in the arena, plus one for a binary clause.
type ref uint32

const noRef ref = 0

func (r ref) isBinary() bool { return r&1 == 1 }
func (r ref) offset() int    { return int(r >> 1) }

func refTo(offset, size int) ref {
	if size == 2 {
		return ref(offset)<<1 | 1
	}
	return ref(offset) << 1
}

// arena holds each clause as a header and its literals, the watched ones first.
type arena []literal

// The words of a header.
const (
	traitsWord = iota // the glue, above the traits
	resumeWord        // where the last search for a watch stopped
	sizeWord
	headerWords
)

// firstOffset leaves offset 0 to noRef.
const firstOffset = 1

// trait is a bit in a clause's header.
type trait literal

const (
	used       trait = 1 << iota // it survives the next reduction
	usedTwice                    // and the one after
	deleted                      // it waits to be collected
	compared                     // it has been tried for subsuming others
	traitsBits = iota
	maxGlue    = 1<<(32-traitsBits) - 1
)

func (a arena) is(r ref, t trait) bool { return trait(a[r.offset()+traitsWord])&t != 0 }
func (a arena) set(r ref, t trait)     { a[r.offset()+traitsWord] |= literal(t) }
func (a arena) unset(r ref, t trait)   { a[r.offset()+traitsWord] &^= literal(t) }

// glue is 0 for a clause that was not learned.
func (a arena) glue(r ref) int       { return int(a[r.offset()+traitsWord] >> traitsBits) }
func (a arena) isLearned(r ref) bool { return a.glue(r) > 0 }

func (a arena) setGlue(r ref, glue int) {
	word := &a[r.offset()+traitsWord]
	*word = *word&(1<<traitsBits-1) | literal(min(glue, maxGlue))<<traitsBits
}

func (a arena) lits(r ref) []literal {
	start := r.offset() + headerWords
	return a[start : start+int(a[start-1])]
}

// from yields the clauses from an offset on, but for the deleted ones. The loop
// may overwrite those that it has seen.
func (a *arena) from(offset int) iter.Seq[ref] {
	return func(yield func(ref) bool) {
		for at, end := offset, len(*a); at < end; {
			size := int((*a)[at+sizeWord])
			if r := refTo(at, size); !a.is(r, deleted) && !yield(r) {
				return
			}
			at += headerWords + size
		}
	}
}

func (a *arena) add(lits []literal, glue int) ref {
	r := refTo(len(*a), len(lits))
	if words := headerWords + len(lits); cap(*a)-len(*a) < words {
		*a = slices.Grow(*a, len(*a)+words)
	}
	*a = append(append(*a, literal(used), 2, literal(len(lits))), lits...)
	a.setGlue(r, glue)
	return r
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
	r := s.arena.add(lits, glue)
	s.watchClause(r)
	return r
}
