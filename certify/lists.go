package certify

import (
	"cmp"
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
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
func (s *search) decisionLists(nodes formula.Var) (lists [][]formula.Lit) {
	// taps counts the nodes with several readers on the chain that ends in a node.
	taps, before := make([]int32, nodes), make([]formula.Lit, nodes)
	var ends []formula.Var
	for n := range nodes {
		a, b, isGate := s.Fanins(n)
		if !isGate {
			continue
		}
		for _, l := range [...]formula.Lit{a, b} {
			if !l.Negated() && taps[l.Var()] >= taps[before[n].Var()] {
				before[n] = l
			}
		}
		taps[n] = taps[before[n].Var()]
		if s.Readers[n] > 1 {
			taps[n]++
			if taps[n] >= shortestList {
				ends = append(ends, n)
			}
		}
	}
	slices.SortStableFunc(ends, func(a, b formula.Var) int { return cmp.Compare(taps[b], taps[a]) })
	taken := make([]bool, nodes)
	for _, n := range ends {
		var list []formula.Lit
		for ; !taken[n]; n = before[n].Var() {
			a, b, isGate := s.Fanins(n)
			if !isGate {
				slices.Reverse(list)
				lists = append(lists, list)
				break
			}
			taken[n] = true
			list = append(list, slices.DeleteFunc([]formula.Lit{b, a}, func(l formula.Lit) bool { return l == before[n] })...)
		}
	}
	return lists
}

// followLists decides the clauses. It proves the first entry of each list within a budget,
// which grows while none gives way. The whole problem gets its turn then too.
func (s *search) followLists(ctx context.Context, lists [][]formula.Lit) formula.Verdict {
	const leastBudget = 10
	for budget := int64(leastBudget); ctx.Err() == nil && !s.solver.OutOfMemory(); {
		start, advanced := s.solver.Conflicts, false
		for i := range lists {
			for ; len(lists[i]) > 0; lists[i] = lists[i][1:] {
				verdict := s.exclude(lists[i][0].Not(), budget)
				if verdict == formula.Unknown {
					break
				}
				if verdict == formula.True {
					return verdict
				}
				s.solver.Add(s.encoder.Literal(lists[i][0]))
				advanced = true
			}
		}
		if advanced {
			budget = max(leastBudget, budget*3/4)
			continue
		}
		if verdict := s.solver.SolveWithin(max(budget, s.solver.Conflicts-start)); verdict != formula.Unknown {
			return verdict
		}
		budget *= 2
	}
	return formula.Unknown
}
