package logic

import "github.com/qpipe/qpipe/formula"

// Flatten returns a literal that equals root, in a graph of [WideAnds]. In its cone, each
// conjunction that only one other conjunction reads is merged into that one.
func (g *Graph) Flatten(root formula.Lit) formula.Lit {
	readers, isKept := g.Readers(root), make([]bool, g.Len())
	isKept[root.Var()] = true
	for v := range root.Var() + 1 {
		for _, l := range g.Inputs(v) {
			isKept[l.Var()] = isKept[l.Var()] || readers[v] > 0 && (l.Negated() || readers[l.Var()] > 1)
		}
	}
	images := Identity(root.Var())
	var pending, conjuncts []formula.Lit
	for v := range root.Var() + 1 {
		if !isKept[v] || !g.IsGate(v) {
			continue
		}
		if g.Meter.SpentAfter(5) {
			return root
		}
		for pending, conjuncts = append(pending, g.Inputs(v)...), conjuncts[:0]; len(pending) > 0; {
			l := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if g.IsGate(l.Var()) && !isKept[l.Var()] {
				pending = append(pending, g.Inputs(l.Var())...)
			} else {
				conjuncts = append(conjuncts, images.Of(l))
			}
		}
		images[v] = g.And(conjuncts...)
	}
	return images.Of(root)
}
