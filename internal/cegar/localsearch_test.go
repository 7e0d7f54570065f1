package cegar

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

const moveSize, replySize = 6, 5

// twoBlocks returns a circuit in which the first player needs several tries. It is a
// disjunction of small terms, some of which read earlier ones.
func twoBlocks(random *rand.Rand) *formula.Circuit {
	c := &formula.Circuit{Header: formula.Header{MaxVar: moveSize + replySize}}
	first := formula.Quantifier(random.IntN(2))
	c.Prefix = c.Prefix.Append(first, 1, 2, 3, 4, 5, 6).Append(first.Opponent(), 7, 8, 9, 10, 11)
	among := func(from, count formula.Var) formula.Lit {
		return (from + formula.Var(random.IntN(int(count)))).Pos().NotIf(random.IntN(2) == 0)
	}
	add := func(op formula.Op, inputs ...formula.Lit) formula.Lit {
		c.MaxVar++
		c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: op, Inputs: inputs})
		return c.MaxVar.Pos()
	}
	terms := make([]formula.Lit, 10+random.IntN(12))
	for i := range terms {
		terms[i] = add(formula.And, among(1, moveSize), among(moveSize+1, replySize), among(moveSize+1, replySize), among(1, c.MaxVar))
	}
	c.Output = add(formula.Or, terms...).NotIf(first == formula.Forall)
	return logic.Cofactor(c).(*formula.Circuit)
}

func loadGame(f formula.Formula) *Game {
	game := newGame(effort.Watch(context.Background()), f.Head())
	(&loader{Game: game, matrix: f}).run()
	return game
}

func TestLocalSearchAgreesWithBruteForce(t *testing.T) {
	sample.Frantic(t, "walk")
	var games, walks, wins int
	sample.Each(t, 500, func(random *rand.Rand) {
		f := twoBlocks(random)
		search := NewExpansion(loadGame(f), true)
		outcome := search.Play()
		sample.RequireAnswer(t, f, outcome.Verdict, outcome.Winning)
		fs, err := search.Strategy(outcome.Verdict)
		require.NoError(t, err)
		require.True(t, brute.Wins(f, fs.Closed(f).Export(f)), "%v", sample.Text{Formula: f})
		games++
		if local := search.root.local; local != nil && local.walk != nil && local.walk.flips > 0 {
			walks++
			if local.hasMoved {
				wins++
			}
		}
	})
	t.Log(games, "games,", walks, "with a walk,", wins, "won by its move")
	assert.Greater(t, 3*walks, games)
	assert.Greater(t, 20*wins, games)
}

func TestFlipsAgreeWithSimulation(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		game := loadGame(sample.Circuit(random))
		inputs := slices.Concat(game.Blocks...)
		f := newFlipper(game.Graph.Graph, game.Flatten(game.Goal), inputs)
		plays, want := make(logic.Simulation, f.Len()), make(logic.Simulation, game.Len())
		for i, v := range inputs {
			want[v] = random.Uint64()
			plays[i+1] = want[v]
		}
		plays.Run(f.Graph)
		for i, v := range inputs {
			if f.flip(plays, formula.Var(i+1)); random.IntN(2) == 0 {
				f.undo()
			} else {
				f.keep()
				want[v] = ^want[v]
			}
			want.Run(game.Graph.Graph)
			require.Equal(t, want.Of(game.Goal), plays.Of(f.goal))
		}
	})
}

func TestAShortReplyKeepsOnlyWhatBeatsTheMove(t *testing.T) {
	// The move covers the reply if it has a 1 wherever the reply does.
	g := logic.New(logic.WideAnds, 6)
	g.Meter = effort.Watch(t.Context())
	covers := g.And(g.Or(formula.Var(1).Pos(), formula.Var(4).Neg()), g.Or(formula.Var(2).Pos(), formula.Var(5).Neg()), g.Or(formula.Var(3).Pos(), formula.Var(6).Neg()))
	s := newShortener(newFlipper(g, covers, []formula.Var{1, 2, 3, 4, 5, 6}), 3)
	assert.Equal(t, []bool{false, true, false}, s.shorten([]bool{true, false, true}, []bool{true, true, true}, rand.New(rand.NewPCG(0, 0))))
}
