package qcdcl

import "slices"

// journal keeps the proof in memory, for the strategy. Like the arena, it holds
// no pointer. Each step is three lengths, followed by three lists.
type journal struct {
	words []uint32
	// starts[i] is where step i+1 is in words, unless a sweep has dropped it.
	starts []int
	// swept is the length of words after the last sweep.
	swept int
}

// entry is a step of the journal. Only the steps of endgame.go have an extra.
type entry struct{ lits, antecedents, extra []uint32 }

const entryHeader = 3

func (j *journal) add(lits []literal, antecedents []step, extra []uint32) {
	// Doubling copies far less than append would, which grows by a quarter.
	if size := entryHeader + len(lits) + len(antecedents) + len(extra); len(j.words)+size > cap(j.words) {
		j.words = slices.Grow(j.words, len(j.words)+size)
	}
	j.starts = append(j.starts, len(j.words))
	j.words = append(j.words, uint32(len(lits)), uint32(len(antecedents)), uint32(len(extra)))
	for _, l := range lits {
		j.words = append(j.words, uint32(l))
	}
	j.words = append(append(j.words, antecedents...), extra...)
}

func (j *journal) at(number step) entry {
	words := j.words[j.starts[number-1]:]
	lits, antecedents, extra, words := words[0], words[1], words[2], words[entryHeader:]
	return entry{words[:lits], words[lits:][:antecedents], words[lits:][antecedents:][:extra]}
}

// premises leaves out the antecedents that are no constraints.
func (e entry) premises() []step {
	if len(e.extra) > 0 {
		return nil
	}
	return e.antecedents
}

func (e entry) size() int { return entryHeader + len(e.lits) + len(e.antecedents) + len(e.extra) }

func (j *journal) bytes() int64 { return 4*int64(cap(j.words)) + 8*int64(cap(j.starts)) }

// cone lists, in order, the given steps and all that they rest on. It skips 0.
func (j *journal) cone(restsOn func(entry) []step, roots ...step) (steps []step) {
	isNeeded := make([]bool, len(j.starts)+1)
	for _, root := range roots {
		isNeeded[root] = true
	}
	for number := step(len(j.starts)); number > 0; number-- {
		if isNeeded[number] {
			steps = append(steps, number)
			for _, antecedent := range restsOn(j.at(number)) {
				isNeeded[antecedent] = true
			}
		}
	}
	slices.Reverse(steps)
	return steps
}

// firstSweep is the number of words up to which a sweep is not worth its time.
const firstSweep = 1 << 22

func (s *Solver) journalIsCrowded() bool {
	j := &s.tracer.journal
	return s.config.Strategy && (s.config.Frantic || len(j.words) > max(firstSweep, 2*j.swept))
}

// sweepJournal drops the steps that nothing in the search rests on.
func (s *Solver) sweepJournal() {
	roots := slices.Clone(s.tracer.units)
	for at := 1; at < len(s.arena); at = s.next(at) {
		roots = append(roots, s.arena.step(noRef.movedTo(at)))
	}
	for _, u := range s.tracker.updates {
		roots = append(roots, u.repairs)
	}
	j, end := &s.tracer.journal, 0
	for _, number := range j.cone(func(e entry) []step { return e.antecedents }, roots...) {
		start, size := j.starts[number-1], j.at(number).size()
		j.starts[number-1] = end
		end += copy(j.words[end:], j.words[start:start+size])
	}
	j.words, j.swept = j.words[:end], end
}
