package dense_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/internal/base/dense"
)

func TestItemsComeOutByCost(t *testing.T) {
	var h dense.Heap[int]
	for _, item := range rand.New(rand.NewPCG(1, 2)).Perm(100) {
		h.Push(item, int64(item-50))
	}
	for want := range 100 {
		item, cost := h.Pop()
		require.Equal(t, []int{want, want - 50}, []int{item, int(cost)})
	}
	require.Zero(t, h.Len())
}
