package preprocess_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/preprocess"
)

// BenchmarkDefault simplifies encoded random circuits, ten times apart in size.
func BenchmarkDefault(b *testing.B) {
	for _, gates := range []int{50_000, 500_000} {
		b.Run(fmt.Sprint(gates), func(b *testing.B) {
			c := instance.RandomCircuit(instance.Source(1), instance.Shape{Vars: gates / 10, Blocks: 3, Size: gates, Width: 3})
			f, err := circuit.ToCNF(b.Context(), c, circuit.PrenexOptions{})
			require.NoError(b, err)
			for b.Loop() {
				_, err := preprocess.Run(b.Context(), f, preprocess.Options{})
				require.NoError(b, err)
			}
		})
	}
}
