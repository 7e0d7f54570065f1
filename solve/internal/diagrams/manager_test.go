package diagrams

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func managerWith(t *testing.T, vars int) *Manager {
	m := NewManager(effort.Allow(t.Context(), effort.Unlimited))
	for level := range vars {
		m.NewVar(Level(level))
	}
	m.Allow(math.MaxInt)
	return m
}

func tableOf(m *Manager, f Ref, columns logic.Simulation) uint64 {
	if f <= True {
		return -uint64(f)
	}
	low, high := m.Branches(f)
	column := columns[m.Top(f)]
	return column&tableOf(m, high, columns) | ^column&tableOf(m, low, columns)
}

func TestDiagramsAreCanonicalAndAgreeWithTruthTables(t *testing.T) {
	vars, columns := []formula.Var{1, 2, 3, 4, 5, 6}, make(logic.Simulation, 7)
	columns.Enumerate(vars)
	withTrue := func(table uint64, v formula.Var) uint64 { return table&columns[v] | table&columns[v]>>(1<<(v-1)) }
	withFalse := func(table uint64, v formula.Var) uint64 { return table&^columns[v] | table&^columns[v]<<(1<<(v-1)) }
	sample.Each(t, 300, func(random *rand.Rand) {
		m := managerWith(t, len(vars))
		refs, tables := []Ref{False}, []uint64(slices.Clone(columns))
		for _, v := range vars {
			refs = append(refs, m.Lit(v.Pos()))
		}
		for range 60 {
			i, j, k, v := random.IntN(len(refs)), random.IntN(len(refs)), random.IntN(len(refs)), vars[random.IntN(len(vars))]
			switch random.IntN(12) {
			case 0:
				m.Sift(refs, effort.Unlimited)
			case 1:
				m.Compact(refs)
			case 2:
				refs, tables = append(refs, m.Cofactor(refs[i].Not(), v.Neg())), append(tables, withFalse(^tables[i], v))
			case 3:
				both := tables[i] &^ tables[j]
				refs, tables = append(refs, m.AndExists(refs[i], refs[j].Not(), v)), append(tables, withTrue(both, v)|withFalse(both, v))
			default:
				refs, tables = append(refs, m.Ite(refs[i], refs[j].Not(), refs[k])), append(tables, tables[i]&^tables[j]|^tables[i]&tables[k])
			}
		}
		for i, f := range refs {
			require.Equal(t, tables[i], tableOf(m, f, columns))
			require.Equal(t, refs[slices.Index(tables, tables[i])], f)
		}
	})
}

func equality(m *Manager, bits formula.Var) Ref {
	equal := True
	for v := formula.Var(1); v <= bits; v++ {
		equal = m.And(equal, m.Ite(m.Lit(v.Pos()), m.Lit((v+bits).Pos()), m.Lit((v+bits).Neg())))
	}
	return equal
}

func TestSiftingInterleavesTwoWords(t *testing.T) {
	m := managerWith(t, 16)
	equal := equality(m, 8)
	require.Greater(t, m.Size(equal), 500)
	m.Collect([]Ref{equal})
	m.Sift([]Ref{equal}, effort.Unlimited)
	assert.Equal(t, 3*8-1, m.Size(equal))
}

func TestAnOperationFailsWithoutRoom(t *testing.T) {
	m := managerWith(t, 16)
	m.Allow(100)
	equality(m, 8)
	assert.True(t, m.Failed())
}
