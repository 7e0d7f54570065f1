package positions

import (
	"sync"
	"sync/atomic"

	"github.com/qpipe/qpipe/formula"
)

// exchange lets the workers of a team divide the game among them, after Weill's ABDADA.
// All start at the root, and have their table and their history in common. Where a
// player seems to lose, a worker puts off the moves that another is busy with.
type exchange struct {
	start sync.Once
	// root is the end of the elimination. A clone of it spares a worker that work.
	root    atomic.Pointer[eliminated]
	table   *table
	history history
	// visitors counts the workers in each turn, by its key.
	visitors []atomic.Int32
	// choices tell which value a worker is trying in a position, next to a part of its key.
	choices []atomic.Uint64
}

func (x *exchange) allocate(variables int, isShared bool) {
	x.table, x.history = newTable(), make(history, 2<<min(variables, *historyBits))
	if isShared {
		x.visitors, x.choices = make([]atomic.Int32, 2<<min(variables, 15)), make([]atomic.Uint64, 2<<min(variables, 15))
	}
}

// turn is one player's search for a move: the variables of a block in a position.
type turn struct {
	key key
	// mayDefer tells that the player seems to lose, so that all moves must be tried anyway.
	mayDefer, isSecondPass bool
}

// takeTurn is branch at the first variable of a block, in a team.
func (s *search) takeTurn(first int) outcome {
	visitors, asker := &s.exchange.visitors[s.key[0]%uint64(len(s.exchange.visitors))], len(s.turns)-1
	if asker >= 0 && s.turns[asker].mayDefer && visitors.Load() > 0 {
		return deferred
	}
	visitors.Add(1)
	defer visitors.Add(-1)
	s.turns = append(s.turns, turn{key: s.key})
	result := s.branch(first, 0)
	if own := &s.turns[asker+1]; result == deferred {
		own.mayDefer, own.isSecondPass = false, true
		result = s.branch(first, 0)
	}
	s.turns = s.turns[:asker+1]
	if result == abandoned && s.solvedTurn == len(s.turns) {
		result, s.solvedTurn = s.solvedAs, noTurn
	}
	return result
}

// noteRefutation notes that a move of the latest turn has lost.
func (s *search) noteRefutation() {
	if last := len(s.turns) - 1; last >= 0 {
		s.turns[last].mayDefer = !s.turns[last].isSecondPass
	}
}

const noTurn = -1

// poll finds the first turn on the path that another search has solved.
func (s *search) poll() {
	s.meter.Spend(20 * len(s.turns))
	for at, t := range s.turns {
		if proverWins, isKnown := s.table.find(t.key); isKnown {
			s.solvedTurn, s.solvedAs = at, outcomeOf(proverWins)
			return
		}
	}
}

func (s *search) choice() *atomic.Uint64 {
	return &s.exchange.choices[s.key[0]%uint64(len(s.exchange.choices))]
}

func (s *search) announce(l formula.Lit) { s.choice().Store(s.key[1]&^1 | uint64(l&1)) }

// follow returns the value to try first. As one move may be enough, that is the one
// that another search is trying.
func (s *search) follow(advice formula.Lit) formula.Lit {
	if sign := s.choice().Load(); sign|1 == s.key[1]|1 {
		advice = advice.Var().Pos().NotIf(sign&1 == 1)
	}
	s.announce(advice)
	return advice
}
