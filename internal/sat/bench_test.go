package sat_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/parse"
)

// BenchmarkFiles solves the DIMACS files in the directory that QPIPE_CNF names, or
// those that it matches as a pattern. It reports a verdict as its exit code.
func BenchmarkFiles(b *testing.B) {
	pattern := os.Getenv("QPIPE_CNF")
	if info, err := os.Stat(pattern); err == nil && info.IsDir() {
		pattern = filepath.Join(pattern, "*.cnf")
	}
	paths, err := filepath.Glob(pattern)
	require.NoError(b, err)
	for _, path := range paths {
		b.Run(filepath.Base(path), func(b *testing.B) {
			f, err := parse.File(b.Context(), path, parse.Options{})
			require.NoError(b, err)
			for b.Loop() {
				meter := unlimited(b)
				s, code := load(meter, f.(*formula.CNF)), 20.0
				verdict := s.Solve()
				require.NotEqual(b, formula.Unknown, verdict)
				if verdict == formula.True {
					requireModel(b, s, f.(*formula.CNF))
					code = 10
				}
				b.ReportMetric(code, "verdict")
				b.ReportMetric(float64(s.Conflicts), "conflicts")
				b.ReportMetric(float64(meter.Steps), "steps")
			}
		})
	}
}
