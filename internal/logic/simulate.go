package logic

import "github.com/qpipe/qpipe/formula"

// Simulation holds the value of each node of a graph in 64 plays, one to a bit.
type Simulation []uint64

// Of returns the values of l.
func (s Simulation) Of(l formula.Lit) uint64 { return s[l.Var()] ^ -uint64(l&1) }

// Run evaluates all gates. The inputs keep the values that they have.
func (s Simulation) Run(g *Graph) {
	for v, n := range g.nodes[:len(s)] {
		if n[0] > True {
			s[v] = s.Of(n[0]) & s.Of(n[1])
		} else if n[0] == True {
			s.Evaluate(g, formula.Var(v))
		}
	}
}

// Evaluate gives one gate the values that follow from its inputs.
func (s Simulation) Evaluate(g *Graph, gate formula.Var) {
	switch in := g.Inputs(gate); g.Op(gate) {
	case formula.Xor:
		s[gate] = s.Of(in[0]) ^ s.Of(in[1])
	case formula.Ite:
		s[gate] = s.Of(in[0])&s.Of(in[1]) | ^s.Of(in[0])&s.Of(in[2])
	default:
		s[gate] = ^uint64(0)
		for _, l := range in {
			s[gate] &= s.Of(l)
		}
	}
}

// TableSize is the number of variables whose truth table fits a word.
const TableSize = 6

// Enumerate lets the plays run through all values of the first [TableSize] nodes,
// and returns the others.
func (s Simulation) Enumerate(nodes []formula.Var) (rest []formula.Var) {
	count := min(len(nodes), TableSize)
	for i, v := range nodes[:count] {
		s[v] = ^(^uint64(0) / (1<<(1<<i) + 1))
	}
	return nodes[count:]
}
