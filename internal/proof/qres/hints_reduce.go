package qres

import (
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/lrat"
)

// listLemmas follows the decision list of one block. Its tests count from 1.
type listLemmas struct {
	reductions uint32
	// holds has the lemma for each test so far.
	holds []lrat.ID
	// jumps say that one test implies an earlier one.
	jumps map[[2]uint32]lrat.ID
}

// reduction proves the conclusion. All earlier ones are known to hold, so where this one is
// false, the functions make each reduced literal false.
func (h *hinter) reduction() {
	r := h.r
	conclusion := r.graph.Or(r.shadow()...)
	var depth formula.Depth
	var tested []formula.Depth
	for _, p := range r.reduced {
		if r.depths[p.v] != depth {
			depth = r.depths[p.v]
			h.lists[depth].reductions++
			if int(h.lists[depth].reductions) <= len(r.lists.blocks[depth].upTo) {
				tested = append(tested, depth)
			}
		}
		h.chain, h.witnesses[p.v] = append(h.chain, h.falsify(p, conclusion)), nil
	}
	if len(tested) == 0 {
		h.state()
		return
	}
	h.spellWitnesses()
	var gates []lrat.ID
	some := logic.False
	for _, signal := range r.shadow() {
		some = r.graph.Or(some, signal)
		gates = h.Gates(gates, h.Signal(some))
	}
	slices.Reverse(gates)
	holds := h.prove(append(gates, h.state(gates...)), conclusion)
	for _, depth := range tested {
		list := &h.lists[depth]
		test := r.lists.blocks[depth].upTo[len(list.holds)]
		premises := append(h.Gates(list.holds[max(len(list.holds)-1, 0):len(list.holds):len(list.holds)], h.Signal(test)), holds)
		list.holds = append(list.holds, h.prove(premises, test))
	}
}

// spellWitnesses replaces the witnesses by effective literals, which the conclusion's gates read.
func (h *hinter) spellWitnesses() {
	for _, vars := range h.r.groups() {
		for _, v := range vars {
			old := h.witnesses[v]
			if old == nil {
				continue
			}
			p := h.r.phased(v)
			effective := p.effective(h.r.graph)
			gates, w := h.gates(nil, effective), &witness{v: v, lit: h.lit(effective)}
			w.means = [2]lrat.ID{h.prove(gates, effective.Not(), p.phase.Not(), v.Pos()), h.prove(gates, effective.Not(), p.phase, v.Neg())}
			h.chain, h.witnesses[v] = append(h.chain, h.Derive([]formula.Lit{old.lit.Not(), w.lit}, append(gates, old.means[:]...)...)), w
		}
	}
}

// falsify proves that a reduced literal is false, or in a run with a test, that the conclusion holds.
func (h *hinter) falsify(p phased, conclusion formula.Lit) lrat.ID {
	depth, runs := h.r.depths[p.v], h.r.lists.runs[p.v]
	list, tests, at, link := &h.lists[depth], h.r.lists.blocks[depth].upTo, &h.runAt[p.v], &h.links[p.v]
	if passed := runs[*at]; passed.end < list.reductions {
		*at++
		premises := append(h.gates(link[:2:2], passed.value), list.holds[passed.end-1])
		*link = [2]lrat.ID{h.prove(premises, p.v.Neg(), runs[*at].value), h.prove(premises, p.v.Pos(), runs[*at].value.Not())}
	}
	clause := []formula.Lit{h.literal(h.witnesses[p.v], p.v.Pos().NotIf(p.phase == logic.False)).Not()}
	var premises []lrat.ID
	if int(*at) < len(runs)-1 {
		clause, premises = append(clause, h.lit(conclusion)), h.Gates(nil, h.Signal(tests[list.reductions-1]))
		for from := list.reductions; from < runs[*at].end; {
			length := min(from&-from, uint32(1)<<(bits.Len32(runs[*at].end-from)-1))
			premises, from = append(premises, h.jump(depth, from, length)), from+length
		}
		premises = h.gates(premises, runs[*at].value)
	}
	if w := h.witnesses[p.v]; w != nil {
		premises = append(premises, w.means[:]...)
	}
	return h.Derive(clause, append(premises, link[:]...)...)
}

// jump proves that a test follows from a later one. Lengths are powers of two that divide
// their start, so a few jumps lead anywhere, and there are two for each test at most.
func (h *hinter) jump(depth formula.Depth, from, length uint32) lrat.ID {
	list, tests, key := &h.lists[depth], h.r.lists.blocks[depth].upTo, [2]uint32{from, length}
	if id, isKnown := list.jumps[key]; isKnown {
		return id
	}
	later := tests[from+length-1]
	premises := h.Gates(nil, h.Signal(later))
	if length > 1 {
		premises = []lrat.ID{h.jump(depth, from, length/2), h.jump(depth, from+length/2, length/2)}
	}
	if list.jumps == nil {
		list.jumps = map[[2]uint32]lrat.ID{}
	}
	list.jumps[key] = h.prove(premises, tests[from-1], later.Not())
	return list.jumps[key]
}
