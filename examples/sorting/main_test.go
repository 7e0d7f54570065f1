package main

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNetworksAreSmallestAndSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for wires, knownSize := range map[int]int{2: 1, 3: 3, 4: 5} {
		network, err := smallest(t.Context(), wires)
		require.NoError(t, err)
		require.Len(t, network, knownSize)
		for range 200 {
			values := random.Perm(wires)
			for _, c := range network {
				low, high := values[c.low], values[c.high]
				values[c.low], values[c.high] = min(low, high), max(low, high)
			}
			require.IsIncreasing(t, values, "%v", network)
		}
	}
}
