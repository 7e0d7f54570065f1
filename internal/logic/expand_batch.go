package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// batch is universal variables that one pass over the graph can expand together, as no
// conjunct concerns two of them. So a long, thin formula takes only a few passes.
type batch struct {
	vars []formula.Var
	// ownerOf is, by class, the variable of the batch that its set holds, or 0.
	ownerOf []formula.Var
}

// class is a [henkin.Class] as the key of a table.
type class uint32

// classesHolding lists for each of some universal variables the classes that depend on it.
func classesHolding(p *henkin.Prefix, universals []formula.Var, maxVar formula.Var) dense.Table[formula.Var, class] {
	isWanted := make([]bool, maxVar+1)
	for _, x := range universals {
		isWanted[x] = true
	}
	return dense.Tabulate(len(isWanted), func(t *dense.Table[formula.Var, class]) {
		isListed := make([]bool, p.Classes())
		for _, y := range p.Existentials {
			if own := p.ClassOf(y); !isListed[own] {
				isListed[own] = true
				for _, x := range p.Set(y) {
					if isWanted[x] {
						t.Add(x, class(own))
					}
				}
			}
		}
	})
}

// nextBatch takes the first of the universal variables, and each further one that fits.
func (e *expander) nextBatch(universals []formula.Var, readers []uint8) (b batch, rest []formula.Var) {
	g := e.graph
	members := dense.Tabulate(e.sets.Classes(), func(t *dense.Table[class, formula.Var]) {
		for v, origin := range e.originOf {
			if origin != 0 && readers[v] > 0 {
				t.Add(class(e.sets.ClassOf(origin)), formula.Var(v))
			}
		}
	})
	fanouts := fanoutsOf(g, readers)
	// The batch changes some nodes, and so claims all that those read.
	isChanged, isClaimed, isClassClaimed := make([]bool, g.Len()), make([]bool, g.Len()), make([]bool, e.sets.Classes())
	claim := func(v formula.Var) {
		isClaimed[v] = true
		if int(v) < len(e.originOf) && e.originOf[v] != 0 {
			isClassClaimed[e.sets.ClassOf(e.originOf[v])] = true
		}
	}
	b.ownerOf = make([]formula.Var, e.sets.Classes())
	var walker Walker
	for _, x := range universals {
		if isClaimed[x] || slices.ContainsFunc(e.holders.At(x), func(c class) bool { return isClassClaimed[c] }) {
			rest = append(rest, x)
			continue
		}
		b.vars = append(b.vars, x)
		changed := []formula.Var{x}
		for _, c := range e.holders.At(x) {
			b.ownerOf[c], changed = x, append(changed, members.At(c)...)
		}
		for ; len(changed) > 0; changed = changed[1:] {
			walker.Walk(g, changed[0], func(v formula.Var) bool { return isClaimed[v] }, claim)
			for _, gate := range fanouts.At(changed[0]) {
				if !isChanged[gate] {
					isChanged[gate], changed = true, append(changed, gate)
				}
			}
		}
	}
	return b, rest
}

// fanoutsOf lists for each node the gates in use that read it.
func fanoutsOf(g *Graph, readers []uint8) dense.Table[formula.Var, formula.Var] {
	return dense.Tabulate(int(g.Len()), func(t *dense.Table[formula.Var, formula.Var]) {
		for gate := range g.Len() {
			if readers[gate] > 0 {
				for _, l := range g.Inputs(gate) {
					t.Add(l.Var(), gate)
				}
			}
		}
	})
}
