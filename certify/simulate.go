package certify

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
)

// valuation holds the value of each node of a graph in 64 plays, one to a bit.
type valuation []uint64

func (v valuation) of(s aig.Signal) uint64 { return v[s.Node()] ^ -uint64(s&1) }

// holds reports whether s is true in the first play.
func (v valuation) holds(s aig.Signal) bool { return v.of(s)&1 == 1 }

func (v valuation) evaluate(g *aig.Graph, input func(node int) uint64) {
	for n := 1; n < len(v); n++ {
		if a, b, isGate := g.Gate(n); isGate {
			v[n] = v.of(a) & v.of(b)
		} else {
			v[n] = input(n)
		}
	}
}

// find reports whether goal is true in some play, and makes that the first.
func (v valuation) find(goal aig.Signal) bool {
	hits := v.of(goal)
	for n := 0; n < len(v) && hits != 0; n++ {
		v[n] >>= bits.TrailingZeros64(hits)
	}
	return hits != 0
}

// sample looks for goal in random plays, which expose most wrong strategies at once.
func (v valuation) sample(g *aig.Graph, goal aig.Signal) bool {
	const rounds = 4
	random := rand.NewPCG(1, 2)
	for range rounds {
		if v.evaluate(g, func(int) uint64 { return random.Uint64() }); v.find(goal) {
			return true
		}
	}
	return false
}

// canExhaust reports whether trying all plays takes seconds at most.
func canExhaust(g *aig.Graph, inputs []int) bool {
	const mostSteps = 4 << 30
	return int64(g.Len()) <= int64(mostSteps)>>max(len(inputs)-len(columns), 0)
}

// exhaust looks for goal under all values of the inputs. In a game where the
// opponent has few bits to choose, that is far quicker than a search.
func (v valuation) exhaust(ctx context.Context, g *aig.Graph, inputs []int, goal aig.Signal) formula.Verdict {
	counted := inputs[copyColumns(v, inputs):]
	for count := uint64(0); count>>len(counted) == 0; count++ {
		if ctx.Err() != nil {
			return formula.Unknown
		}
		for i, n := range counted {
			v[n] = -(count >> i & 1)
		}
		if v.evaluate(g, func(n int) uint64 { return v[n] }); v.find(goal) {
			return formula.True
		}
	}
	return formula.False
}

// columns are the truth tables of six variables.
var columns = [...]uint64{
	0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
	0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000,
}

// copyColumns gives a column to as many of the nodes as it can, and counts them.
func copyColumns(v valuation, nodes []int) int {
	count := min(len(nodes), len(columns))
	for i, n := range nodes[:count] {
		v[n] = columns[i]
	}
	return count
}
