package diagrams

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// depthFirst lists the nodes under the roots, each after its inputs. It enters the
// highest gates first, which keeps related inputs close (Malik and others). Ties fall
// at random, if that is set.
func depthFirst(g *logic.Graph, roots []formula.Lit, random *rand.Rand) (nodes []formula.Var) {
	view := &highestFirst{Graph: g, heights: heightsOf(g), random: random}
	isDone := make([]bool, g.Len())
	isDone[0] = true
	var walker logic.Walker
	for _, root := range slices.Clone(view.sorted(roots)) {
		walker.Walk(view, root.Var(), func(v formula.Var) bool { return isDone[v] }, func(v formula.Var) {
			isDone[v], nodes = true, append(nodes, v)
		})
	}
	g.Meter.Spend(30 * len(nodes))
	return nodes
}

type highestFirst struct {
	*logic.Graph
	heights []uint32
	lits    []formula.Lit
	random  *rand.Rand
}

func (h *highestFirst) Inputs(v formula.Var) []formula.Lit { return h.sorted(h.Graph.Inputs(v)) }

func (h *highestFirst) sorted(lits []formula.Lit) []formula.Lit {
	h.lits = append(h.lits[:0], lits...)
	if h.random != nil {
		h.random.Shuffle(len(lits), func(i, j int) { h.lits[i], h.lits[j] = h.lits[j], h.lits[i] })
	}
	slices.SortStableFunc(h.lits, func(a, b formula.Lit) int { return cmp.Compare(h.heights[b.Var()], h.heights[a.Var()]) })
	return h.lits
}

// firstOrder returns the inputs among the nodes, in the order that sifting starts from.
//
// With many blocks, the order follows the play. The innermost variables then tend
// to be the state of a game: each stands after the first move that it meets. The
// opponent's last block tends to pick a square of the board, and goes on top.
func (s *Matrix) firstOrder(nodes []formula.Var, depths []formula.Depth) []formula.Var {
	g, prefix := s.graph, s.head.Prefix
	inputs := slices.DeleteFunc(slices.Clone(nodes), g.IsGate)
	if len(prefix) < *manyBlocks {
		return inputs
	}
	innermost := depths[prefix[len(prefix)-1].Vars[0]]
	moves := innermost - 1
	if len(prefix[len(prefix)-2].Vars) <= *maxSplitBlock {
		moves--
	}
	latest := make([]formula.Depth, g.Len())
	for _, v := range nodes {
		if !g.IsGate(v) && depths[v] <= moves {
			latest[v] = depths[v]
		}
		for _, l := range g.Inputs(v) {
			latest[v] = max(latest[v], latest[l.Var()])
		}
	}
	meets := slices.Repeat([]formula.Depth{innermost}, len(latest))
	for _, v := range slices.Backward(nodes) {
		for _, l := range g.Inputs(v) {
			meets[l.Var()] = min(meets[l.Var()], cmp.Or(latest[v], meets[v]))
		}
	}
	time := func(v formula.Var) formula.Depth {
		if depths[v] == innermost {
			return 2*meets[v] + 1
		}
		return 2 * latest[v]
	}
	slices.SortStableFunc(inputs, func(a, b formula.Var) int { return cmp.Compare(time(a), time(b)) })
	return inputs
}
