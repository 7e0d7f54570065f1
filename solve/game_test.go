package solve

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestTheOtherEnginesGiveWinningStrategies(t *testing.T) {
	eachMode(t, func(t *testing.T, options Options) {
		if options.Engine.Can(Modes) || options.Engine == Functions || options.VerdictOnly {
			return
		}
		options.Strategy = true
		requireWinning := func(t *testing.T, f formula.Formula) {
			result := mustSolve(t, f, options)
			require.Equal(t, result.Verdict, result.Strategy.Verdict)
			require.NoError(t, certify.Check(t.Context(), f, result.Strategy, certify.Options{}), "%v", sample.Text{Formula: f})
		}
		small, larger, count := 3000, sample.MidSized, 500
		if usesDiagrams(options) {
			// Random clauses have large diagrams.
			small, larger, count = 1500, sample.Modest, 40
		}
		sample.Each(t, small, func(random *rand.Rand) { requireWinning(t, sample.Small(random)) })
		sample.Each(t, count, func(random *rand.Rand) { requireWinning(t, larger(random)) })
		for n := 1; n <= 5; n++ {
			requireWinning(t, instance.CR(n))
			requireWinning(t, instance.QParity(n))
			requireWinning(t, instance.Phi(n))
		}
	})
}

func TestAStrategyNeedsItsOptionAndAVerdict(t *testing.T) {
	for _, options := range []Options{{Engine: Abstraction}, {Engine: Abstraction, Strategy: true}} {
		s, err := New(t.Context(), instance.CR(2), options)
		require.NoError(t, err)
		if !options.Strategy {
			require.Equal(t, formula.False, s.Run(t.Context(), effort.Unlimited).Verdict)
		}
		_, err = s.Strategy(t.Context())
		assert.ErrorContains(t, err, "needs Options.Strategy and a verdict")
		s.Close()
	}
}
