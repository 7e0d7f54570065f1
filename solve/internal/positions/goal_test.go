package positions

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// makerBreaker has five turns on eight squares. The first player wants all of some random set.
func makerBreaker(random *rand.Rand) *formula.Circuit {
	const bits, turns = 3, 5
	b, head := logic.NewNetlist(bits*turns), formula.Header{}
	bit := func(turn, i int) formula.Lit { return formula.Var(turn*bits + i + 1).Pos() }
	var rules, sets []formula.Lit
	var owns [1 << bits]formula.Lit
	for turn := range turns {
		player := [...]formula.Quantifier{formula.Exists, formula.Forall}[turn%2]
		head.Prefix = head.Prefix.Append(player, bit(turn, 0).Var(), bit(turn, 1).Var(), bit(turn, 2).Var())
		if player == formula.Forall {
			continue
		}
		for square := range owns {
			isTaken := b.Add(0, formula.And, bit(turn, 0).NotIf(square&1 == 0), bit(turn, 1).NotIf(square&2 == 0), bit(turn, 2).NotIf(square&4 == 0))
			owns[square] = b.Add(0, formula.Or, owns[square], isTaken)
		}
		for earlier := 1; earlier < turn; earlier += 2 {
			differs := func(i int) formula.Lit { return b.Add(0, formula.Xor, bit(turn, i), bit(earlier, i)) }
			rules = append(rules, b.Add(0, formula.Or, differs(0), differs(1), differs(2)))
		}
	}
	for range 4 + random.IntN(16) {
		squares := random.Perm(len(owns))
		sets = append(sets, b.Add(0, formula.And, owns[squares[0]], owns[squares[1]], owns[squares[min(1+random.IntN(12), 2)]]))
	}
	return b.Circuit(head, b.Add(0, formula.And, append(rules, b.Add(0, formula.Or, sets...))...))
}

func TestTheStrategiesOfGamesWithAGoalWin(t *testing.T) {
	// The goal must stay in one piece, and elimination alone would decide so small a game.
	sample.Tune(t, "diagrams.distributed-height=1000", "diagrams.step-nodes=1", "diagrams.inner-step-nodes=1", "diagrams.patience=1", "positions.first-collection=300")
	var games, won, joined int
	sample.Each(t, 200, func(random *rand.Rand) {
		s, verdict := requireWinningStrategy(t, makerBreaker(random))
		games++
		if verdict == formula.True {
			won++
		}
		if g := s.board.(*diagramBoard).goal; len(g.joiners) > 0 && s.search.positions > 0 {
			joined++
		}
	})
	t.Logf("of %d games, %d are true, and in %d conjuncts join the goal", games, won, joined)
	for _, count := range []int{won, games - won, joined} {
		require.Greater(t, count, games/10)
	}
}
