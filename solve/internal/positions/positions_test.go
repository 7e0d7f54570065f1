package positions

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestTheEngineAgreesWithBruteForce(t *testing.T) { sample.CheckEngine(t, New, engine.Mode{}, 500) }

// requireWinningStrategy has brute force play against the strategy, which confirms the verdict.
func requireWinningStrategy(t *testing.T, f formula.Formula) (*solver, formula.Verdict) {
	e, err := New(t.Context(), f, engine.Config{Strategy: true})
	require.NoError(t, err)
	defer e.Close()
	verdict := e.Search(t.Context(), effort.Unlimited)
	fs, err := e.Strategy(t.Context())
	require.NoError(t, err)
	require.Equal(t, verdict, fs.Winner.Win())
	require.True(t, brute.Wins(f, fs.Closed(f).Export(f)), "%v", sample.Text{Formula: f})
	return e.(*solver), verdict
}
