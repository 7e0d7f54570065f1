package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// View tells which gate stands at a node. A [Graph] is the plainest one; others
// cut gates off, or join several into one.
type View interface {
	IsGate(formula.Var) bool
	Op(formula.Var) formula.Op
	// Inputs is empty where there is no gate. It is valid until the next call.
	Inputs(formula.Var) []formula.Lit
}

// Walker visits cones. It holds only scratch space.
type Walker struct{ pending []formula.Var }

// Walk visits each node under root that is not done yet, after its inputs. A visit
// must make the node done.
func (w *Walker) Walk(view View, root formula.Var, isDone func(formula.Var) bool, visit func(formula.Var)) {
	for w.pending = append(w.pending[:0], root); len(w.pending) > 0; {
		last := len(w.pending) - 1
		if v := w.pending[last]; !isDone(v) {
			for _, l := range slices.Backward(view.Inputs(v)) {
				if !isDone(l.Var()) {
					w.pending = append(w.pending, l.Var())
				}
			}
			if len(w.pending)-1 > last {
				continue
			}
			visit(v)
		}
		w.pending = w.pending[:last]
	}
}

// Readers counts for each node the roots and the gates under them that read it,
// up to two.
func (g *Graph) Readers(roots ...formula.Lit) []uint8 {
	readers := make([]uint8, g.Len())
	read := func(lits []formula.Lit) {
		for _, l := range lits {
			readers[l.Var()] = min(readers[l.Var()]+1, 2)
		}
	}
	read(roots)
	for v := g.Len() - 1; v > 0; v-- {
		if readers[v] > 0 {
			read(g.Inputs(v))
		}
	}
	return readers
}

// GateIndex returns the gate of each variable of c, or nil for an input.
func GateIndex(c *formula.Circuit) []*formula.Gate {
	gateOf := make([]*formula.Gate, c.MaxVar+1)
	for i, gate := range c.Gates {
		gateOf[gate.Var] = &c.Gates[i]
	}
	return gateOf
}
