package qres

import (
	"context"
	"errors"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Lemmas receives a RUP proof, as clauses over the graph of the functions. It
// must not keep or change them.
type Lemmas interface {
	Add(clause []formula.Lit)
	Delete(clause []formula.Lit)
}

// ErrScheme is the error of [Refutation.Prove] for a proof that needs a scheme.
var ErrScheme = errors.New("no RUP proof is known for steps that need a dependency scheme")

// Prove shows by unit propagation alone that the functions falsify an input
// clause, after Peitl, Slivovsky and Szeider. Each lemma follows from the input
// clauses, the graph's gates and the earlier lemmas, once every variable of the
// winner is replaced by its function. The last lemma is empty.
func (f *Refutation) Prove(ctx context.Context, out Lemmas) error {
	if f.UsesScheme {
		return ErrScheme
	}
	r := f.replay
	w := &lemmaWriter{r: r, out: out, reductions: make([]uint32, len(r.atDepth)), runAt: make([]uint32, r.MaxVar+1)}
	for _, block := range r.lists.blocks {
		for from := stride; from < len(block.upTo); from += stride {
			if to := from + from&-from; to <= len(block.upTo) {
				w.shortcut(block, from, to)
			}
		}
	}
	for v, runs := range r.lists.runs {
		if len(runs) > 0 {
			w.enterRun(formula.Var(v))
		}
	}
	r.lemmas = w
	defer func() { r.lemmas = nil }()
	return r.run(ctx)
}

// lemmaWriter writes the lemmas for each step of a replay. The nil writer does nothing.
//
// A chain of plain resolutions is RUP as a whole, so it needs lemmas only where
// it merges or reduces.
type lemmaWriter struct {
	r   *replay
	out Lemmas
	// reductions counts by depth, and runAt holds each variable's current run.
	reductions, runAt []uint32
	// latest is the last lemma that states the resolvent, and auxiliaries are lemmas
	// that serve only to derive the next one.
	latest        []formula.Lit
	hasLatest     bool
	auxiliaries   []formula.Lit
	auxiliaryEnds []int
	scratch       []formula.Lit
}

func (w *lemmaWriter) auxiliary(clause ...formula.Lit) {
	w.auxiliaries = append(w.auxiliaries, clause...)
	w.auxiliaryEnds = append(w.auxiliaryEnds, len(w.auxiliaries))
	w.out.Add(w.auxiliaries[len(w.auxiliaries)-len(clause):])
}

// state adds the resolvent as a lemma, and deletes what led to it.
func (w *lemmaWriter) state(shadow []formula.Lit) {
	w.out.Add(shadow)
	start := 0
	for _, end := range w.auxiliaryEnds {
		w.out.Delete(w.auxiliaries[start:end])
		start = end
	}
	if w.hasLatest {
		w.out.Delete(w.latest)
	}
	w.auxiliaries, w.auxiliaryEnds = w.auxiliaries[:0], w.auxiliaryEnds[:0]
	w.latest, w.hasLatest = append(w.latest[:0], shadow...), true
}

func (w *lemmaWriter) input() {
	if w != nil {
		w.state(w.r.shadow())
	}
}

func (w *lemmaWriter) endStep() {
	if w == nil {
		return
	}
	if shadow := w.r.shadow(); !w.hasLatest || !slices.Equal(shadow, w.latest) {
		w.state(shadow)
	}
	w.hasLatest = false
}

func (w *lemmaWriter) forget(c *clause) {
	if w == nil {
		return
	}
	w.scratch = append(w.scratch[:0], c.lits...)
	for _, m := range c.merged {
		w.scratch = append(w.scratch, m.effective(w.r.graph))
	}
	w.out.Delete(w.scratch)
}

// merge proves a long-distance resolvent, for each value of the pivot in turn.
func (w *lemmaWriter) merge(pivot formula.Lit) {
	if w == nil {
		return
	}
	g := w.r.graph
	for _, m := range w.r.merges {
		merged := w.r.phased(m.v)
		now, left, right := merged.effective(g), phased{m.v, m.left}.effective(g), phased{m.v, m.right}.effective(g)
		w.auxiliaryByCases(merged.phase, now, pivot, left.Not())
		w.auxiliaryByCases(merged.phase, now, pivot.Not(), right.Not())
	}
	shadow := w.r.shadow()
	w.auxiliary(append(shadow, pivot)...)
	w.state(shadow)
}

// auxiliaryByCases adds a clause that propagation shows for each value of a phase.
func (w *lemmaWriter) auxiliaryByCases(phase formula.Lit, clause ...formula.Lit) {
	w.scratch = append(append(w.scratch[:0], clause...), phase)
	w.auxiliary(w.scratch...)
	w.auxiliary(clause...)
}

// reduction proves the conclusion. All earlier ones are known to hold, so where
// this one is false, the functions make each reduced literal false.
func (w *lemmaWriter) reduction() {
	r, g := w.r, w.r.graph
	var depth formula.Depth
	tested := false
	for _, p := range r.reduced {
		if r.depths[p.v] != depth {
			depth = r.depths[p.v]
			tested = tested || int(w.reductions[depth]) < len(r.lists.blocks[depth].upTo)
			w.reductions[depth]++
		}
		if runs := r.lists.runs[p.v]; runs[w.runAt[p.v]].end < w.reductions[depth] {
			w.runAt[p.v]++
			w.enterRun(p.v)
			w.link(p.v, w.runAt[p.v]-1, w.out.Delete)
		}
		tested = tested || p.phase.Var() != 0
	}
	shadow := r.shadow()
	if tested {
		conclusion := g.Or(shadow...)
		w.auxiliary(append(shadow, conclusion.Not())...)
		for _, p := range r.reduced {
			if p.phase.Var() != 0 {
				w.auxiliaryByCases(p.phase, conclusion, p.effective(g).Not())
			}
		}
		w.scratch = append(w.scratch[:0], conclusion)
		w.out.Add(w.scratch)
	}
	w.state(shadow)
}

// A false conclusion must reach the test at the end of each current run. Along
// the block's chain, that would take a checker quadratic time. So shortcuts lead
// from every stride-th test up a Fenwick tree, and from there to each run's end.
const stride = 32

func (w *lemmaWriter) shortcut(block conclusions, from, to int) {
	w.scratch = append(w.scratch[:0], block.upTo[from-1], block.upTo[to-1].Not())
	w.out.Add(w.scratch)
}

func (w *lemmaWriter) enterRun(v formula.Var) {
	w.link(v, w.runAt[v], w.out.Add)
	runs, depth := w.r.lists.runs[v][w.runAt[v]:], w.r.depths[v]
	if len(runs) == 1 {
		return
	}
	end := int(runs[0].end)
	for from := end &^ (stride - 1); from > int(w.reductions[depth]); from &= from - 1 {
		if end-from >= stride {
			w.shortcut(w.r.lists.blocks[depth], from, end)
		}
	}
}

// link ties v to the rest of its list, so that propagation need not walk there.
func (w *lemmaWriter) link(v formula.Var, run uint32, write func([]formula.Lit)) {
	variable, value := v.Pos(), w.r.lists.runs[v][run].value
	w.scratch = append(w.scratch[:0], variable, value.Not(), variable.Not(), value)
	write(w.scratch[:2])
	write(w.scratch[2:])
}
