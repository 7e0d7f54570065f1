package clauses

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// congruence holds the gates that a sweep has seen.
type congruence struct {
	*Store
	graph   *logic.Graph
	outputs []formula.Lit // of the graph's gates, in order
	// isSeen marks the variables whose present gate is in the graph. pending lists
	// those whose gate must be looked up, as it is new or has changed.
	isSeen  []bool
	pending []formula.Var
}

// MergeCongruentGates is structural hashing on clauses: two gates with the same
// inputs have the same output. A merge changes the gates that read it, so one sweep
// merges whole copies of a circuit, in whatever order they are numbered.
func MergeCongruentGates(s *Store) (changes int) {
	c := congruence{Store: s, graph: logic.New(logic.AllGates, s.maxVar()), isSeen: make([]bool, s.maxVar()+1)}
	for v := range s.vars {
		for c.pending = append(c.pending, v); len(c.pending) > 0 && s.mayContinue(); c.pending = c.pending[1:] {
			if s.isUnfrozenExistential(c.pending[0].Pos()) && c.merge(c.pending[0]) {
				changes++
			}
		}
	}
	return changes
}

func (c *congruence) merge(v formula.Var) (hasMerged bool) {
	gate, isGate := c.definitionOf(v)
	if !isGate || len(gate.Inputs) == 1 {
		return false
	}
	c.isSeen[v] = true
	value, firstGate := c.graph.Gate(gate.Op, gate.Inputs...), c.maxVar()+1
	if value.Var() < firstGate {
		return false
	}
	output := gate.Output.NotIf(value.Negated())
	if int(value.Var()-firstGate) == len(c.outputs) {
		c.outputs = append(c.outputs, output)
	}
	twin := &c.outputs[value.Var()-firstGate]
	if twin.Var() == v || c.occurrences(twin.Var()) == 0 {
		*twin = output
		return false
	}
	if c.depthOf(output) < c.depthOf(*twin) {
		output, *twin = *twin, output
	}
	c.isSeen[output.Var()] = false
	c.forgetReaders(output)
	c.forgetReaders(output.Not())
	return c.equate(output, *twin)
}

func (c *congruence) forgetReaders(l formula.Lit) {
	for _, id := range c.clausesWith(l) {
		c.meter.Spend(len(c.lits(id)))
		for _, other := range c.lits(id) {
			if v := other.Var(); c.isSeen[v] && v != l.Var() {
				c.isSeen[v], c.pending = false, append(c.pending, v)
			}
		}
	}
}
