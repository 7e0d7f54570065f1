package parse

import (
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// renumber gives s the numbers of a [formula.Strategy]: the inputs first, and each
// gate after what it reads. Gates that are in such an order keep it.
func (r *aigerReader) renumber(s *formula.Strategy) error {
	definitions := slices.Concat(r.inputs, r.defined)
	nodeOf, err := r.indexDefinitions(definitions)
	if err != nil {
		return err
	}
	for i := range s.Outputs {
		if s.Outputs[i].Signal, err = r.resolve(s.Outputs[i].Signal, nodeOf, len(r.inputs)+i); err != nil {
			return err
		}
	}
	if r.binary {
		return nil
	}
	for i := range s.Gates {
		for side, signal := range s.Gates[i] {
			if s.Gates[i][side], err = r.resolve(signal, nodeOf, len(r.inputs)+len(r.outputs)+i); err != nil {
				return err
			}
		}
	}
	return r.orderGates(s)
}

// bodyLine returns the line number for an index that counts from 0 after the header.
func bodyLine(index int) int { return index + 2 }

// indexDefinitions returns a function from an AIGER variable to the position of its
// input or gate, counted from 1. It is 0 for a variable that nothing defines.
func (r *aigerReader) indexDefinitions(definitions []formula.Signal) (func(int) uint32, error) {
	if r.binary {
		return func(v int) uint32 {
			if v > int(r.leafCount()+r.gateCount) {
				return 0
			}
			return uint32(v)
		}, nil
	}
	// Most files number densely. High numbers go into a map, so that they cost no huge slice.
	low, high := make([]uint32, 2*len(definitions)+1), map[int]uint32{}
	nodeOf := func(v int) uint32 {
		if v < len(low) {
			return low[v]
		}
		return high[v]
	}
	for i, signal := range definitions {
		line := bodyLine(i)
		if i >= len(r.inputs) {
			line += len(r.outputs)
		}
		switch v := signal.Node(); {
		case v == 0 || signal.Negated():
			return nil, r.errorAt(line, "%d cannot be defined: an input or gate is an even literal above 0", signal)
		case nodeOf(v) != 0:
			return nil, r.errorAt(line, "literal %d is defined twice", signal)
		case v < len(low):
			low[v] = uint32(i + 1)
		default:
			high[v] = uint32(i + 1)
		}
	}
	return nodeOf, nil
}

func (r *aigerReader) resolve(signal formula.Signal, nodeOf func(int) uint32, index int) (formula.Signal, error) {
	node := nodeOf(signal.Node())
	if node == 0 && signal.Node() != 0 {
		return 0, r.errorAt(bodyLine(index), "literal %d is neither an input nor a gate", signal)
	}
	return formula.Signal(node << 1).NotIf(signal.Negated()), nil
}

func (r *aigerReader) orderGates(s *formula.Strategy) error {
	first := 1 + len(s.Inputs)
	gateOf := func(signal formula.Signal) gateID { return gateID(signal.Node() - first) }
	order, cycle := sortGates(len(s.Gates), func(gate gateID) []formula.Signal { return s.Gates[gate][:] }, gateOf)
	if cycle != nil {
		text := spellCycle(cycle, func(gate gateID) string { return fmt.Sprint(r.defined[gate]) })
		return r.errorAt(bodyLine(len(r.inputs)+len(r.outputs)+int(cycle[0])), "a cycle among the gates: %s", text)
	}
	images, sorted := make([]formula.Signal, len(order)), make([][2]formula.Signal, len(order))
	image := func(signal formula.Signal) formula.Signal {
		if signal.Node() < first {
			return signal
		}
		return images[gateOf(signal)].NotIf(signal.Negated())
	}
	for i, gate := range order {
		a, b := image(s.Gates[gate][0]), image(s.Gates[gate][1])
		images[gate], sorted[i] = formula.Signal(first+i)<<1, [2]formula.Signal{min(a, b), max(a, b)}
	}
	for i := range s.Outputs {
		s.Outputs[i].Signal = image(s.Outputs[i].Signal)
	}
	s.Gates = sorted
	return nil
}
