package certify

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
	"github.com/qpipe/qpipe/internal/sat"
)

// encoder gives a SAT solver the cones that it is asked about. A wide conjunction
// or a multiplexer takes one variable, however many gates spell it.
type encoder struct {
	graph  *aig.Graph
	solver *sat.Solver
	// readers counts, up to two, the gates that read each node.
	readers []uint8
	vars    []formula.Var

	pending       []int
	inputs, stack []aig.Signal
	clause        []formula.Lit
}

func newEncoder(g *aig.Graph, root aig.Signal, solver *sat.Solver) *encoder {
	e := &encoder{graph: g, solver: solver, readers: make([]uint8, g.Len()), vars: make([]formula.Var, g.Len())}
	e.readers[root.Node()] = 1
	for n := root.Node(); n > 0; n-- {
		if a, b, isGate := g.Gate(n); isGate && e.readers[n] > 0 {
			e.readers[a.Node()] = min(e.readers[a.Node()]+1, 2)
			e.readers[b.Node()] = min(e.readers[b.Node()]+1, 2)
		}
	}
	return e
}

// private returns what s reads, if s is a conjunction that one gate alone reads.
func (e *encoder) private(s aig.Signal) (a, b aig.Signal, isPrivate bool) {
	a, b, isGate := e.graph.Gate(s.Node())
	return a, b, isGate && !s.Negated() && e.readers[s.Node()] == 1
}

// multiplexer recognises a node that is the complement of an if-then-else.
func (e *encoder) multiplexer(n int) (inputs [3]aig.Signal, found bool) {
	left, right, isGate := e.graph.Gate(n)
	if !isGate {
		return inputs, false
	}
	a, b, leftIsPrivate := e.private(left.Not())
	c, d, rightIsPrivate := e.private(right.Not())
	if b == c.Not() || b == d.Not() {
		a, b = b, a
	}
	if a == d.Not() {
		c, d = d, c
	}
	return [3]aig.Signal{a, b, d}, leftIsPrivate && rightIsPrivate && a == c.Not()
}

// conjuncts appends signals whose conjunction is s.
func (e *encoder) conjuncts(list []aig.Signal, s aig.Signal) []aig.Signal {
	for e.stack = append(e.stack[:0], s); len(e.stack) > 0; {
		top := e.stack[len(e.stack)-1]
		e.stack = e.stack[:len(e.stack)-1]
		if a, b, isPrivate := e.private(top); isPrivate {
			if _, isMultiplexer := e.multiplexer(top.Node()); !isMultiplexer {
				e.stack = append(e.stack, b, a)
				continue
			}
		}
		list = append(list, top)
	}
	return list
}

// literal returns the solver's literal for s, which is no constant.
func (e *encoder) literal(s aig.Signal) formula.Lit {
	for e.pending = append(e.pending[:0], s.Node()); len(e.pending) > 0; {
		n := e.pending[len(e.pending)-1]
		if e.vars[n] != 0 || e.define(n) {
			e.pending = e.pending[:len(e.pending)-1]
		}
	}
	return e.known(s)
}

func (e *encoder) known(s aig.Signal) formula.Lit { return e.vars[s.Node()].Pos().NotIf(s.Negated()) }

// define encodes node n, or else puts its inputs first in line.
func (e *encoder) define(n int) (done bool) {
	e.inputs = e.inputs[:0]
	choice, isMultiplexer := e.multiplexer(n)
	if isMultiplexer {
		e.inputs = append(e.inputs, choice[:]...)
	} else if a, b, isGate := e.graph.Gate(n); isGate {
		e.inputs = e.conjuncts(e.conjuncts(e.inputs, a), b)
	}
	waiting := len(e.pending)
	for _, input := range slices.Backward(e.inputs) {
		if e.vars[input.Node()] == 0 {
			e.pending = append(e.pending, input.Node())
		}
	}
	if len(e.pending) > waiting {
		return false
	}
	e.vars[n] = e.solver.NewVar()
	if own := e.vars[n].Pos(); isMultiplexer {
		e.defineChoice(own.Not(), e.known(choice[0]), e.known(choice[1]), e.known(choice[2]))
	} else if len(e.inputs) > 0 {
		e.defineConjunction(own)
	}
	return true
}

func (e *encoder) defineChoice(own, condition, then, otherwise formula.Lit) {
	for _, negate := range [...]bool{false, true} {
		e.solver.Add(own.NotIf(!negate), condition.Not(), then.NotIf(negate))
		e.solver.Add(own.NotIf(!negate), condition, otherwise.NotIf(negate))
		e.solver.Add(own.NotIf(!negate), then.NotIf(negate), otherwise.NotIf(negate))
	}
}

func (e *encoder) defineConjunction(own formula.Lit) {
	e.clause = append(e.clause[:0], own)
	for _, input := range e.inputs {
		e.solver.Add(own.Not(), e.known(input))
		e.clause = append(e.clause, e.known(input).Not())
	}
	e.solver.Add(e.clause...)
}

// usedInputs returns the input nodes that the root reads.
func (e *encoder) usedInputs() (nodes []int) {
	for n, readers := range e.readers {
		if readers > 0 && e.graph.Input(n) != 0 {
			nodes = append(nodes, n)
		}
	}
	return nodes
}
