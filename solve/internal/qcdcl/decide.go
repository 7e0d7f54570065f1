package qcdcl

// decide opens a level. It reports false if all variables have values.
//
// A pure literal comes first. It has no reason that analysis could use, so it
// counts as a decision, though one that need not wait for its dependencies.
func (s *Solver) decide() bool {
	var l literal
	if s.restarts.isClimbing() {
		l = s.nextInPrefix()
	} else {
		l = s.nextPure()
		if l == 0 {
			l = s.phase[s.nextVariable()]
		}
	}
	if l.Var() == 0 {
		return false
	}
	s.stats.Decisions++
	s.levelStarts = append(s.levelStarts, len(s.trail))
	s.assign(l, noRef)
	return true
}

// nextInPrefix returns the phase of the first open variable, or 0. All decisions
// so far must have been its own.
func (s *Solver) nextInPrefix() literal {
	v := variable(1)
	if s.level() > 0 {
		v = s.trail[s.levelStarts[s.level()-1]].Var()
	}
	for ; int(v) < len(s.phase); v++ {
		if !s.isAssigned(v) {
			return s.phase[v]
		}
	}
	return 0
}

// nextVariable returns the best variable whose dependencies are assigned.
func (s *Solver) nextVariable() variable {
	s.wakeParked()
	for v := s.queue.Take(); v != 0; v = s.queue.Take() {
		if s.isAssigned(v) || s.dependencies.parked[v] {
			continue
		}
		outer := s.openDependency(v)
		if outer == 0 {
			return v
		}
		s.dependencies.park(v, outer)
		if s.guided {
			for ; outer != 0; outer = s.openDependency(v) {
				v = outer
			}
			return v
		}
	}
	return 0
}
