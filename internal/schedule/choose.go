package schedule

// choose returns the task that has the next turn, if any can take one. Where a thread
// would stay idle, it lowers the bar for spare tasks until one begins.
func (p *pool) choose() *Task {
	if t := p.root.returning(); t != nil {
		return t
	}
	const mostExcess = 1024
	for excess := 1; excess <= mostExcess; excess *= 2 {
		if t := p.root.earliest(float64(excess * p.limits.Threads)); t != nil {
			return t
		}
	}
	return nil
}

// returning finds a task that was dropped, or whose nested schedule has no more turns.
// It goes first whatever its clock says, as it has memory to free or a result to pass on.
func (s *Schedule) returning() *Task {
	for _, t := range s.tasks {
		switch {
		case t.isBusy:
		case t.nested == nil:
			if t.ctx.Err() != nil {
				return t
			}
		case t.nested.hasTurns():
			if inner := t.nested.returning(); inner != nil {
				return inner
			}
		case t.nested.busy == 0:
			return t
		}
	}
	return nil
}

// earliest follows the earliest clocks down to a task that can take a turn. The
// schedule is entitled to so many threads, which its tasks divide by their shares.
func (s *Schedule) earliest(threads float64) *Task {
	var shares, clock float64
	for _, t := range s.tasks {
		if t.hasBegun && !t.isSpare {
			shares += t.share
		}
	}
	var next *Task
	for _, t := range s.tasks {
		if t.isSpare || next != nil && t.clock >= clock {
			continue
		}
		if found := t.runnable(threads * t.share / max(shares, t.share)); found != nil {
			next, clock = found, t.clock
		}
	}
	if next == nil {
		return s.spare(threads)
	}
	return next
}

// runnable returns t or one of its nested tasks, if that can take a turn.
func (t *Task) runnable(threads float64) *Task {
	switch {
	case t.isBusy, t.isReady != nil && !t.isReady():
		return nil
	case t.nested == nil:
		return t
	case t.nested.hasTurns():
		return t.nested.earliest(threads)
	}
	return nil
}

// spare returns the oldest spare task that can take a turn.
func (s *Schedule) spare(threads float64) *Task {
	begun := 0.0
	for _, t := range s.tasks {
		if t.hasBegun {
			begun++
		}
		if t.isSpare && (t.hasBegun || threads >= begun+0.5) && t.runnable(1) == t && (t.hasBegun || s.hasRoomBeside(s.tasks[0])) {
			return t
		}
	}
	return nil
}
