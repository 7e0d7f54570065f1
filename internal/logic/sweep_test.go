package logic_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestSweepingLeavesOneNodeForEachFunction(t *testing.T) {
	// More inputs than a word of plays can cover, so that SAT calls must tell some apart.
	const inputs = 10
	sample.Each(t, 200, func(random *rand.Rand) {
		c := instance.RandomCircuit(random, instance.Shape{Vars: inputs, Blocks: 1, Size: 80, Width: 3})
		g, _ := logic.Load(logic.Basis(random.IntN(3)), c, effort.Allow(t.Context(), effort.Unlimited))
		swept, images := logic.Sweep(g)

		tables, before, after := make([][1 << (inputs - logic.TableSize)]uint64, g.Len()), make(logic.Simulation, g.Len()), make(logic.Simulation, swept.Len())
		for row := range len(tables[0]) {
			for i, v := range before.Enumerate(c.Prefix[0].Vars) {
				before[v] = -uint64(row >> i & 1)
			}
			copy(after, before[:c.MaxVar+1])
			before.Run(g)
			after.Run(swept)
			for v := range g.Len() {
				require.Equal(t, before[v], after.Of(images[v]))
				tables[v][row] = before[v]
			}
		}
		for v := c.MaxVar + 1; v < g.Len(); v++ {
			require.Equal(t, images[slices.Index(tables, tables[v])], images[v])
		}
	})
}
