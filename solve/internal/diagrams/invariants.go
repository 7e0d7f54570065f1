package diagrams

import "github.com/qpipe/qpipe/internal/base/tune"

// checkNodes asserts that the diagrams are canonical.
func (m *Manager) checkNodes() {
	seen := map[node]bool{}
	for _, n := range m.nodes {
		if n.v == 0 {
			continue
		}
		n.next = 0
		tune.Assert(n.low != n.high && !seen[n], "the diagrams are reduced")
		tune.Assert(n.low&1 == 0, "no low edge is complemented")
		tune.Assert(m.levels[n.v] < min(m.levels[m.Top(n.low)], m.levels[m.Top(n.high)]), "the diagrams are ordered")
		seen[n] = true
	}
	tune.Assert(len(seen) == m.live, "the live nodes are counted")
}

// checkBuckets asserts that the counts which choose the next variable agree with the conjuncts.
func (s *Matrix) checkBuckets() {
	counted := make([]variable, len(s.vars))
	for _, c := range s.conjuncts {
		tune.Assert(c.f == True || s.isConjunct[c.f], "each conjunct is registered")
		for _, v := range c.support {
			counted[v].weight += int64(c.size)
			if s.vars[v].depth < c.deepest {
				counted[v].blockers++
			}
		}
	}
	for v, own := range s.vars {
		tune.Assert(own.weight == counted[v].weight && own.blockers == counted[v].blockers, "a variable's weight and blockers are those of its conjuncts")
	}
}
