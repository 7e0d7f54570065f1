package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// Netlist builds a [formula.Circuit] in a [Graph]. It takes and returns the circuit's
// variables, so that a gate which survives hashing keeps its name.
type Netlist struct {
	graph *Graph
	// nodeOf leads from the circuit's variables into the graph, and nameOf back.
	nodeOf, nameOf Images
	inputs         []formula.Lit
	isWatching     bool
}

// NewNetlist returns an empty netlist whose new variables follow maxVar.
func NewNetlist(maxVar formula.Var) *Netlist {
	return &Netlist{graph: New(AllGates, maxVar), nodeOf: Identity(maxVar), nameOf: Identity(maxVar)}
}

// WithoutHashing turns structural hashing off.
func (n *Netlist) WithoutHashing() *Netlist {
	n.graph.table = nil
	return n
}

// Watching makes [Netlist.AddCircuit] give up once watch is spent. It then returns False.
func (n *Netlist) Watching(watch *effort.Meter) *Netlist {
	n.graph.Meter, n.isWatching = watch, true
	return n
}

// NewVar returns an unused variable.
func (n *Netlist) NewVar() formula.Var { return n.name(0, n.graph.NewInput().Pos()).Var() }

// Add returns a literal for op over inputs. If that takes a new gate, the gate
// is called name, or by a new variable if name is 0.
func (n *Netlist) Add(name formula.Var, op formula.Op, inputs ...formula.Lit) formula.Lit {
	n.inputs = n.nodeOf.Append(n.inputs[:0], inputs)
	value := n.graph.Gate(op, n.inputs...)
	if int(value.Var()) < len(n.nameOf) {
		return n.nameOf.Of(value)
	}
	return n.name(name, value)
}

// name makes a variable stand for a literal of the graph's latest node.
func (n *Netlist) name(v formula.Var, value formula.Lit) formula.Lit {
	if v == 0 {
		v, n.nodeOf = formula.Var(len(n.nodeOf)), append(n.nodeOf, 0)
	}
	n.nodeOf[v], n.nameOf = value, append(n.nameOf, v.Pos().NotIf(value.Negated()))
	return v.Pos()
}

// AddCircuit adds the gates of a prenex circuit, with its variables replaced by their
// images, and returns the output. Only one copy of a circuit may keep the gates' names.
func (n *Netlist) AddCircuit(c *formula.Circuit, images Images, keepsNames bool) formula.Lit {
	var inputs []formula.Lit
	var name formula.Var
	for _, gate := range c.Gates {
		if n.isWatching && n.graph.Meter.SpentAfter(len(gate.Inputs)) {
			return False
		}
		if keepsNames {
			name = gate.Var
		}
		inputs = images.Append(inputs[:0], gate.Inputs)
		images[gate.Var] = n.Add(name, gate.Op, inputs...)
	}
	return images.Of(c.Output)
}

// Rebuild returns a prenex circuit with its variables replaced by their images.
func (n *Netlist) Rebuild(c *formula.Circuit, images Images) *formula.Circuit {
	return n.Circuit(c.Header, n.AddCircuit(c, images, true))
}

// Circuit returns the gates built, under head's prefix and names.
func (n *Netlist) Circuit(head formula.Header, output formula.Lit) *formula.Circuit {
	c := &formula.Circuit{Header: head, Output: output}
	if output.Var() == 0 {
		c.Output = n.NewVar().Pos()
		c.Gates = []formula.Gate{{Var: c.Output.Var(), Op: [...]formula.Op{False: formula.Or, True: formula.And}[output]}}
	} else {
		c.Gates = make([]formula.Gate, 0, n.graph.gates)
		slab := make([]formula.Lit, 2*n.graph.gates+len(n.graph.pool))
		for v := range n.graph.Len() {
			if size := len(n.graph.Inputs(v)); size > 0 {
				c.Gates, slab = append(c.Gates, n.spell(v, slab[:0:size])), slab[size:]
			}
		}
	}
	c.MaxVar = formula.Var(len(n.nodeOf) - 1)
	c.Names = head.Names.Extend(c.MaxVar)
	return c
}

// spell returns a node as a gate in normal form, with its inputs in the memory of in.
func (n *Netlist) spell(v formula.Var, in []formula.Lit) formula.Gate {
	own, op := n.nameOf[v], n.graph.Op(v)
	in = n.nameOf.Append(in, n.graph.Inputs(v))
	negated := in[1:]
	switch {
	case op == formula.And:
		slices.Sort(in)
		if own.Negated() {
			op, negated = formula.Or, in
		}
	case op == formula.Xor:
		slices.Sort(in)
		in[0], in[1] = in[0].Var().Pos(), in[1].NotIf(in[0].Negated())
	case in[0].Negated():
		in[0], in[1], in[2] = in[0].Not(), in[2], in[1]
	}
	for i, l := range negated {
		negated[i] = l.NotIf(own.Negated())
	}
	return formula.Gate{Var: own.Var(), Op: op, Inputs: in}
}
