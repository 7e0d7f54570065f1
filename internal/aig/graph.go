// Package aig builds hashed and-inverter graphs over a formula's variables. All
// strategies are made in them.
package aig

import (
	"math/bits"

	"github.com/qpipe/qpipe/formula"
)

// Signal is a node of a [Graph] or its negation.
type Signal = formula.Signal

// The constants.
const (
	False = formula.Low
	True  = formula.High
)

// node is a gate's two signals, the smaller first. No gate reads a constant, so
// a node that starts with False is an input, and holds its variable second.
type node [2]Signal

// Graph is an and-inverter graph in which a gate comes after what it reads, and
// no gate stands twice.
type Graph struct {
	nodes  []node
	inputs []Signal
	// table finds a gate by its signals, with linear probing. 0 is a free slot.
	table []uint32
}

// New returns a graph with the constants alone.
func New() *Graph { return &Graph{nodes: make([]node, 1), table: make([]uint32, 64)} }

// Len returns the number of nodes, the constant included.
func (g *Graph) Len() int { return len(g.nodes) }

// Bytes estimates the memory in use.
func (g *Graph) Bytes() int64 { return int64(8*cap(g.nodes) + 4*len(g.table)) }

// Input returns the variable of node n, or 0 for a gate and for the constant.
func (g *Graph) Input(n int) formula.Var {
	if g.nodes[n][0] != False {
		return 0
	}
	return formula.Var(g.nodes[n][1])
}

// Gate returns the two signals that node n reads, if it is a gate.
func (g *Graph) Gate(n int) (a, b Signal, isGate bool) {
	return g.nodes[n][0], g.nodes[n][1], g.nodes[n][0] != False
}

// Var returns the input that stands for v.
func (g *Graph) Var(v formula.Var) Signal {
	for int(v) >= len(g.inputs) {
		g.inputs = append(g.inputs, False)
	}
	if g.inputs[v] == False {
		g.inputs[v] = g.add(node{False, Signal(v)})
	}
	return g.inputs[v]
}

// Lit returns the signal that is true when l is.
func (g *Graph) Lit(l formula.Lit) Signal { return g.Var(l.Var()).NotIf(l.Negated()) }

func (g *Graph) add(n node) Signal {
	g.nodes = append(g.nodes, n)
	return Signal(len(g.nodes)-1) << 1
}

// And returns the conjunction of a and b.
func (g *Graph) And(a, b Signal) Signal {
	a, b = min(a, b), max(a, b)
	switch {
	case a == False, a == b.Not():
		return False
	case a == True, a == b:
		return b
	}
	slot := g.find(node{a, b})
	if *slot != 0 {
		return Signal(*slot) << 1
	}
	gate := g.add(node{a, b})
	if *slot = uint32(gate.Node()); 2*len(g.nodes) > len(g.table) {
		g.rehash()
	}
	return gate
}

func (g *Graph) find(n node) *uint32 {
	mask := uint64(len(g.table) - 1)
	at := (uint64(n[0])<<32 | uint64(n[1])) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask)
	for g.table[at] != 0 && g.nodes[g.table[at]] != n {
		at = (at + 1) & mask
	}
	return &g.table[at]
}

func (g *Graph) rehash() {
	g.table = make([]uint32, 2<<bits.Len(uint(len(g.nodes))))
	for i, n := range g.nodes {
		if n[0] != False {
			*g.find(n) = uint32(i)
		}
	}
}

// Or returns the disjunction of a and b.
func (g *Graph) Or(a, b Signal) Signal { return g.And(a.Not(), b.Not()).Not() }

// Xor returns the signal that is true when a and b differ.
func (g *Graph) Xor(a, b Signal) Signal { return g.Ite(a, b.Not(), b) }

// Ite returns then where condition holds, and otherwise elsewhere.
func (g *Graph) Ite(condition, then, otherwise Signal) Signal {
	switch {
	case then == otherwise:
		return then
	case then == True, then == condition:
		return g.Or(condition, otherwise)
	case otherwise == True, otherwise == condition.Not():
		return g.Or(condition.Not(), then)
	}
	return g.Or(g.And(condition, then), g.And(condition.Not(), otherwise))
}

// All returns the conjunction of the signals.
func (g *Graph) All(signals ...Signal) Signal {
	all := True
	for _, s := range signals {
		all = g.And(all, s)
	}
	return all
}

// Any returns the disjunction of the signals.
func (g *Graph) Any(signals ...Signal) Signal {
	none := True
	for _, s := range signals {
		none = g.And(none, s.Not())
	}
	return none.Not()
}

// Apply returns the value of a gate that is no quantifier gate.
func (g *Graph) Apply(op formula.Op, inputs []Signal) Signal {
	switch op {
	case formula.And:
		return g.All(inputs...)
	case formula.Or:
		return g.Any(inputs...)
	case formula.Xor:
		return g.Xor(inputs[0], inputs[1])
	default:
		return g.Ite(inputs[0], inputs[1], inputs[2])
	}
}

// Repair returns the new function of a repair's first variable: own, except that
// the first literal is true where all the others are false.
func (g *Graph) Repair(own Signal, repair []formula.Lit, value func(formula.Lit) Signal) Signal {
	isDue, isNegated := True, repair[0].Negated()
	for _, l := range repair[1:] {
		isDue = g.And(isDue, value(l).Not())
	}
	return g.Or(own.NotIf(isNegated), isDue).NotIf(isNegated)
}
