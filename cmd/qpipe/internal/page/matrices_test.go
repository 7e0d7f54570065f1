package page

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestMatricesHoldTheRelations(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		f := instance.RandomCNF(random, instance.Shape{Vars: 40, Blocks: 2 + random.IntN(5), Size: 10 + random.IntN(50), Width: 3})
		var schemes []Scheme
		for _, rule := range []depscheme.Rule{depscheme.AnyPolarity, depscheme.Reflexive, depscheme.TautologyFree, depscheme.UniversalPure} {
			schemes = append(schemes, Scheme{Relation: depscheme.NewPaths(f, rule, depscheme.Options{})})
		}
		m, err := newMatrices(t.Context(), f.Prefix, schemes)
		require.NoError(t, err)
		rowBits, cells := 8*len(newBitset(len(m.columns))), 0
		for s, scheme := range schemes {
			for r, row := range m.rows {
				for c, column := range m.columns {
					for _, u := range row.Vars {
						for _, y := range column.Vars {
							cells++
							require.True(t, bitset(m.cells).has((s*len(m.rows)+r)*rowBits+c) == (scheme.Depends(u, y) || scheme.Depends(y, u)))
						}
					}
				}
			}
		}
		require.Equal(t, len(schemes)*f.Prefix.Count(formula.Forall)*f.Prefix.Count(formula.Exists), cells)
	})
}
