package positions

import (
	"math/bits"
	"sync/atomic"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/engine"
)

// search plays the variables of a board, in the order of the prefix.
type search struct {
	*view
	board    board
	routine  *engine.Routine
	meter    *effort.Meter
	exchange *exchange

	table   *table
	history history
	// positions counts those that were searched, and hits those that the table knew.
	positions, hits int64
	// decided is the share of the tree before the path, and weight that of the position.
	decided, weight float64

	// turns lists those on the path, while the search is in a team. Another
	// search may have found the outcome of one of them.
	isInTeam   bool
	turns      []turn
	solvedTurn int
	solvedAs   outcome
}

// outcome is what the search of a position has come to. Only in a team, or with a spent
// meter, can that be less than a winner.
type outcome uint8

const (
	proverLoses outcome = iota
	proverWins
	// deferred tells that the player has no winning move, unless it is one that was put off.
	deferred
	// abandoned tells that the meter is spent, or that another worker has solved a turn on the path.
	abandoned
)

func outcomeOf(proverHasWon bool) outcome {
	if proverHasWon {
		return proverWins
	}
	return proverLoses
}

func newSearch(routine *engine.Routine, b board, x *exchange, isShared bool) *search {
	x.start.Do(func() { x.allocate(len(b.shown().order), isShared) })
	return &search{
		view: b.shown(), board: b, routine: routine, meter: routine.Meter, exchange: x,
		table: x.table, history: x.history, weight: 1, solvedTurn: noTurn,
	}
}

// solveRoot reports whether the prover wins.
func (s *search) solveRoot(isInTeam bool) bool {
	s.isInTeam = isInTeam
	defer func() { s.isInTeam = false }()
	return s.solve(0, 0) == proverWins
}

// solve decides the position, in which the variables before order[at] are played. The
// path sums up the moves within that variable's block.
func (s *search) solve(at int, path uint32) outcome {
	if tune.Invariants {
		s.board.check()
	}
	if s.open == 0 {
		return proverWins
	}
	if s.meter.Spent() {
		return abandoned
	}
	s.meter.Spend(30)
	if proverHasWon, isKnown := s.table.find(s.key); isKnown {
		s.hits++
		return outcomeOf(proverHasWon)
	}
	s.positions++
	if s.positions%(*positionsPerPoll) == 0 {
		s.poll()
	}
	if s.solvedTurn != noTurn {
		return abandoned
	}
	first, only := s.board.next(at)
	switch v := s.order[first]; {
	case only != 0:
		result := s.try(only, first, path)
		if result <= proverWins {
			s.table.store(s.key, result == proverWins)
		}
		return result
	case at > 0 && s.depths[s.order[at-1]] == s.depths[v]:
		return s.branch(first, path)
	case s.isInTeam:
		return s.takeTurn(first)
	}
	return s.branch(first, 0)
}

// branch tries the values of order[at].
func (s *search) branch(at int, path uint32) outcome {
	v, decided, weight := s.order[at], s.decided, s.weight
	s.weight /= 2
	l, wanted := s.board.prefer(at), outcomeOf(s.isProvers(v))
	if l == 0 {
		l = s.history.advice(v, path)
	}
	if s.isInTeam {
		l = s.follow(l)
		defer s.choice().Store(0)
	}
	result := s.try(l, at, path)
	if first := result; first != wanted && first != abandoned {
		l = l.Not()
		if first != deferred {
			s.decided += s.weight
		}
		if s.isInTeam {
			s.announce(l)
		}
		result = s.try(l, at, path)
		if first == deferred && result != wanted && result != abandoned {
			result = deferred
		}
	}
	s.decided, s.weight = decided, weight
	if result == wanted {
		s.history.reward(l, path)
	}
	if result <= proverWins {
		s.table.store(s.key, result == proverWins)
	}
	return result
}

func (s *search) try(l formula.Lit, at int, path uint32) (result outcome) {
	met := s.positions + s.hits
	if s.board.play(l) {
		result = s.solve(at+1, extend(path, l))
	}
	s.board.undo()
	// An illegal move says nothing of who wins.
	if s.isInTeam && s.positions+s.hits > met && result == outcomeOf(!s.isProvers(l.Var())) {
		s.noteRefutation()
	}
	return result
}

// history remembers which value of a variable has won of late, after the same moves
// within its block. Bit by bit, that leads to the killer move of a game.
type history []atomic.Int32

func extend(path uint32, l formula.Lit) uint32 { return (path ^ path>>15 + uint32(l)) * 0x9e3779b1 }

func (h history) score(v formula.Var, path uint32) *atomic.Int32 {
	return &h[extend(path, v.Pos())>>bits.LeadingZeros32(uint32(len(h)-1))]
}

func (h history) advice(v formula.Var, path uint32) formula.Lit {
	return v.Pos().NotIf(h.score(v, path).Load() <= 0)
}

func (h history) reward(l formula.Lit, path uint32) {
	score := h.score(l.Var(), path)
	if old := score.Load(); l.Negated() && old > 1-*inertia {
		score.Store(old - 1)
	} else if !l.Negated() && old < *inertia {
		score.Store(old + 1)
	}
}
