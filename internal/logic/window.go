package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Window is a gate of an and-inverter graph with the few gates next to it, as truth tables.
type Window struct {
	Graph  *Graph
	Tables Simulation
	// Gates come latest first, and are functions of Leaves.
	Gates, Leaves []formula.Var
	border        []formula.Var
}

// Open builds the window of root. It adds gates latest first, so that paths can reconverge.
// It keeps as many as have leaves that fit a truth table, and fills in their tables.
func (w *Window) Open(root formula.Var) {
	w.Gates, w.border, w.Leaves = w.Gates[:0], append(w.border[:0], root), append(w.Leaves[:0], root)
	fitting, mostGates, mostBorder := 0, *windowGates, *windowBorder
	for len(w.Gates) < mostGates && len(w.border) <= mostBorder {
		latest := w.border[len(w.border)-1]
		a, b, isGate := w.Graph.Fanins(latest)
		if !isGate {
			break
		}
		w.Gates, w.border = append(w.Gates, latest), w.border[:len(w.border)-1]
		for _, n := range [...]formula.Var{a.Var(), b.Var()} {
			if at, found := slices.BinarySearch(w.border, n); !found {
				w.border = slices.Insert(w.border, at, n)
			}
		}
		if len(w.border) <= TableSize {
			w.Leaves, fitting = append(w.Leaves[:0], w.border...), len(w.Gates)
		}
	}
	w.Gates = w.Gates[:fitting]
	w.Tables.Enumerate(w.Leaves)
	for _, n := range slices.Backward(w.Gates) {
		w.Tables.Evaluate(w.Graph, n)
	}
}
