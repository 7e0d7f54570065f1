package sat

import (
	"cmp"
	"slices"
)

// Bounded variable elimination replaces the clauses of a variable by their
// resolvents, if those are hardly more (Eén and Biere). Each round that runs to
// its end lets the next one add more clauses.

// role says what elimination may do with a variable.
type role uint8

const (
	untried    role = iota
	tried           // in vain, and it has lost no clause since
	frozen          // the caller keeps coming back to it
	eliminated      // it occurs in no clause
)

func (p *simplifier) eliminate() {
	for p.isWorking() {
		candidates := p.eliminationCandidates()
		if len(candidates) == 0 {
			p.allowGrowth()
			return
		}
		for _, v := range candidates {
			if !p.isWorking() {
				return
			}
			p.roles[v] = tried
			if p.values[v.Pos()] == isOpen && p.resolveAll(v) {
				p.replaceByResolvents(v)
				p.settle()
				p.subsume()
			}
		}
	}
}

// eliminationCandidates returns the untried variables, the cheapest first.
func (p *simplifier) eliminationCandidates() (candidates []variable) {
	for v := variable(1); int(v) < len(p.roles); v++ {
		if p.roles[v] == untried && p.resolutionsOn(v) <= *maxResolutions {
			candidates = append(candidates, v)
		}
	}
	p.meter.Spend(len(p.roles)/2 + 30*len(candidates))
	slices.SortFunc(candidates, func(a, b variable) int {
		return cmp.Or(cmp.Compare(p.resolutionsOn(a), p.resolutionsOn(b)), cmp.Compare(b, a))
	})
	return candidates
}

func (p *simplifier) resolutionsOn(v variable) int64 {
	return int64(p.counts[v.Pos()]) * int64(p.counts[v.Neg()])
}

func (p *simplifier) allowGrowth() {
	e := &p.eliminations
	if e.growth >= *maxGrowth {
		return
	}
	e.growth = max(2*e.growth, 1)
	for v, role := range p.roles {
		if role == tried {
			p.roles[v] = untried
		}
	}
}

// resolveAll collects the resolvents on v, each ended by 0, and reports whether
// they keep to the bounds.
func (p *simplifier) resolveAll(v variable) bool {
	if p.resolutionsOn(v) > *maxResolutions {
		return false
	}
	positive, negative := p.clausesWith(v.Pos()), p.clausesWith(v.Neg())
	allowed := len(positive) + len(negative) + p.eliminations.growth
	p.resolvents = p.resolvents[:0]
	if p.proof != nil {
		p.proof.parents = p.proof.parents[:0]
	}
	for _, first := range positive {
		lits := p.arena.lits(first.ref)
		p.setMarks(lits, true)
		for _, second := range negative {
			if size := p.resolve(lits, p.arena.lits(second.ref), v); size > *maxResolventSize {
				allowed = -1
			} else if size > 0 {
				allowed--
				if p.proof != nil {
					p.proof.parents = append(p.proof.parents, [2]ref{first.ref, second.ref})
				}
			}
			if allowed < 0 {
				break
			}
		}
		p.setMarks(lits, false)
		if allowed < 0 {
			return false
		}
	}
	return true
}

// resolve appends the resolvent of the marked clause and another, and returns its
// size, or 0 for a tautology.
func (p *simplifier) resolve(marked, other []literal, pivot variable) (size int) {
	p.meter.Spend(3 + (len(marked)+len(other))/3)
	start := len(p.resolvents)
	for _, l := range other {
		switch {
		case l.Var() == pivot || p.isMarked[l]:
		case p.isMarked[l.Not()]:
			p.resolvents = p.resolvents[:start]
			return 0
		default:
			p.resolvents = append(p.resolvents, l)
		}
	}
	for _, l := range marked {
		if l.Var() != pivot {
			p.resolvents = append(p.resolvents, l)
		}
	}
	p.resolvents = append(p.resolvents, 0)
	return len(p.resolvents) - start - 1
}

func (p *simplifier) replaceByResolvents(v variable) {
	var saved []literal
	var steps []Step
	for _, l := range [...]literal{v.Pos(), v.Neg()} {
		for _, o := range p.clausesWith(l) {
			saved = append(append(saved, p.arena.lits(o.ref)...), 0)
			if p.proof != nil {
				steps = append(steps, p.proof.stepOf(o.ref))
			}
			p.remove(o.ref)
		}
	}
	p.retire(v, saved, steps)
	for resolvent := range terminated(p.resolvents) {
		p.proof.proveEliminated(resolvent, v)
		p.insert(resolvent)
	}
}
