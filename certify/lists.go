package certify

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// A solver's strategy is mostly a decision list for each block: the first learned
// clause that fails picks the move. In a lost play none fails, and each followed
// from the earlier ones in a few conflicts. A SAT solver that is led through them
// in order retraces the proof, where on its own it may wander for long. The order
// only guides it, so a wrong guess costs time and nothing else.

// list holds the conjuncts of a chain in order, and for each the conjunction of those before it.
type list struct{ entries, before []formula.Lit }

// decisionLists finds long conjunctions whose partial results are read too.
func (s *search) decisionLists(nodes formula.Var) (lists []list) {
	// taps counts the nodes with several readers on the chain that ends in a node.
	taps, before := make([]int32, nodes), make([]formula.Lit, nodes)
	var ends []formula.Var
	shortest := *shortestList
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
			if taps[n] >= shortest {
				ends = append(ends, n)
			}
		}
	}
	slices.SortStableFunc(ends, func(a, b formula.Var) int { return cmp.Compare(taps[b], taps[a]) })
	taken := make([]bool, nodes)
	for _, n := range ends {
		var own list
		for ; !taken[n]; n = before[n].Var() {
			a, b, isGate := s.Fanins(n)
			if !isGate {
				slices.Reverse(own.entries)
				slices.Reverse(own.before)
				lists = append(lists, own)
				break
			}
			taken[n] = true
			for _, l := range [...]formula.Lit{b, a} {
				if l != before[n] {
					own.entries, own.before = append(own.entries, l), append(own.before, before[n])
				}
			}
		}
	}
	return lists
}

// followLists searches until it has the verdict. It proves the entries of each list in order,
// each within a budget. When no list advances, it tries the whole problem and doubles the budget.
func (s *search) followLists(all []list) formula.Verdict {
	leastBudget := *entryConflicts
	var lists [][]formula.Lit
	for _, own := range all {
		lists, s.progress.Parts = append(lists, own.entries), s.progress.Parts+len(own.entries)
	}
	for budget := leastBudget; !s.meter.Spent(); {
		start, advanced := s.solver.Conflicts, false
		for i := range lists {
			for ; len(lists[i]) > 0; lists[i] = lists[i][1:] {
				verdict, proved := s.exclude(budget, lists[i][0].Not())
				if verdict == formula.Unknown {
					break
				}
				if verdict == formula.True {
					return verdict
				}
				s.learn(proved)
				s.advance()
				advanced = true
			}
		}
		if advanced {
			budget = max(leastBudget, budget*3/4)
			continue
		}
		if verdict := s.solve(max(budget, s.solver.Conflicts-start)); verdict != formula.Unknown {
			return verdict
		}
		budget *= 2
	}
	return formula.Unknown
}
