package qcdcl

import "slices"

// journal keeps the proof in memory, for the strategy. Each step is three lengths,
// followed by three lists.
type journal struct {
	// chunks never move, so growth needs no copy.
	chunks [][]uint32
	// places[i] is where step i+1 is, unless a sweep has dropped it.
	places []place
	// words counts those in use, and swept what the last sweep left.
	words, swept int
}

type place struct{ chunk, offset uint32 }

const (
	firstChunk   = 1 << 8
	largestChunk = 1 << 18
)

// entry is a step of the journal. Only the steps of extension.go have an extra.
type entry struct{ lits, antecedents, extra []uint32 }

const entryHeader = 3

func (j *journal) add(lits []literal, antecedents []step, extra []uint32) {
	size, last := entryHeader+len(lits)+len(antecedents)+len(extra), len(j.chunks)-1
	if last < 0 || len(j.chunks[last])+size > cap(j.chunks[last]) {
		j.chunks = append(j.chunks, make([]uint32, 0, max(size, min(firstChunk+j.words, largestChunk))))
		last++
	}
	chunk := j.chunks[last]
	j.places, j.words = append(j.places, place{uint32(last), uint32(len(chunk))}), j.words+size
	chunk = append(chunk, uint32(len(lits)), uint32(len(antecedents)), uint32(len(extra)))
	for _, l := range lits {
		chunk = append(chunk, uint32(l))
	}
	j.chunks[last] = append(append(chunk, antecedents...), extra...)
}

// from returns the words of a step, and those after it in its chunk.
func (j *journal) from(number step) []uint32 {
	place := j.places[number-1]
	return j.chunks[place.chunk][place.offset:]
}

func (j *journal) at(number step) entry {
	words := j.from(number)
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

func (j *journal) bytes() int64 { return 4*int64(j.words) + 8*int64(cap(j.places)) }

// cone lists, in order, the given steps and all that they rest on. It skips 0.
func (j *journal) cone(restsOn func(entry) []step, roots ...step) (steps []step) {
	isNeeded := make([]bool, len(j.places)+1)
	for _, root := range roots {
		isNeeded[root] = true
	}
	for number := step(len(j.places)); number > 0; number-- {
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

func (s *Solver) journalIsCrowded() bool {
	j := &s.tracer.journal
	return s.config.Strategy && j.words > max(*firstSweep, *sweepGrowth*j.swept)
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
	s.tracer.journal.keep(roots)
}

// keep moves the steps that the roots rest on to the front, and drops the others.
func (j *journal) keep(roots []step) {
	var end place
	j.words = 0
	for _, number := range j.cone(func(e entry) []step { return e.antecedents }, roots...) {
		words := j.from(number)[:j.at(number).size()]
		for int(end.offset)+len(words) > cap(j.chunks[end.chunk]) {
			end = place{chunk: end.chunk + 1}
		}
		chunk := &j.chunks[end.chunk]
		*chunk = (*chunk)[:cap(*chunk)]
		j.places[number-1] = end
		end.offset += uint32(copy((*chunk)[end.offset:], words))
		j.words += len(words)
	}
	j.chunks = slices.Delete(j.chunks, int(end.chunk)+1, len(j.chunks))
	j.chunks[end.chunk], j.swept = j.chunks[end.chunk][:end.offset], j.words
}
