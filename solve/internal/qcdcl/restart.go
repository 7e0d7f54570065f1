package qcdcl

import (
	"math"
	"math/bits"
)

// restartSchedule is the inner-outer scheme. The distance between restarts
// grows until it passes an outer bound; then it starts over and the bound grows.
type restartSchedule struct {
	inner, outer float64
	conflicts    int
	// lowest is the lowest level of a conflict in a climb, and 0 outside of one.
	lowest level
}

// Dependency learning alternates between two
// styles of deciding. The free style is the paper's, and finds the short proofs
// that ignore the prefix. The guided one suits games: it promotes all variables
// that analysis met, and works towards the best variable by deciding what that
// depends on.

// Each time its restarts have doubled, the search tries a climb: it decides the
// variables in the order of the prefix, and puts off its restart as long as the
// conflicts move towards the root. That refutes a chain of definitions link by
// link, where the usual order would jump about and make the proof exponential.

func (r *restartSchedule) isClimbing() bool { return r.lowest > 0 }

func (r *restartSchedule) count(conflict level) {
	r.conflicts++
	if 0 < conflict && conflict < r.lowest {
		r.conflicts, r.lowest = 0, conflict
	}
}

func (r *restartSchedule) due() bool { return float64(r.conflicts) >= r.inner }

func (s *Solver) restart() {
	r, growth := &s.restarts, *restartGrowth
	r.conflicts = 0
	r.inner *= growth
	if r.inner > r.outer {
		r.inner, r.outer = *firstRestart, r.outer*growth
	}
	s.stats.Restarts++
	r.lowest = 0
	if s.stats.Restarts >= *firstClimb && bits.OnesCount64(uint64(s.stats.Restarts)) == 1 {
		r.lowest = math.MaxInt32
	}
	s.guided = s.config.PrefixOrder || s.stats.Restarts/(*restartsPerStyle)%2 == 1
	s.backtrack(0)
	s.importConstraints()
}
