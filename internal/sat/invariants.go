package sat

import (
	"slices"

	"github.com/qpipe/qpipe/internal/base/tune"
)

// checkState asserts what propagation and analysis rely on.
func (s *Solver) checkState() {
	for _, l := range s.trail {
		o := s.origins[l.Var()]
		tune.Assert(s.Holds(l) && s.values[l.Not()] == isFalse, "each literal of the trail is true")
		tune.Assert(o.level <= s.level() && s.roles[l.Var()] != eliminated, "the trail has only open levels, and no eliminated variable")
		if o.reason == noRef {
			tune.Assert(o.level == 0 || s.decisionOf(o.level) == l, "a literal without a reason is fixed or a decision")
			continue
		}
		tune.Assert(slices.Contains(s.arena.lits(o.reason), l), "a reason holds the literal that it forces")
		for _, other := range s.arena.lits(o.reason) {
			tune.Assert(other == l || s.values[other] == isFalse && s.levelOf(other) <= o.level, "the rest of a reason is false, and on no later level")
		}
	}
	unwatched := 0
	for r := range s.arena.from(firstOffset) {
		unwatched += 2
		for _, l := range s.arena.lits(r) {
			tune.Assert(s.roles[l.Var()] != eliminated, "an eliminated variable is in no clause")
		}
	}
	for l, watchers := range s.watches {
		unwatched -= len(watchers)
		for _, w := range watchers {
			tune.Assert(slices.Contains(s.arena.lits(w.ref)[:2], literal(l)), "a clause watches its first two literals")
		}
	}
	tune.Assert(unwatched == 0, "each clause has two watchers")
}

func (s *Solver) checkModel() {
	for r := range s.arena.from(firstOffset) {
		tune.Assert(slices.ContainsFunc(s.arena.lits(r), s.Holds), "a model satisfies each clause")
	}
	for _, r := range s.eliminations.records {
		tune.Assert(s.satisfiesAll(r.clauses), "a model satisfies the clauses of the eliminated variables")
	}
	for _, l := range s.assumed {
		tune.Assert(s.Holds(l), "a model satisfies the assumptions")
	}
}
