package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// MergeEquivalents replaces each gate by the first variable or gate that SAT sweeping
// proves equal to it, or by a constant.
func MergeEquivalents(n *Network) int {
	g, nodes := logic.New(logic.AllGates, n.MaxVar), logic.Identity(n.MaxVar)
	g.Meter = n.Meter
	g.AddGates(n.Gates, nodes)
	swept, classes := logic.Sweep(g)
	if n.Meter.Watch().SpentAfter(1) {
		return 0
	}

	// first holds the circuit's literal for each class, once that has one.
	const none = ^formula.Lit(0)
	first := slices.Repeat(logic.Images{none}, int(swept.Len()))
	for v := range n.MaxVar + 1 {
		first[classes[v].Var()] = v.Pos()
	}
	netlist, images := logic.NewNetlist(n.MaxVar), logic.Identity(n.MaxVar)
	var inputs []formula.Lit
	for _, gate := range n.Gates {
		class := classes.Of(nodes[gate.Var])
		if first[class.Var()] == none {
			inputs = images.Append(inputs[:0], gate.Inputs)
			first[class.Var()] = netlist.Add(gate.Var, gate.Op, inputs...).NotIf(class.Negated())
		}
		images[gate.Var] = first.Of(class)
	}
	return n.replace(n.prune(netlist.Circuit(n.Header, images.Of(n.Output))))
}
