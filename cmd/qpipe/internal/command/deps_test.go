package command

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/dqbf"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

func TestEachSchemeKeepsTheVerdictAsDQDIMACS(t *testing.T) {
	in, out := filepath.Join(t.TempDir(), "formula"), filepath.Join(t.TempDir(), "relation")
	sample.Each(t, 400, func(random *rand.Rand) {
		f := sample.Small(random)
		require.NoError(t, os.WriteFile(in, []byte(sample.Text{Formula: f}.String()), 0o600))
		r := Deps{Format: "dqdimacs", Schemes: []string{Schemes[random.IntN(len(Schemes)-1)]}, OnGates: random.IntN(2) == 0}
		r.In.AddFlags(new(cobra.Command))
		r.In.Path, r.Out.Path = in, out
		require.NoError(t, r.Run(t.Context()))

		file, err := os.Open(out)
		require.NoError(t, err)
		defer file.Close()
		d, err := parse.DQBF(t.Context(), file, parse.Options{})
		require.NoError(t, err)
		result, err := dqbf.Solve(t.Context(), d, pipeline.Options{})
		require.NoError(t, err)
		require.Equal(t, brute.Verdict(f), result.Verdict, "%v, on gates: %t\n%v", r.Schemes, r.OnGates, sample.Text{Formula: f})
	})
}
