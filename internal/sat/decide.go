package sat

// phases says which value a decision tries.
type phases struct {
	saved []literal
	// best is the longest trail without a conflict in this stable stretch.
	// Returning to it finds models sooner.
	best       []literal
	bestLength int
}

func (s *Solver) rememberBestPhases() {
	if length := int(s.levelStarts[s.level()-1]); s.schedule.stable && length > s.phases.bestLength {
		s.phases.bestLength = length
		s.meter.Spend(length / 4)
		for _, l := range s.trail[:length] {
			s.phases.best[l.Var()] = l
		}
	}
}

// decide follows the queue in the stable mode too, once no scored variable is open.
func (s *Solver) decide() {
	var v variable
	for v == 0 || s.values[v.Pos()] != isOpen || s.roles[v] == eliminated {
		if s.schedule.stable && len(s.scores.heap) > 0 {
			v = s.scores.take()
			s.meter.Spend(12)
		} else {
			v = s.queue.Take()
			s.meter.Spend(1)
		}
	}
	l := s.phases.saved[v]
	if s.schedule.stable && s.phases.best[v] != 0 {
		l = s.phases.best[v]
	}
	s.openLevel()
	s.assign(l)
}

// promote moves the variables of a conflict forward in the current order.
func (s *Solver) promote(vars []variable) {
	s.meter.Spend(8 * len(vars))
	if s.schedule.stable {
		s.scores.raise(vars)
	} else {
		s.queue.Promote(vars)
	}
}
