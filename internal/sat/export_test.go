package sat

// BeFrantic lets the trail get out of order at once, and makes a round of
// simplification due every few conflicts.
func (s *Solver) BeFrantic(farthestJump int) {
	s.farthestJump, s.pace = level(farthestJump), pace{interval: 1}
}

// Grant gives the next round of simplification as many steps as a long search would.
func (s *Solver) Grant() { s.pace.credit += 1 << 24 }

// Eliminated counts the variables that the search does without.
func (s *Solver) Eliminated() int { return s.eliminations.count }
