package abstraction

import "github.com/qpipe/qpipe/internal/cegar"

// record keeps a refinement that the cofactor has just made, for the strategy and for
// the other workers.
func (s *solver) record(r cegar.Refinement) {
	if s.history != nil || s.Worker != nil && r.IsBranch {
		r.Reply = s.Game.Played(s.Game.Blocks[r.Level], &s.cofactor)
	}
	if !r.IsBranch {
		s.remember(r)
	}
	if s.Worker != nil {
		s.Worker.Export(r)
	}
}

// importRefinements adds those of the other workers. It returns the level that must move
// next, which is an earlier one if they refute that level's move.
func (s *solver) importRefinements(next cegar.Level) cegar.Level {
	before := s.Game.Len()
	s.Worker.Import(func(r cegar.Refinement) {
		if r.IsBranch {
			s.addExpansion(r.Goal, r.Move(s.Game.Blocks[r.Level]), r.Copies)
			s.expanded += s.Game.Len() - before
		} else {
			s.remember(r)
			level := s.levelFor(r.Goal, r.Level-1)
			s.require(level, r.Goal)
			if level < next && !s.Game.Meets(r.Goal) {
				next = level
			}
		}
		before = s.Game.Len()
	})
	return next
}
