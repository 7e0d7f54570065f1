package qres

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/lrat"
)

// witness is a new variable that stands for a merged one in lemmas.
type witness struct {
	v   formula.Var
	lit formula.Lit
	// means holds the lemmas that it is true only where the variable agrees with its phase.
	// covers holds those that it is true where the literal that the pivot selects is true:
	// first for the literal of the resolvent, and then for that of the premise.
	means, covers [2]lrat.ID
}

// mergeKey lets merges share a witness where they share a phase.
type mergeKey struct {
	v                         formula.Var
	pivot, left, right, phase formula.Lit
}

// bundle is a premise in which one literal stands for a pivot and the literals that it merges.
type bundle struct {
	parts []formula.Lit
	// rest is the premise with that literal, and means says that it implies a part.
	rest, means lrat.ID
}

// literal returns what stands for a variable: its witness, if it has one.
func (h *hinter) literal(w *witness, plain formula.Lit) formula.Lit {
	if w != nil {
		return w.lit
	}
	return h.lit(plain)
}

// merge appends to the chain. Once the new witnesses are false, the premise gives the pivot
// its value, and that makes the resolvent's old literals false.
func (h *hinter) merge(step Step, pivot formula.Lit) {
	premise := h.steps.of(step)
	parts, merged := []formula.Lit{h.lit(pivot.Not())}, []formula.Lit{h.lit(pivot.Not())}
	var covers []lrat.ID
	for _, m := range h.r.merges {
		var right *witness
		if at := slices.IndexFunc(premise.witnesses, func(w *witness) bool { return w.v == m.v }); at >= 0 {
			right = premise.witnesses[at]
		}
		w := h.witnessOf(m, pivot, [2]*witness{h.witnesses[m.v], right})
		h.witnesses[m.v], h.chain, covers = w, append(h.chain, w.covers[0]), append(covers, w.covers[1])
		parts, merged = append(parts, h.literal(right, m.v.Pos().NotIf(m.right == logic.False))), append(merged, w.lit)
	}
	if premise.id == lrat.Trivial {
		// The functions have made two of its literals complementary.
		h.chain = append(h.chain, covers...)
		return
	}
	b := h.bundleOf(premise, parts)
	own := h.Clause(b.means)
	merged = append(merged, slices.DeleteFunc(slices.Clone(own), func(l formula.Lit) bool { return slices.Contains(parts, l) })...)
	h.chain = append(h.chain, h.Derive(merged, append(covers, b.means)...), b.rest)
}

func (h *hinter) witnessOf(m merge, pivot formula.Lit, sides [2]*witness) *witness {
	phase := h.r.phases[m.v]
	key := mergeKey{m.v, pivot, h.literal(sides[0], m.v.Pos().NotIf(m.left == logic.False)), h.literal(sides[1], m.v.Pos().NotIf(m.right == logic.False)), phase}
	if w := h.merged[key]; w != nil {
		return w
	}
	premises, p, value, phased := h.gates(nil, phase), h.lit(pivot), h.lit(m.v.Pos()), h.lit(phase)
	for _, side := range sides {
		if side != nil {
			premises = append(premises, side.means[:]...)
		}
	}
	w := &witness{v: m.v, lit: h.NewVar().Pos()}
	w.means[0] = h.Extend([]formula.Lit{w.lit.Not(), phased.Not(), value}, nil)
	w.means[1] = h.Extend([]formula.Lit{w.lit.Not(), phased, value.Not()}, nil)
	w.covers[0] = h.Extend([]formula.Lit{w.lit, p, key.left.Not()}, w.means[:], premises...)
	w.covers[1] = h.Extend([]formula.Lit{w.lit, p.Not(), key.right.Not()}, w.means[:], premises...)
	h.merged[key] = w
	return w
}

// bundleOf takes a short premise as it is.
func (h *hinter) bundleOf(premise *hinted, parts []formula.Lit) bundle {
	const short = 8
	clause := h.Clause(premise.id)
	if len(clause) <= len(parts)+short {
		return bundle{means: premise.id}
	}
	if at := slices.IndexFunc(premise.bundles, func(b bundle) bool { return slices.Equal(b.parts, parts) }); at >= 0 {
		return premise.bundles[at]
	}
	rest := slices.DeleteFunc(slices.Clone(clause), func(l formula.Lit) bool { return slices.Contains(parts, l) })
	b, own := bundle{parts: parts}, h.NewVar().Pos()
	b.means = h.Extend(append([]formula.Lit{own.Not()}, parts...), nil)
	b.rest = h.Extend(append([]formula.Lit{own}, rest...), []lrat.ID{b.means}, premise.id)
	premise.bundles = append(premise.bundles, b)
	return b
}
