// Package logic is the one circuit core. A [Graph] builds and hashes gates; the
// other types walk it, substitute in it, simulate it and encode it for a SAT
// solver. Reconstruction, circuit passes, engines and strategies all work in it.
package logic

import (
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// The constants are the literals of variable 0, which no formula uses.
const (
	False formula.Lit = iota
	True
)

// Constant returns True or False.
func Constant(value bool) formula.Lit { return False.NotIf(value) }

// Basis is the kinds of gate that a graph stores. It spells the others in those.
type Basis uint8

const (
	// BinaryAnds makes an and-inverter graph, as AIGER has it.
	BinaryAnds Basis = iota
	// WideAnds may have any number of inputs.
	WideAnds
	// AllGates adds Xor and Ite.
	AllGates
)

// node is the two inputs of an and-gate, the smaller first. No gate reads a
// constant, so a constant in first place marks the other kinds: False an input,
// and True a gate in the pool, at the offset that follows.
type node [2]formula.Lit

// Graph is a circuit whose nodes are variables. A gate comes after what it reads,
// stands only once, and has no constant, repeated or complementary inputs.
type Graph struct {
	Meter *effort.Meter
	basis Basis
	nodes []node
	// pool holds each gate that fits no node: its size and operation in one word,
	// and then its inputs.
	pool []formula.Lit
	// table finds a gate by its inputs, with linear probing. 0 is a free slot. A graph
	// without one keeps equal gates apart, or copies gates that are distinct already.
	table   []formula.Var
	gates   int
	scratch []formula.Lit
}

// New returns a graph whose inputs are the variables up to maxVar.
func New(basis Basis, maxVar formula.Var) *Graph {
	return &Graph{Meter: new(effort.Meter), basis: basis, nodes: make([]node, maxVar+1), table: make([]formula.Var, 64)}
}

// NewCopy returns a graph that does not hash, for gates that are distinct already.
func NewCopy(basis Basis, maxVar formula.Var) *Graph {
	return &Graph{Meter: new(effort.Meter), basis: basis, nodes: make([]node, maxVar+1)}
}

// Len returns the number of nodes, the constant included.
func (g *Graph) Len() formula.Var { return formula.Var(len(g.nodes)) }

// Words measures what one pass over the graph reads.
func (g *Graph) Words() int { return 2*len(g.nodes) + len(g.pool) }

// Bytes estimates the memory in use.
func (g *Graph) Bytes() int64 { return int64(8*cap(g.nodes) + 4*(cap(g.pool)+len(g.table))) }

// NewInput adds a node that is no gate.
func (g *Graph) NewInput() formula.Var {
	g.nodes = append(g.nodes, node{})
	return g.Len() - 1
}

// IsGate is false for an input and for the constant.
func (g *Graph) IsGate(v formula.Var) bool { return g.nodes[v] != node{} }

// Inputs returns what a node reads. The caller must not change it.
func (g *Graph) Inputs(v formula.Var) []formula.Lit {
	switch n := &g.nodes[v]; n[0] {
	case False:
		return nil
	case True:
		return g.pool[n[1]:][:g.pool[n[1]-1]>>2]
	default:
		return n[:]
	}
}

// Op returns the operation of a gate: And, Xor or Ite.
func (g *Graph) Op(v formula.Var) formula.Op {
	if n := g.nodes[v]; n[0] == True {
		return formula.Op(g.pool[n[1]-1] & 3)
	}
	return formula.And
}

// Fanins returns the inputs of a node in a graph of [BinaryAnds].
func (g *Graph) Fanins(v formula.Var) (a, b formula.Lit, isGate bool) {
	return g.nodes[v][0], g.nodes[v][1], g.nodes[v][0] != False
}

// intern returns the node of a gate in normal form.
func (g *Graph) intern(op formula.Op, inputs ...formula.Lit) formula.Lit {
	if g.table != nil {
		slot := g.find(op, inputs)
		if *slot != 0 {
			return slot.Pos()
		}
		*slot = g.Len()
	}
	if len(inputs) == 2 && op == formula.And {
		g.nodes = append(g.nodes, node(inputs))
	} else {
		g.nodes = append(g.nodes, node{True, formula.Lit(len(g.pool) + 1)})
		g.pool = append(append(g.pool, formula.Lit(len(inputs)<<2|int(op))), inputs...)
	}
	g.gates++
	if g.table != nil && 2*g.gates > len(g.table) {
		g.rehash()
	}
	return (g.Len() - 1).Pos()
}

// home returns the slot at which the search for a gate starts.
func (g *Graph) home(op formula.Op, inputs []formula.Lit) uint64 {
	hash := uint64(op)
	for _, l := range inputs {
		hash = (hash ^ hash>>29 + uint64(l)) * 0x9e3779b97f4a7c15
	}
	return hash >> bits.LeadingZeros64(uint64(len(g.table)-1))
}

// find returns the slot of a gate, or the free one where it belongs.
func (g *Graph) find(op formula.Op, inputs []formula.Lit) *formula.Var {
	for at, mask := g.home(op, inputs), uint64(len(g.table)-1); ; at = (at + 1) & mask {
		if v := g.table[at]; v == 0 || slices.Equal(g.Inputs(v), inputs) && g.Op(v) == op {
			return &g.table[at]
		}
	}
}

func (g *Graph) rehash() {
	g.table = make([]formula.Var, 2<<bits.Len(uint(g.gates)))
	for v := range g.Len() {
		if !g.IsGate(v) {
			continue
		}
		// Comparing gates would cost a cache miss for each slot that is taken.
		at := g.home(g.Op(v), g.Inputs(v))
		for g.table[at] != 0 {
			at = (at + 1) & uint64(len(g.table)-1)
		}
		g.table[at] = v
	}
}
