package certify

import (
	"cmp"
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
)

// A solver's strategy is mostly a decision list for each block: the first learned
// clause that fails picks the move. In a lost play none fails, and each followed
// from the earlier ones in a few conflicts. A SAT solver that is led through them
// in order retraces the proof, where on its own it may wander for long. The order
// only guides it, so a wrong guess costs time and nothing else.

// shortestList keeps the wide gates of ordinary circuits from passing for lists.
const shortestList = 24

// decisionLists finds long conjunctions whose partial results are read too, and
// returns the conjuncts of each in order.
func (e *encoder) decisionLists(nodes int) (lists [][]aig.Signal) {
	// taps counts the nodes with several readers on the chain that ends in a node.
	taps, before := make([]int32, nodes), make([]aig.Signal, nodes)
	var ends []int
	for n := range nodes {
		a, b, isGate := e.graph.Gate(n)
		if !isGate {
			continue
		}
		for _, s := range [...]aig.Signal{a, b} {
			if !s.Negated() && taps[s.Node()] >= taps[before[n].Node()] {
				before[n] = s
			}
		}
		if taps[n] = taps[before[n].Node()]; e.readers[n] > 1 {
			if taps[n]++; taps[n] >= shortestList {
				ends = append(ends, n)
			}
		}
	}
	slices.SortStableFunc(ends, func(a, b int) int { return cmp.Compare(taps[b], taps[a]) })
	taken := make([]bool, nodes)
	for _, n := range ends {
		var list []aig.Signal
		for ; !taken[n]; n = before[n].Node() {
			a, b, isGate := e.graph.Gate(n)
			if !isGate {
				slices.Reverse(list)
				lists = append(lists, list)
				break
			}
			taken[n] = true
			list = append(list, slices.DeleteFunc([]aig.Signal{b, a}, func(s aig.Signal) bool { return s == before[n] })...)
		}
	}
	return lists
}

// sweep decides the clauses. It proves the first entry of each list within a budget,
// which grows while none gives way. The whole problem gets its turn then too.
func (e *encoder) sweep(ctx context.Context, lists [][]aig.Signal) formula.Verdict {
	const leastBudget = 10
	for budget := int64(leastBudget); ctx.Err() == nil && !e.solver.OutOfMemory(); {
		start, advanced := e.solver.Conflicts, false
		for i := range lists {
			for ; len(lists[i]) > 0; lists[i] = lists[i][1:] {
				verdict := e.exclude(lists[i][0].Not(), budget)
				if verdict == formula.Unknown {
					break
				}
				if verdict == formula.True {
					return verdict
				}
				e.solver.Add(e.literal(lists[i][0]))
				advanced = true
			}
		}
		if advanced {
			budget = max(leastBudget, budget*3/4)
			continue
		}
		if verdict := e.solver.SolveWithin(max(budget, e.solver.Conflicts-start)); verdict != formula.Unknown {
			return verdict
		}
		budget *= 2
	}
	return formula.Unknown
}
