package cluster

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// propagator does unit propagation with universal reduction. It keeps counters
// and no watchers, since look-ahead must see every clause that gets shorter.
type propagator struct {
	clauses *formula.Clauses
	depth   []formula.Depth
	occurs  dense.Occurrences
	counts  []clauseCounts
	// unsatisfied counts the clauses without a true literal.
	unsatisfied int
	isTrue      []bool
	trail       []formula.Lit
	// reasons, unless nil, has those of the trail by variable.
	reasons []reason
	// pending are clauses that may be unit or empty.
	pending []dense.Clause
	// shortened sums the weights of clauses that have lost a literal.
	shortened int64
	steps     int
}

// clauseCounts counts a clause's true literals, those that are not false, and
// the existential ones among the latter.
type clauseCounts struct{ satisfiers, left, existentials int32 }

// shortWeight is the score for shortening a clause, by the number of literals that are left.
var shortWeight = [...]int64{2: 125, 3: 25, 4: 5, 5: 1}

// newPropagator takes clauses that are no tautologies and repeat no literal.
func newPropagator(f *formula.CNF) *propagator {
	lits := f.MaxVar.Neg() + 1
	p := &propagator{
		clauses: &f.Clauses, depth: f.Prefix.Depths(f.MaxVar), occurs: dense.IndexClauses(f.MaxVar, f.Size(), f.Clauses.At),
		counts: make([]clauseCounts, f.Size()), unsatisfied: f.Size(), isTrue: make([]bool, lits),
	}
	for id := range dense.Clause(f.Size()) {
		counts := &p.counts[id]
		for _, l := range f.Clauses.At(int(id)) {
			counts.left++
			counts.existentials += p.existential(l)
		}
		if counts.existentials <= 1 {
			p.pending = append(p.pending, id)
		}
	}
	return p
}

// progress grows as variables get values, and as clauses are satisfied or get
// shorter. Only its growth between two backtracks has a meaning.
func (p *propagator) progress() int64 {
	return shortWeight[2]*int64(len(p.trail)-p.unsatisfied) + p.shortened
}

// existential returns 1 for an existential literal, and else 0.
func (p *propagator) existential(l formula.Lit) int32 { return int32(p.depth[l.Var()] & 1) }

func (p *propagator) isAssigned(v formula.Var) bool { return p.isTrue[v.Pos()] || p.isTrue[v.Neg()] }

// isNeeded reports whether l is in a clause that is not satisfied.
func (p *propagator) isNeeded(l formula.Lit) bool {
	return slices.ContainsFunc(p.occurs.At(l), func(id dense.Clause) bool { return p.counts[id].satisfiers == 0 })
}

func (p *propagator) assign(l formula.Lit) {
	p.isTrue[l], p.trail = true, append(p.trail, l)
	if p.reasons != nil {
		p.reasons[l.Var()] = reason{}
	}
	p.steps += 1 + len(p.occurs.At(l)) + len(p.occurs.At(l.Not()))
	for _, id := range p.occurs.At(l) {
		p.counts[id].satisfiers++
		if p.counts[id].satisfiers == 1 {
			p.unsatisfied--
		}
	}
	existential := p.existential(l)
	for _, id := range p.occurs.At(l.Not()) {
		counts := &p.counts[id]
		counts.left--
		counts.existentials -= existential
		if counts.satisfiers > 0 {
			continue
		}
		if int(counts.left) < len(shortWeight) {
			p.shortened += shortWeight[counts.left]
		}
		if counts.existentials <= 1 {
			p.pending = append(p.pending, id)
		}
	}
}

// backtrack shortens the trail to the given length.
func (p *propagator) backtrack(length int) {
	for _, l := range p.trail[length:] {
		p.isTrue[l] = false
		for _, id := range p.occurs.At(l) {
			p.counts[id].satisfiers--
			if p.counts[id].satisfiers == 0 {
				p.unsatisfied++
			}
		}
		existential := p.existential(l)
		for _, id := range p.occurs.At(l.Not()) {
			p.counts[id].left++
			p.counts[id].existentials += existential
		}
	}
	p.trail, p.pending = p.trail[:length], p.pending[:0]
}

// propagate returns the verdict, if the trail settles the formula. The trail is
// then the winner's play.
func (p *propagator) propagate() formula.Verdict {
	for next := 0; next < len(p.pending); {
		id := p.pending[next]
		next++
		if p.counts[id].satisfiers > 0 {
			continue
		}
		clause := p.clauses.At(int(id))
		if p.counts[id].existentials == 0 {
			p.falsify(clause)
			return formula.False
		}
		if unit, isUnit := p.unitOf(clause); isUnit {
			p.assign(unit)
			p.explain(unit, clause)
		}
	}
	p.pending = p.pending[:0]
	if p.unsatisfied == 0 {
		return formula.True
	}
	return formula.Unknown
}

// unitOf takes a clause with one unassigned existential literal. That is a unit if
// no unassigned universal literal precedes it.
func (p *propagator) unitOf(clause []formula.Lit) (formula.Lit, bool) {
	p.steps += len(clause)
	var first formula.Lit
	for _, l := range clause {
		if !p.isTrue[l.Not()] && (first == 0 || p.depth[l.Var()] < p.depth[first.Var()]) {
			first = l
		}
	}
	return first, p.existential(first) == 1
}

// explain records the reason of a unit, if reasons are wanted.
func (p *propagator) explain(unit formula.Lit, clause []formula.Lit) {
	for i := 0; p.reasons != nil && i < len(clause); i++ {
		if l := clause[i]; !p.isAssigned(l.Var()) {
			p.reasons[unit.Var()].later = append(p.reasons[unit.Var()].later, l)
		}
	}
}

// falsify plays the universal literals that are left of an empty clause.
func (p *propagator) falsify(clause []formula.Lit) {
	for _, l := range clause {
		if !p.isAssigned(l.Var()) {
			p.assign(l.Not())
		}
	}
}
