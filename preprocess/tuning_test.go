package preprocess_test

import (
	"math/rand/v2"
	"testing"

	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/preprocess"
)

func TestTheLeastTunedNumbersAreSound(t *testing.T) {
	sample.TuneToLeast(t)
	sample.Each(t, 300, func(random *rand.Rand) {
		f := sample.CNF(random)
		requireSound(t, f, preprocess.Options{})
		requireSound(t, f, preprocess.Options{Passes: []string{"qbce", "covered", "vivify", "backbone", "trivial", "eliminate", "expand"}})
		requireSound(t, sample.Circuit(random), preprocess.Options{})
	})
}
