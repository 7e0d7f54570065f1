package sat

// The trail lists the true literals in the order of their assignment. That is
// mostly the order of their levels too. But a clause that propagates on a far
// earlier level does not undo all the levels between, which would only be redone
// (chronological backtracking, after Nadel and Ryvchin, and Möhle and Biere). Its
// literal stands out of order. It outlives the later levels, and is propagated
// again whenever one of them is undone.

func (s *Solver) level() level { return level(len(s.levelStarts)) }

func (s *Solver) levelOf(l literal) level { return s.origins[l.Var()].level }

// levelOrNext takes an open literal to be on the next level.
func (s *Solver) levelOrNext(l literal) level {
	if s.values[l] == isOpen {
		return s.level() + 1
	}
	return s.levelOf(l)
}

func (s *Solver) openLevel() { s.levelStarts = append(s.levelStarts, int32(len(s.trail))) }

func (s *Solver) decisionOf(at level) literal { return s.trail[s.levelStarts[at-1]] }

// assign makes l true without a reason: as a decision, or on level 0 for good.
func (s *Solver) assign(l literal) { s.assignOn(s.level(), l, noRef) }

func (s *Solver) assignOn(at level, l literal, reason ref) {
	s.values[l], s.values[l.Not()] = isTrue, isFalse
	s.origins[l.Var()] = origin{at, reason}
	s.trail = append(s.trail, l)
}

// assignOutOfOrder puts l on the latest level among the other literals of its reason.
func (s *Solver) assignOutOfOrder(l literal, reason ref) {
	s.assignOn(0, l, reason)
	s.origins[l.Var()].level, _ = s.latestLevel(s.arena.lits(reason))
}

// latestLevel returns the latest level among assigned literals, and how many are on it.
func (s *Solver) latestLevel(lits []literal) (latest level, count int) {
	s.meter.Spend(len(lits))
	for _, l := range lits {
		if at := s.levelOf(l); at > latest {
			latest, count = at, 1
		} else if at == latest {
			count++
		}
	}
	return latest, count
}

// makeWay frees a literal of one level, which a new clause forces on an earlier one.
func (s *Solver) makeWay(from, to level) {
	if from-to > s.farthestJump {
		to = from - 1
	}
	s.backtrack(to)
}

func (s *Solver) backtrack(target level) {
	if target >= s.level() {
		return
	}
	start := int(s.levelStarts[target])
	kept := s.trail[:start]
	for _, l := range s.trail[start:] {
		if s.levelOf(l) <= target {
			kept = append(kept, l)
			continue
		}
		s.values[l], s.values[l.Not()] = isOpen, isOpen
		s.phases.saved[l.Var()] = l
		s.queue.Offer(l.Var())
		if s.schedule.stable {
			s.scores.offer(l.Var())
		}
	}
	s.trail, s.levelStarts, s.propagated = kept, s.levelStarts[:target], min(s.propagated, start)
}
