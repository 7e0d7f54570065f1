package qcdcl

import "math"

// ref locates a constraint in the arena. Its low bits repeat what propagation
// wants to know without a visit: the owner, and whether the constraint is just
// two primary literals.
type ref uint32

const (
	noRef     ref = 0
	ownerBit  ref = 1
	binaryBit ref = 2
	refShift      = 2
)

func (r ref) owner() player  { return player(r & ownerBit) }
func (r ref) isBinary() bool { return r&binaryBit != 0 }
func (r ref) offset() int    { return int(r >> refShift) }

func (r ref) movedTo(offset int) ref { return ref(offset)<<refShift | r&(ownerBit|binaryBit) }

// arena holds all constraints without a pointer, so that the collector has
// nothing to scan. Each is a header followed by its literals, of which the
// first two are watched. If the search leaves evidence, one more word follows:
// the step of the proof that derives the constraint.
type arena []literal

// The words of a header.
const (
	glueWord     = iota // literal block distance; 0 for a constraint of the input
	activityWord        // a float32
	resumeWord          // where the last search for a watch stopped
	sizeWord
	headerWords
)

// A ref addresses 2^30 words. The input may take half of them, and beyond three
// quarters no learned constraint is safe from deletion.
const (
	maxInputWords = 1 << (31 - refShift)
	crowdedWords  = maxInputWords * 3 / 2
)

func (a arena) crowded() bool { return len(a) > crowdedWords }

// newArena leaves offset 0 unused, for noRef.
func newArena(capacity int) arena { return make(arena, 1, capacity+1) }

func (a *arena) add(owner player, lits []literal, glue int) ref {
	r := ref(owner).movedTo(len(*a))
	*a = append(*a, literal(glue), 0, 2, literal(len(lits)))
	*a = append(*a, lits...)
	return r
}

func (a arena) lits(r ref) []literal {
	start := r.offset() + headerWords
	return a[start : start+int(a[start-1])]
}

// end returns the offset after the literals of the constraint at offset.
func (a arena) end(offset int) int { return offset + headerWords + int(a[offset+sizeWord]) }

func (a arena) step(r ref) step { return step(a[a.end(r.offset())]) }

func (a arena) glue(r ref) int { return int(a[r.offset()+glueWord]) }

func (a arena) activity(r ref) float32 {
	return math.Float32frombits(uint32(a[r.offset()+activityWord]))
}

func (a arena) setActivity(r ref, activity float32) {
	a[r.offset()+activityWord] = literal(math.Float32bits(activity))
}
