package certify

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// window shows a signal to be false by the truth table of the few gates next to
// it. That settles the clauses of each gate that a strategy restates, and keeps
// them away from the SAT solver.
type window struct {
	graph         *logic.Graph
	tables        logic.Simulation
	gates, border []formula.Var
	leaves        []formula.Var
}

const (
	windowGates  = 24
	windowBorder = 12
)

func (w *window) isFalse(s formula.Lit) bool {
	gates := w.open(s.Var())
	w.tables.Enumerate(w.leaves)
	for _, n := range slices.Backward(gates) {
		w.tables.Evaluate(w.graph, n)
	}
	return w.tables.Of(s) == 0
}

// open takes in gates, the latest first, so that paths have a chance to meet. It
// returns the most whose leaves fit a truth table.
func (w *window) open(root formula.Var) []formula.Var {
	w.gates, w.border, w.leaves = w.gates[:0], append(w.border[:0], root), append(w.leaves[:0], root)
	fitting := 0
	for len(w.gates) < windowGates && len(w.border) <= windowBorder {
		latest := w.border[len(w.border)-1]
		a, b, isGate := w.graph.Fanins(latest)
		if !isGate {
			break
		}
		w.gates, w.border = append(w.gates, latest), w.border[:len(w.border)-1]
		for _, n := range [...]formula.Var{a.Var(), b.Var()} {
			if at, found := slices.BinarySearch(w.border, n); !found {
				w.border = slices.Insert(w.border, at, n)
			}
		}
		if len(w.border) <= logic.TableSize {
			w.leaves, fitting = append(w.leaves[:0], w.border...), len(w.gates)
		}
	}
	return w.gates[:fitting]
}
