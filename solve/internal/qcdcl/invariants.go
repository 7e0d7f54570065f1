package qcdcl

import (
	"slices"

	"github.com/qpipe/qpipe/internal/base/tune"
)

// checkState asserts what propagation and analysis rely on.
func (s *Solver) checkState() {
	for at, l := range s.trail {
		o := s.origins[l.Var()]
		tune.Assert(s.status[l]&assigned == isTrue && s.status[l.Not()]&assigned == isFalse, "each literal of the trail is true")
		tune.Assert(at == 0 || s.levelOf(s.trail[at-1]) <= o.level, "the levels of the trail ascend")
		tune.Assert(!s.fixed[l.Var()] || o.level == 0, "a fixed variable is on level 0")
		if o.reason == noRef {
			tune.Assert(at < s.assumptions || o.level > 0 && s.levelStarts[o.level-1] == at, "a literal without a reason is an assumption or a decision")
			continue
		}
		lits := s.arena.lits(o.reason)
		tune.Assert(o.reason.owner() == s.playerOf(l) && slices.Contains(lits, l), "a reason forces one of its primary literals")
		for _, other := range lits {
			isFalseBefore := s.status[other]&isFalse != 0 && s.levelOf(other) <= o.level
			tune.Assert(other == l || s.playerOf(other) != s.playerOf(l) || isFalseBefore, "the other primary literals of a reason are false")
		}
	}
	for owner, d := range s.databases {
		for _, r := range d.refs {
			watched := s.arena.lits(r)[:2]
			tune.Assert(r.owner() == player(owner), "a database holds one player's constraints")
			tune.Assert(s.playerOf(watched[0]) == r.owner() || s.playerOf(watched[1]) == r.owner(), "a constraint watches a primary literal")
			for _, l := range watched {
				tune.Assert(slices.ContainsFunc(s.watches[l], func(w watcher) bool { return w.ref == r }), "a constraint watches its first two literals")
			}
		}
	}
	for inner, outers := range s.dependencies.of {
		for _, outer := range outers {
			tune.Assert(int(outer) < inner && s.playerOf(outer.Pos()) != s.playerOf(variable(inner).Pos()), "a variable depends on earlier ones of the opponent")
		}
	}
}
