package sat

// watcher is a clause's entry in the list of a literal that it watches. While
// the blocker is true, the clause needs no visit.
type watcher struct {
	blocker literal
	ref     ref
}

func (s *Solver) watch(l, blocker literal, r ref) {
	if s.watches[l] == nil {
		// Most lists stay short, and share a slab to spare the allocator.
		const short = 4
		if len(s.slab) < short {
			s.slab = make([]watcher, short*min(len(s.watches), 1024))
		}
		s.watches[l], s.slab = s.slab[:0:short], s.slab[short:]
	}
	s.watches[l] = append(s.watches[l], watcher{blocker, r})
}

func (s *Solver) watchClause(r ref) {
	lits := s.arena.lits(r)
	s.watch(lits[0], lits[1], r)
	s.watch(lits[1], lits[0], r)
}

// propagate assigns what the clauses force, and returns a false one if any.
func (s *Solver) propagate() (conflict ref) {
	for conflict == noRef && s.propagated < len(s.trail) {
		conflict = s.visitWatchers(s.trail[s.propagated].Not())
		s.propagated++
	}
	return conflict
}

func (s *Solver) visitWatchers(falsified literal) (conflict ref) {
	values, watchers, arena := s.values, s.watches[falsified], s.arena
	kept, next, steps := 0, 0, 8
	own := s.levelOf(falsified)
	for next < len(watchers) {
		w := watchers[next]
		watchers[kept] = w
		next++
		kept++
		if values[w.blocker] == isTrue {
			continue
		}
		forced := w.blocker
		if !w.ref.isBinary() {
			steps += 4
			resume, lits := &arena[w.ref.offset()+resumeWord], arena.lits(w.ref)
			forced = lits[0] ^ lits[1] ^ falsified
			if values[forced] == isTrue {
				watchers[kept-1].blocker = forced
				continue
			}
			at := firstNotFalse(values, lits, int(*resume))
			if at > 0 {
				*resume = literal(at)
				if found := lits[at]; values[found] == isTrue {
					watchers[kept-1].blocker = found
				} else {
					lits[0], lits[1], lits[at] = forced, found, falsified
					s.watch(found, forced, w.ref)
					kept--
				}
				continue
			}
			steps += len(lits) / 4
		}
		if values[forced] == isFalse {
			conflict = w.ref
			break
		}
		if own == s.level() || w.ref.isBinary() {
			s.assignOn(own, forced, w.ref)
		} else {
			s.assignOutOfOrder(forced, w.ref)
		}
	}
	s.meter.Spend(steps + next)
	if kept < next {
		s.watches[falsified] = watchers[:kept+copy(watchers[kept:], watchers[next:])]
	}
	return conflict
}

// firstNotFalse searches the unwatched literals in a circle, and returns a
// position or 0.
func firstNotFalse(values []value, lits []literal, from int) int {
	for at := from; at < len(lits); at++ {
		if values[lits[at]] != isFalse {
			return at
		}
	}
	for at := 2; at < from; at++ {
		if values[lits[at]] != isFalse {
			return at
		}
	}
	return 0
}
