package sat

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Peers are other solvers that work on the same problem.
type Peers interface {
	// Export offers them a learned clause, which it must copy.
	Export(clause []formula.Lit, glue int)
	// HasImports reports whether they have published clauses. That ends a call with an unknown
	// verdict, so that its caller can add them. The next call goes on where that one was.
	HasImports() bool
}

// peering says when the solver next asks its peers.
type peering struct {
	Peers
	nextPoll int64
	// pauseAt, unless it is 0, interrupts the call at so many steps on the meter.
	pauseAt       int64
	isInterrupted bool
}

// Join makes the solver one of several.
func (s *Solver) Join(peers Peers) { s.peers.Peers = peers }

func (s *Solver) isInterrupted() bool {
	p := &s.peers
	if p.pauseAt != 0 && s.meter.Steps >= p.pauseAt {
		p.isInterrupted = true
		return true
	}
	if p.Peers == nil || s.Conflicts < p.nextPoll {
		return false
	}
	p.nextPoll, p.isInterrupted = s.Conflicts+*conflictsPerPoll, p.HasImports()
	return p.isInterrupted
}

// Suggest adds a clause as if it were learned, unless it names an eliminated variable.
// It may rule out models, but must leave one wherever the caller needs it.
func (s *Solver) Suggest(clause []formula.Lit, glue int) {
	if !slices.ContainsFunc(clause, func(l literal) bool { return s.roles[l.Var()] == eliminated }) {
		s.retractModel()
		s.addWithGlue(clause, glue)
	}
}

// Randomize makes the next call decide some variables first, with random values.
func (s *Solver) Randomize(random *rand.Rand, vars []formula.Var) {
	s.retractModel()
	s.backtrack(0)
	for _, v := range vars {
		s.phases.saved[v] = v.Pos().NotIf(random.IntN(2) == 0)
		s.queue.Promote([]variable{v})
	}
}
