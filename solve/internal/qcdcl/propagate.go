package qcdcl

// A constraint is unit when one primary literal is open, and that literal
// depends on no open secondary literal. So each constraint watches either two
// primary literals, or one and a secondary literal that it depends on.
// Dependencies only grow, so such a pair stays valid on backtracking.

// watcher is a constraint's entry in the list of a literal that it watches.
// While the blocker is true, the constraint needs no visit.
type watcher struct {
	blocker literal
	ref     ref
}

func (s *Solver) watch(l, blocker literal, r ref) {
	s.watches[l] = append(s.watches[l], watcher{blocker, r})
}

func (s *Solver) watchFirstTwo(r ref) {
	lits := s.arena.lits(r)
	s.watch(lits[0], lits[1], r)
	s.watch(lits[1], lits[0], r)
}

// propagate assigns what the constraints force, and returns one that its owner
// can no longer satisfy, if there is any.
func (s *Solver) propagate() (conflict ref) {
	start := s.propagated
	for conflict == noRef && (s.propagated < len(s.trail) || s.asserted < len(s.pending)) {
		if s.propagated == len(s.trail) {
			conflict = s.assertPending()
			continue
		}
		conflict = s.visitWatchers(s.trail[s.propagated].Not())
		s.propagated++
	}
	s.stats.Propagations += int64(s.propagated - start)
	if s.level() == 0 {
		s.markFixed(s.trail[start:])
	}
	return conflict
}

// visitWatchers is the hot loop of the search.
func (s *Solver) visitWatchers(falsified literal) (conflict ref) {
	status, watchers := s.status, s.watches[falsified]
	kept, next := 0, 0
	for next < len(watchers) {
		w := watchers[next]
		watchers[kept] = w
		next++
		kept++
		blocker := status[w.blocker]
		if blocker&isTrue != 0 {
			continue
		}
		if w.ref.isBinary() {
			if blocker&isFalse != 0 {
				conflict = w.ref
				break
			}
			s.assign(w.blocker, w.ref)
			continue
		}

		lits := s.arena.lits(w.ref)
		if lits[0] == falsified {
			lits[0], lits[1] = lits[1], falsified
		} else if lits[1] != falsified {
			kept-- // left behind by replaceBoth
			continue
		}
		other := lits[0]
		if status[other]&isTrue != 0 {
			watchers[kept-1].blocker = other
			continue
		}

		s.spend(6 + len(lits)/8)
		switch at := s.findWatch(w.ref, lits, other); {
		case at > 0 && status[lits[at]]&isTrue != 0:
			watchers[kept-1].blocker = lits[at]
		case at > 0 && (status[other].player() == w.ref.owner() || s.depends(other.Var(), lits[at].Var())):
			lits[1], lits[at] = lits[at], falsified
			s.watch(lits[1], other, w.ref)
			kept--
		case at > 0:
			if blocker, stays := s.replaceBoth(w.ref, lits, at); stays {
				watchers[kept-1].blocker = blocker
			} else {
				kept--
			}
		case status[other] == open(w.ref.owner()):
			s.assign(other, w.ref)
		default:
			conflict = w.ref
		}
		if conflict != noRef {
			break
		}
	}
	s.spend(8 + next)
	if kept < next {
		s.watches[falsified] = watchers[:kept+copy(watchers[kept:], watchers[next:])]
	}
	return conflict
}

// findWatch returns the position of an unwatched literal that is true, or open
// and primary, or open and a dependency of the open primary literal partner.
// It returns 0 if there is none. The search is circular, as Gent proposed, to
// keep the total work on a long constraint linear.
func (s *Solver) findWatch(r ref, lits []literal, partner literal) int {
	status, primary := s.status, open(r.owner())
	resume := &s.arena[r.offset()+resumeWord]
	sawSecondary := false
	for at, left := int(*resume), len(lits)-2; left > 0; at, left = at+1, left-1 {
		if at >= len(lits) {
			at = 2
		}
		if st := status[lits[at]]; st&isFalse == 0 {
			if st != primary^universal {
				*resume = literal(at)
				return at
			}
			sawSecondary = true
		}
	}
	if sawSecondary && status[partner] == primary {
		for at := 2; at < len(lits); at++ {
			if status[lits[at]]&isFalse == 0 && s.depends(lits[at].Var(), partner.Var()) {
				return at
			}
		}
	}
	return 0
}

// replaceBoth handles a constraint that loses its primary watch lits[1], while
// the open primary lits[at] does not depend on the secondary watch lits[0].
// It reports whether lits[1] stays watched, and behind which blocker.
func (s *Solver) replaceBoth(r ref, lits []literal, at int) (blocker literal, stays bool) {
	primary := lits[at]
	lits[0], lits[at] = primary, lits[0]
	s.watch(primary, lits[1], r)
	switch at = s.findWatch(r, lits, primary); {
	case at == 0:
		s.assign(primary, r)
		return primary, true
	case s.status[lits[at]]&isTrue != 0:
		return lits[at], true
	}
	lits[1], lits[at] = lits[at], lits[1]
	s.watch(lits[1], primary, r)
	return 0, false
}
