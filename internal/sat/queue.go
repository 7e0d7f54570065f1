package sat

import (
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Queue orders variables for decisions by move-to-front (VMTF), and knows which are candidates.
//
// Each variable sits in a slot, and a higher slot goes first. Moving a variable
// to the front gives it the next unused slot. A bit per slot marks the
// candidates, so that taking the best one skips 64 others at a time, where a
// linked list would walk over each.
//
// Slots are grouped in tiers, and a variable never leaves its own. With a tier
// per quantifier block, decisions follow the prefix.
type Queue struct {
	slotOf     []slot
	occupant   []formula.Var
	tierOf     []int32
	tiers      []tier
	candidates []uint64
	top        int // no word of candidates above it has a bit set
	moving     []slot
}

type slot uint32

// tier owns the slots from start to end, of which those from next are unused.
type tier struct{ start, next, end slot }

// NewQueue takes its tiers, and the variables of each, from first to last.
func NewQueue(maxVar formula.Var, tiers [][]formula.Var) Queue {
	q := Queue{slotOf: make([]slot, maxVar+1), tierOf: make([]int32, maxVar+1)}
	for _, vars := range slices.Backward(tiers) {
		start := slot(len(q.occupant))
		for _, v := range slices.Backward(vars) {
			q.slotOf[v], q.tierOf[v] = slot(len(q.occupant)), int32(len(q.tiers))
			q.occupant = append(q.occupant, v)
		}
		next := slot(len(q.occupant))
		q.occupant = append(q.occupant, make([]formula.Var, len(vars)+8)...)
		q.tiers = append(q.tiers, tier{start, next, slot(len(q.occupant))})
	}
	q.candidates = make([]uint64, len(q.occupant)/64+1)
	for _, v := range q.occupant {
		if v != 0 {
			q.Offer(v)
		}
	}
	return q
}

// Add makes the next variable a candidate at the front of a queue with one tier.
func (q *Queue) Add(v formula.Var) {
	t := &q.tiers[0]
	t.end += 2
	q.slotOf, q.tierOf, q.occupant = append(q.slotOf, t.next), append(q.tierOf, 0), append(q.occupant, 0, 0)
	if len(q.occupant)/64 == len(q.candidates) {
		q.candidates = append(q.candidates, 0)
	}
	q.occupant[t.next] = v
	t.next++
	q.Offer(v)
}

// Offer makes v a candidate.
func (q *Queue) Offer(v formula.Var) {
	at := q.slotOf[v]
	q.candidates[at/64] |= 1 << (at % 64)
	q.top = max(q.top, int(at/64))
}

// Take removes the best candidate and returns it, or 0 if there is none.
func (q *Queue) Take() formula.Var {
	for q.candidates[q.top] == 0 {
		if q.top == 0 {
			return 0
		}
		q.top--
	}
	bit := bits.Len64(q.candidates[q.top]) - 1
	q.candidates[q.top] &^= 1 << bit
	return q.occupant[q.top*64+bit]
}

// Promote moves variables to the front, and keeps their order among themselves.
func (q *Queue) Promote(vars []formula.Var) {
	q.moving = q.moving[:0]
	for _, v := range vars {
		q.moving = append(q.moving, q.slotOf[v])
	}
	slices.Sort(q.moving)
	for i, at := range q.moving {
		vars[i] = q.occupant[at]
	}
	for _, v := range vars {
		t := &q.tiers[q.tierOf[v]]
		if t.next == t.end {
			q.compact(t)
		}
		q.move(v, t.next)
		t.next++
	}
}

func (q *Queue) move(v formula.Var, to slot) {
	from := q.slotOf[v]
	q.occupant[from] = 0
	q.occupant[to], q.slotOf[v] = v, to
	if word, bit := &q.candidates[from/64], uint64(1)<<(from%64); *word&bit != 0 {
		*word &^= bit
		q.Offer(v)
	}
}

func (q *Queue) compact(t *tier) {
	t.next = t.start
	for _, v := range q.occupant[t.start:t.end] {
		if v != 0 {
			q.move(v, t.next)
			t.next++
		}
	}
}
