package solve

import (
	"fmt"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/generate"
	"github.com/qpipe/qpipe/internal/sample"
)

// eachSearchMode runs a check on small and mid-sized formulas in each mode.
func eachSearchMode(t *testing.T, seeds int, check func(*testing.T, formula.Formula, Options)) {
	t.Parallel()
	for _, mode := range modes() {
		if mode.Engine != "" {
			continue
		}
		t.Run(fmt.Sprint(mode), func(t *testing.T) {
			sample.Each(t, seeds, func(random *rand.Rand) {
				for range 4 {
					check(t, sample.Small(random), mode)
				}
				check(t, sample.MidSized(random), mode)
			})
			for n := 1; n <= 4; n++ {
				check(t, generate.CR(n), mode)
				check(t, generate.QParity(n), mode)
				check(t, generate.Phi(n), mode)
			}
		})
	}
}

func requireStrategy(t *testing.T, f formula.Formula, mode Options) {
	t.Helper()
	mode.Strategy = true
	result := mustSolve(t, f, mode)
	require.Equal(t, result.Verdict, result.Strategy.Verdict)
	require.NoError(t, certify.Check(t.Context(), f, result.Strategy, certify.Options{}), "%v", sample.Text{Formula: f})
}

func TestTheSearchGivesWinningStrategies(t *testing.T) { eachSearchMode(t, 60, requireStrategy) }

// Sparse clauses under many blocks are blocked often, and on all levels.
func TestStrategiesRepairBlockedClauses(t *testing.T) {
	t.Parallel()
	sample.Each(t, 600, func(random *rand.Rand) {
		vars := 12 + random.IntN(30)
		f := generate.RandomCNF(random, generate.Shape{Vars: vars, Blocks: 2 + random.IntN(9), Size: 2*vars + random.IntN(2*vars), Width: 4})
		if random.IntN(2) == 0 {
			f = sample.MidSizedCNF(random)
		}
		requireStrategy(t, f, Options{Dependencies: Standard, QBCE: QBCEDynamic, frantic: random.IntN(2) == 0})
	})
}

func TestCertifiableNamesWhatItLeavesOut(t *testing.T) {
	asked := Options{Dependencies: Standard, QBCE: QBCEDynamic}
	nearest, leftOut := asked.Certifiable()
	assert.Equal(t, asked, nearest)
	assert.Empty(t, leftOut)

	asked.Strategy = true
	nearest, leftOut = asked.Certifiable()
	assert.Equal(t, "qcdcl (dependencies trivial, qbce dynamic)", nearest.String())
	assert.Equal(t, []string{"the standard dependency scheme"}, leftOut)

	nearest, leftOut = Options{QBCE: QBCEDynamic, Proof: io.Discard}.Certifiable()
	assert.Equal(t, "qcdcl (dependencies trivial, qbce off)", nearest.String())
	assert.Equal(t, []string{"QBCE"}, leftOut)
}
