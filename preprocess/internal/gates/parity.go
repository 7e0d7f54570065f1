package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// parities recognises an exclusive or of two or three nodes, however a few gates spell it.
type parities struct {
	graph        *logic.Graph
	tables       logic.Simulation
	inner, edge  []formula.Var
	orderedInner []formula.Var
}

// of returns literals whose exclusive or is v, or nil. It takes in the gates below v, first
// those at which paths meet, and tests the truth table whenever few leaves are left.
func (p *parities) of(v formula.Var) []formula.Lit {
	const mostLeaves, widestEdge = 3, 6
	if !p.graph.IsGate(v) || len(p.graph.Inputs(v)) > widestEdge {
		return nil
	}
	if p.graph.Op(v) == formula.Xor {
		return slices.Clone(p.graph.Inputs(v))
	}
	p.inner, p.edge = p.inner[:0], append(p.edge[:0], v)
	for len(p.inner) < *parityGates {
		at, growth := p.cheapest()
		if at < 0 || len(p.edge)+growth > widestEdge {
			break
		}
		gate := p.edge[at]
		p.inner, p.edge = append(p.inner, gate), slices.Delete(p.edge, at, at+1)
		for _, l := range p.graph.Inputs(gate) {
			if p.isNew(l) {
				p.edge = append(p.edge, l.Var())
			}
		}
		if len(p.inner) > 1 && len(p.edge) <= mostLeaves {
			if leaves := p.test(v); leaves != nil {
				return leaves
			}
		}
	}
	return nil
}

func (p *parities) isNew(l formula.Lit) bool {
	return !slices.Contains(p.edge, l.Var()) && !slices.Contains(p.inner, l.Var())
}

// cheapest returns the place of the latest gate among those that widen the edge least.
func (p *parities) cheapest() (at, growth int) {
	at = -1
	for i, v := range p.edge {
		inputs, own := p.graph.Inputs(v), -1
		if len(inputs) == 0 || len(inputs) > logic.TableSize {
			continue
		}
		p.graph.Meter.Spend(2 * len(inputs))
		for _, l := range inputs {
			if p.isNew(l) {
				own++
			}
		}
		// Until paths meet, the latest gate is the likeliest to be a part of the spelling.
		if at < 0 || min(own, 1) < min(growth, 1) || min(own, 1) == min(growth, 1) && v > p.edge[at] {
			at, growth = i, own
		}
	}
	return at, growth
}

func (p *parities) test(v formula.Var) (leaves []formula.Lit) {
	p.tables = append(p.tables, make([]uint64, int(p.graph.Len())-len(p.tables))...)
	p.tables.Enumerate(p.edge)
	p.orderedInner = append(p.orderedInner[:0], p.inner...)
	slices.Sort(p.orderedInner)
	for _, gate := range p.orderedInner {
		p.tables.Evaluate(p.graph, gate)
	}
	rest := p.tables[v]
	for _, leaf := range p.edge {
		rest ^= p.tables[leaf]
	}
	if rest != 0 && ^rest != 0 {
		return nil
	}
	for i, leaf := range p.edge {
		leaves = append(leaves, leaf.Pos().NotIf(i == 0 && rest != 0))
	}
	return leaves
}
