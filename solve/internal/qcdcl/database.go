package qcdcl

import (
	"cmp"
	"slices"
)

// database holds one player's learned constraints, except the pending ones. When it is
// full, clean deletes the less active half, but spares those of low glue.
type database struct {
	refs  []ref
	limit int
	// reward is what a use adds to a constraint's activity. Raising it is
	// cheaper than lowering all activities.
	reward float32
}

// maxReward is where activities are scaled down.
const maxReward = 1e30

func (d *database) add(r ref) { d.refs = append(d.refs, r) }

func (d *database) full() bool { return len(d.refs) >= d.limit }

func (d *database) decay() { d.reward /= *activityDecay }

// touch notes that analysis has used a constraint.
func (s *Solver) touch(r ref) {
	if s.arena.glue(r) == 0 {
		return
	}
	d := &s.databases[r.owner()]
	if d.reward > maxReward {
		for _, other := range d.refs {
			s.arena.setActivity(other, s.arena.activity(other)/maxReward)
		}
		d.reward /= maxReward
	}
	s.arena.setActivity(r, s.arena.activity(r)+d.reward)
}

// glueCounter marks the levels that glueOf has seen, with a new stamp each time.
type glueCounter struct {
	stamps []uint64
	stamp  uint64
}

// glueOf counts the levels of a constraint's primary literals.
func (s *Solver) glueOf(owner player, lits []literal) int {
	s.glue.stamp++
	glue := 0
	for _, l := range lits {
		if s.playerOf(l) == owner {
			if stamp := &s.glue.stamps[s.levelOf(l)]; *stamp != s.glue.stamp {
				*stamp = s.glue.stamp
				glue++
			}
		}
	}
	return glue
}

func (s *Solver) clean(owner player) {
	d := &s.databases[owner]
	slices.SortStableFunc(d.refs, func(a, b ref) int {
		return cmp.Or(cmp.Compare(s.arena.activity(a), s.arena.activity(b)), cmp.Compare(s.arena.glue(b), s.arena.glue(a)))
	})
	quota := len(d.refs) / 2
	d.refs = slices.DeleteFunc(d.refs, func(r ref) bool {
		if quota == 0 || s.arena.glue(r) <= *lastingGlue && !s.arena.crowded() || s.isReason(r) {
			return false
		}
		quota--
		return true
	})
	d.limit = max(d.limit, len(d.refs)) + *limitIncrement
	s.compact()
}

func (s *Solver) isReason(r ref) bool {
	for _, l := range s.arena.lits(r)[:2] {
		if s.status[l]&isTrue != 0 && s.origins[l.Var()].reason == r {
			return true
		}
	}
	return false
}

// compact closes the gaps that deleted constraints left in the arena.
func (s *Solver) compact() {
	isLearned := func(r ref) bool { return r.offset() >= s.inputWords }
	lists := [...][]ref{s.databases[0].refs, s.databases[1].refs}
	s.survivors = append(append(s.survivors[:0], lists[0]...), lists[1]...)
	for _, l := range s.pending {
		if isLearned(l.ref) {
			s.survivors = append(s.survivors, l.ref)
		}
	}
	slices.Sort(s.survivors)

	// A first pass leaves each survivor's new offset in its resume word.
	for at := s.inputWords; at < len(s.arena); at = s.next(at) {
		s.arena[at+resumeWord] = 0
	}
	end := s.inputWords
	for _, r := range s.survivors {
		s.arena[r.offset()+resumeWord] = literal(end)
		end += s.next(r.offset()) - r.offset()
	}
	moved := func(r ref) ref {
		if !isLearned(r) {
			return r
		}
		return r.movedTo(int(s.arena[r.offset()+resumeWord]))
	}

	for l, watchers := range s.watches {
		kept := watchers[:0]
		for _, w := range watchers {
			w.ref = moved(w.ref)
			if w.ref.offset() != 0 {
				kept = append(kept, w)
			}
		}
		s.watches[l] = kept
	}
	for _, l := range s.trail {
		s.origins[l.Var()].reason = moved(s.origins[l.Var()].reason)
	}
	for _, list := range lists {
		for i, r := range list {
			list[i] = moved(r)
		}
	}
	for i, l := range s.pending {
		s.pending[i].ref = moved(l.ref)
	}
	for _, r := range s.survivors {
		to := moved(r).offset()
		copy(s.arena[to:], s.arena[r.offset():s.next(r.offset())])
		s.arena[to+resumeWord] = 2
	}
	s.arena = s.arena[:end]
	if s.journalIsCrowded() {
		s.sweepJournal()
	}
}

// next returns the offset of the constraint after the one at offset.
func (s *Solver) next(offset int) int {
	if s.tracer.enabled {
		return s.arena.end(offset) + 1
	}
	return s.arena.end(offset)
}
