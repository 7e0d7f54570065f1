package abstraction

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/cegar"
)

// export tells the other workers of a refinement that the cofactor has just made.
func (s *solver) export(r cegar.Refinement) {
	if s.Worker == nil {
		return
	}
	if s.history != nil || r.IsBranch {
		r.Reply = s.Game.Played(s.Game.Blocks[r.Level], &s.cofactor)
	}
	s.Worker.Export(r)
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
			if s.history != nil {
				s.history.recall(r, s.Game.Blocks[r.Level][0])
			}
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

// recall adds another worker's refinement to the decision lists. A block's variables count from first.
func (h *history) recall(r cegar.Refinement, first formula.Var) {
	h.conditions[r.Level] = append(h.conditions[r.Level], r.Goal.Not())
	h.lists[r.Level].Open()
	for _, l := range r.Reply {
		h.lists[r.Level].Set(int(l.Var()-first), !l.Negated())
	}
}
