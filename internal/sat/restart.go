package sat

// The search alternates between two modes, after Oh and Biere. The focused one
// orders variables by move-to-front and restarts whenever glue rises, which
// suits refutations. The stable one uses scores and rare restarts, which suits
// models. Each call starts focused, as that mode is cheaper per assignment.
type schedule struct {
	stable        bool
	stretch       int64
	nextSwitch    int64
	lastRestart   int64
	nextReduction int64
	reductions    int64

	recentGlue, usualGlue float64
	observed              float64
	// luby is the current term of Luby's sequence, in Knuth's doubling form.
	lubyIndex, luby int64
}

func newSchedule() schedule { return schedule{nextReduction: *reductionInterval} }

func (c *schedule) observe(glue int) {
	c.observed++
	c.recentGlue += (float64(glue) - c.recentGlue) / min(c.observed, *recentWindow)
	c.usualGlue += (float64(glue) - c.usualGlue) / min(c.observed, *usualWindow)
}

func (s *Solver) startCall() {
	s.pace.conflictsBefore, s.peers.nextPoll = s.Conflicts, s.Conflicts+*conflictsPerPoll
	if s.schedule.stable {
		s.switchMode()
	}
	s.schedule.stretch, s.schedule.nextSwitch = *firstStretch, s.Conflicts+*firstStretch
}

func (s *Solver) switchMode() {
	c := &s.schedule
	s.restart()
	c.stable = !c.stable
	c.lubyIndex, c.luby = 1, 1
	if c.stable {
		c.stretch *= 2
		c.nextSwitch = s.Conflicts + c.stretch
	} else {
		c.nextSwitch = s.Conflicts + c.stretch/(*stablePerFocused)
	}
	s.phases.bestLength = 0
	clear(s.phases.best)
	for v := variable(1); c.stable && int(v) < len(s.origins); v++ {
		s.scores.offer(v)
	}
}

func (s *Solver) restartIsDue() bool {
	c := &s.schedule
	if c.stable {
		return s.Conflicts-c.lastRestart >= c.luby*(*stableRestartUnit)
	}
	return s.Conflicts-c.lastRestart >= *minRestartGap && c.recentGlue > *restartMargin*c.usualGlue
}

func (s *Solver) restart() {
	c := &s.schedule
	c.lastRestart = s.Conflicts
	if c.lubyIndex&-c.lubyIndex == c.luby {
		c.lubyIndex, c.luby = c.lubyIndex+1, 1
	} else {
		c.luby *= 2
	}
	s.backtrack(level(len(s.assumed)))
}
