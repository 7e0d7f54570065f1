package sample_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestAboutHalfOfTheSamplesAreTrue(t *testing.T) {
	for name, draw := range map[string]func(*rand.Rand) formula.Formula{
		"cnf":        func(r *rand.Rand) formula.Formula { return sample.CNF(r) },
		"circuit":    func(r *rand.Rand) formula.Formula { return sample.Circuit(r) },
		"non-prenex": func(r *rand.Rand) formula.Formula { return sample.NonPrenex(r) },
	} {
		counts := map[formula.Verdict]float64{}
		sample.Each(t, 1000, func(random *rand.Rand) {
			f := draw(random)
			require.NoError(t, f.Validate())
			counts[brute.Verdict(f)]++
		})
		assert.InDelta(t, 0.5, counts[formula.True]/(counts[formula.True]+counts[formula.False]), 0.15, name)
	}
}
