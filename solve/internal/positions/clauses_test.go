package positions

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// guardedGame unrolls three rounds of a random game. Its state is defined only while the
// game goes on, and some of it in one direction.
func guardedGame(random *rand.Rand) *formula.CNF {
	f := new(formula.CNF)
	fresh := func(q formula.Quantifier) formula.Lit {
		f.MaxVar++
		f.Prefix = f.Prefix.Append(q, f.MaxVar)
		return f.MaxVar.Pos().NotIf(random.IntN(2) == 0)
	}
	pick := func(from ...formula.Lit) formula.Lit { return from[random.IntN(len(from))].NotIf(random.IntN(2) == 0) }
	isOver, state := fresh(formula.Exists), fresh(formula.Exists)
	f.Clauses.Add(isOver.Not())
	for range 3 {
		u, w := fresh(formula.Forall), fresh(formula.Forall)
		move, next, ends := fresh(formula.Exists), fresh(formula.Exists), fresh(formula.Exists)
		a, b := pick(u, w, move), pick(state, w)
		definition := [][]formula.Lit{{next.Not(), a}, {next.Not(), b}, {next, a.Not(), b.Not()}}
		for _, clause := range definition[:2+random.IntN(2)] {
			f.Clauses.Add(append(clause, isOver)...)
		}
		f.Clauses.Add(isOver, ends.Not(), pick(u))
		f.Clauses.Add(isOver, ends.Not(), pick(w, state))
		f.Clauses.Add(isOver, pick(move), pick(u, w))
		f.Clauses.Add(isOver, pick(move), pick(state, next), pick(u, w))
		isOver, state = ends, next.NotIf(random.IntN(2) == 0)
	}
	f.Clauses.Add(isOver, state)
	return f
}

func TestTheStrategiesOfGuardedGamesWin(t *testing.T) {
	var games, won, transposed, blocked int
	sample.Tune(t, "positions.few-variables=0")
	sample.Each(t, 400, func(random *rand.Rand) {
		s, verdict := requireWinningStrategy(t, guardedGame(random))
		games++
		if verdict == formula.True {
			won++
		}
		transposed += int(min(s.search.hits, 1))
		if b := s.board.(*clauseBoard); slices.ContainsFunc(b.order, func(v formula.Var) bool {
			before := len(b.blockers)
			defer b.undo()
			return b.play(v.Pos()) && len(b.blockers) > before
		}) {
			blocked++
		}
	})
	t.Logf("of %d games, %d are true, %d meet a position again, and in %d a move blocks clauses", games, won, transposed, blocked)
	for _, count := range []int{won, games - won, transposed, blocked} {
		require.Greater(t, count, games/25)
	}
}
