package symmetry

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// vertex is a literal of the graph's circuit: an input's, a conjunction or a disjunction.
type vertex = formula.Lit

// graph is a matrix in negation normal form. An edge joins a gate to each of its inputs,
// and an input to its complement.
type graph struct {
	circuit *logic.Graph
	root    vertex
	// The neighbours of v are edges[starts[v]:starts[v+1]].
	starts   []int32
	edges    []vertex
	renaming logic.Substitution
}

func newGraph(f formula.Formula, meter *effort.Meter) *graph {
	g := new(graph)
	g.circuit, g.root = flatten(logic.Load(logic.AllGates, f, meter))
	g.starts = make([]int32, 2*g.circuit.Len()+1)
	g.eachEdge(func(a, b vertex) {
		g.starts[a]++
		g.starts[b]++
	})
	for v := 1; v < len(g.starts); v++ {
		g.starts[v] += g.starts[v-1]
	}
	g.edges = make([]vertex, g.starts[len(g.starts)-1])
	g.eachEdge(func(a, b vertex) {
		g.starts[a]--
		g.starts[b]--
		g.edges[g.starts[a]], g.edges[g.starts[b]] = b, a
	})
	return g
}

func (g *graph) neighbours(v vertex) []vertex { return g.edges[g.starts[v]:g.starts[v+1]] }

// eachEdge leaves out what the root does not read.
func (g *graph) eachEdge(visit func(a, b vertex)) {
	isRead := make([]bool, 2*g.circuit.Len())
	isRead[g.root] = true
	for v := vertex(len(isRead) - 1); v > logic.True; v-- {
		inputs := g.circuit.Inputs(v.Var())
		g.circuit.Meter.SpentAfter(1 + len(inputs))
		if len(inputs) == 0 && !v.Negated() && (isRead[v] || isRead[v.Not()]) {
			visit(v, v.Not())
		}
		for i := 0; isRead[v] && i < len(inputs); i++ {
			input := inputs[i].NotIf(v.Negated())
			isRead[input] = true
			visit(v, input)
		}
	}
}

// isKeptBy reports whether renaming the inputs gives the very same circuit. Soundness
// rests on this check, and not on the search.
func (g *graph) isKeptBy(images logic.Images) bool {
	g.renaming.Start(g.circuit, g.circuit, func(v formula.Var) (formula.Lit, bool) {
		if int(v) < len(images) {
			return images[v], true
		}
		return 0, false
	})
	return g.renaming.Of(g.root) == g.root
}

// flatten removes what would hide a symmetry. It joins nested conjunctions, and spells
// each side of a xor or a multiplexer as two cases, so that signs can flip.
func flatten(g *logic.Graph, output formula.Lit) (*logic.Graph, formula.Lit) {
	flat := logic.New(logic.WideAnds, 0)
	flat.Meter = g.Meter
	readers, isJoined := g.Readers(output), make([]bool, 2*g.Len())
	isAnd := func(v formula.Var) bool { return g.IsGate(v) && g.Op(v) == formula.And }
	for v := range g.Len() {
		for _, l := range g.Inputs(v) {
			if readers[v] > 0 && isAnd(v) && !l.Negated() && isAnd(l.Var()) && readers[l.Var()] == 1 {
				isJoined[l] = true
			}
		}
	}
	images := append(make([]formula.Lit, 0, 2*g.Len()), logic.False, logic.True)
	choice := func(condition, then, otherwise formula.Lit) formula.Lit {
		return flat.Or(flat.And(images[condition], images[then]), flat.And(images[condition.Not()], images[otherwise]))
	}
	var pending, conjuncts, disjuncts []formula.Lit
	for v := formula.Var(1); v < g.Len(); v++ {
		g.Meter.Spent() // The circuit is always finished, but a task may pause.
		switch in := g.Inputs(v); {
		case len(in) == 0:
			images = append(images, flat.NewInput().Pos(), v.Neg())
		case readers[v] == 0 || isJoined[v.Pos()]:
			images = append(images, logic.False, logic.False)
		case g.Op(v) == formula.Xor:
			images = append(images, choice(in[0], in[1].Not(), in[1]), choice(in[0], in[1], in[1].Not()))
		case g.Op(v) == formula.Ite:
			images = append(images, choice(in[0], in[1], in[2]), choice(in[0], in[1].Not(), in[2].Not()))
		default:
			pending, conjuncts, disjuncts = append(pending[:0], in...), conjuncts[:0], disjuncts[:0]
			for i := 0; i < len(pending); i++ {
				if l := pending[i]; isJoined[l] {
					pending = append(pending, g.Inputs(l.Var())...)
				} else {
					conjuncts, disjuncts = append(conjuncts, images[l]), append(disjuncts, images[l.Not()])
				}
			}
			images = append(images, flat.And(conjuncts...), flat.Or(disjuncts...))
		}
	}
	return flat, images[output]
}
