package logic_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// game is "forall 1 2 3 exists 4".
func game() *formula.CNF {
	return &formula.CNF{Header: formula.Header{MaxVar: 4, Prefix: formula.Prefix{}.Append(formula.Forall, 1, 2, 3).Append(formula.Exists, 4)}}
}

func TestGatesAgreeWithTruthTablesAndSurviveExport(t *testing.T) {
	sample.Each(t, 300, func(random *rand.Rand) {
		fs := logic.NewFunctions(formula.Exists, 4)
		g := fs.Graph
		signals, tables := []formula.Lit{logic.False, formula.Var(1).Pos(), formula.Var(2).Pos(), formula.Var(3).Pos()}, []uint8{0, 0xaa, 0xcc, 0xf0}
		pick := func() (formula.Lit, uint8) {
			i, mask := random.IntN(len(signals)), -uint8(random.IntN(2))
			return signals[i].NotIf(mask != 0), tables[i] ^ mask
		}
		for range 1 + random.IntN(60) {
			a, x := pick()
			b, y := pick()
			c, z := pick()
			op := formula.Op(random.IntN(4))
			signals = append(signals, g.Gate(op, []formula.Lit{a, b, c}...))
			tables = append(tables, [...]uint8{formula.And: x & y & z, formula.Or: x | y | z, formula.Xor: x ^ y, formula.Ite: x&y | ^x&z}[op])
		}
		fs.Of[4] = signals[len(signals)-1]
		s := fs.Export(game())
		for row := range 8 {
			answer := s.Answer(map[string]bool{"1": row&1 != 0, "2": row&2 != 0, "3": row&4 != 0})
			require.Equal(t, tables[len(tables)-1]>>row&1 == 1, answer["4"])
		}
		again, err := logic.Import(s, game())
		require.NoError(t, err)
		require.Len(t, again.Export(game()).Gates, len(s.Gates))
	})
}

func TestExportHasNoDeadOrDoubledGate(t *testing.T) {
	fs := logic.NewFunctions(formula.Exists, 4)
	g := fs.Graph
	g.Xor(formula.Var(1).Pos(), formula.Var(3).Pos())
	fs.Of[4] = g.Or(g.And(formula.Var(1).Pos(), formula.Var(2).Pos()), g.And(formula.Var(2).Pos(), formula.Var(1).Pos()))
	assert.Equal(t, [][2]formula.Signal{{2, 4}}, fs.Export(game()).Gates)
}

func TestImportRefusesTheWrongPlayersNames(t *testing.T) {
	_, err := logic.Import(&formula.Strategy{Verdict: formula.True, Inputs: []string{"4"}}, game())
	require.ErrorContains(t, err, "input 4 is no forall variable")
	_, err = logic.Import(&formula.Strategy{Verdict: formula.True, Outputs: []formula.Function{{Name: "1"}}}, game())
	require.ErrorContains(t, err, "output 1 is no exists variable")
}
