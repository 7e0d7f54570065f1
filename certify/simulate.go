package certify

import (
	"math/bits"
	"math/rand/v2"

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

// simulate tries random plays, which expose most wrong strategies at once. If one
// makes goal true, it is the first play of the result.
func simulate(g *aig.Graph, goal aig.Signal) valuation {
	const rounds = 4
	random, v := rand.NewPCG(1, 2), make(valuation, g.Len())
	for range rounds {
		v.evaluate(g, func(int) uint64 { return random.Uint64() })
		if hits := v.of(goal); hits != 0 {
			for n := range v {
				v[n] >>= bits.TrailingZeros64(hits)
			}
			return v
		}
	}
	return nil
}
