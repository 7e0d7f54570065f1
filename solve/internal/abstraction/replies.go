package abstraction

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/cegar"
)

// project returns the refinement for a reply that has made core true. It prefers terms,
// unless they take far more new nodes than constants. Those nodes stay in the graph, so
// the same terms are taken when they come up again.
func (s *solver) project(core formula.Lit, level cegar.Level) cegar.Refinement {
	terms := s.equalities.Terms(core, level)
	general, nodes := s.substitute(core, level, terms)
	if len(terms) > 0 && nodes > *freeTermNodes {
		if ground, fewer := s.substitute(core, level, nil); float64(nodes) > *termGrowth*float64(fewer) {
			return ground
		}
	}
	return general
}

// substitute puts terms into a core, and the play's constants for the rest of the reply.
func (s *solver) substitute(core formula.Lit, level cegar.Level, terms []cegar.Term) (r cegar.Refinement, newNodes formula.Var) {
	before := s.Game.Len()
	s.Game.Cofactor(&s.cofactor, s.Game.Graph, level)
	for _, t := range terms {
		s.cofactor.Map(t.Input, t.Signal)
	}
	goal := s.cofactor.Of(core).Not()
	return cegar.Refinement{Goal: goal, Level: level, Reply: s.played(level, false), Terms: terms}, s.Game.Len() - before
}

// furtherReplies is the search for more replies to a first move that is refuted already.
//
// A reply with terms mends one comparison of many, so the next move would mostly fail
// on another. First moves get costly, while replies stay cheap.
type furtherReplies struct {
	// novel has a gate for each reply so far, which says that the next one differs.
	novel []formula.Lit
	// end is the reading of the meter at which level 0 moves again.
	end int64
}

// move lets a level move, or level 0 if there is no further reply. It returns the level
// that has tried.
func (s *solver) move(level cegar.Level) (cegar.Level, formula.Verdict) {
	if f := &s.further; f.novel != nil && level <= 1 {
		if level == 1 && s.Meter.Steps < f.end {
			if verdict := s.solvers[level].MoveWhere(f.novel, f.end); verdict != formula.False {
				return level, verdict
			}
		}
		level, f.novel = 0, nil
	}
	return level, s.solvers[level].Move()
}

// seekFurtherReply asks level 1 for one that changes an input of these terms.
func (s *solver) seekFurtherReply(terms []cegar.Term) {
	f := &s.further
	if f.novel == nil {
		f.end = s.Meter.Steps + *replyShare*s.solvers[0].LastSearch()
	}
	changes := make([]formula.Lit, len(terms))
	for i, t := range terms {
		changes[i] = t.Input.Pos().NotIf(s.Game.Holds(t.Input.Pos()))
	}
	f.novel = append(f.novel, s.Game.Or(changes...))
}
