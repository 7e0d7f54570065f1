package abstraction

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/cegar"
)

// played returns the literals of a level that the last cofactor has read. The strategy
// needs them, and the other workers need those of a branch.
func (s *solver) played(level cegar.Level, isBranch bool) []formula.Lit {
	if s.history == nil && (s.Worker == nil || !isBranch) {
		return nil
	}
	return s.Game.Played(s.Game.Blocks[level], &s.cofactor)
}

// record keeps a refinement for the strategy and for the other workers.
func (s *solver) record(r cegar.Refinement) {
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
