package cluster

import (
	"cmp"
	"context"
	"slices"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Look-ahead tries both values of the outermost variables, and branches on the
// one for which both simplify the formula most (Heule, Kullmann, Wieringa and
// Biere, "Cube and Conquer", 2011). A value that propagation shows to lose is a
// failed literal: its player must take the other.

// play is a list of literals, with the verdict that it leads to, if any.
type play struct {
	lits    []formula.Lit
	verdict formula.Verdict
	// reasons has one for each literal, if they were asked for.
	reasons []reason
}

// reason tells why a literal holds. It is empty for a choice, and for a pure literal.
type reason struct {
	// later has the universal literals that follow a unit in its clause.
	later []formula.Lit
	// otherwise is the play in which the literal's opposite fails.
	otherwise *play
}

// findings is what look-ahead has found in a formula.
type findings struct {
	// forced keeps the formula's value. If it has no verdict, branches has a play
	// for each value of a variable, or none if the outermost block is used up.
	forced   play
	branches []play
}

type lookahead struct {
	*propagator
	// mover owns the outermost block of the clauses. If isDual, they encode the
	// formula's negation.
	mover  formula.Quantifier
	isDual bool
}

// lookAhead takes a formula from [restrict] that is not settled.
func lookAhead(ctx context.Context, f formula.Formula, wantsReasons bool) (findings, error) {
	block := f.Head().Prefix.Outermost()
	var l lookahead
	switch f := f.(type) {
	case *formula.CNF:
		l = lookahead{propagator: newPropagator(f), mover: block.Quantifier}
	case *formula.Circuit:
		// Propagation only shows when the existential player fails, so a universal mover
		// plays on the negation.
		l.isDual = block.Quantifier == formula.Forall
		if l.isDual {
			f = negation(f)
		}
		cnf, err := circuit.ToCNF(ctx, f, circuit.PrenexOptions{})
		if err != nil {
			return findings{}, err
		}
		l.propagator = newPropagator(cnf)
		l.assignMonotone(f)
	}
	if wantsReasons {
		l.reasons = make([]reason, len(l.depth))
	}
	return l.examine(ctx, block.Vars), ctx.Err()
}

func negation(c *formula.Circuit) *formula.Circuit {
	negated := *c
	negated.Output, negated.Prefix = c.Output.Not(), slices.Clone(c.Prefix)
	for i, block := range c.Prefix {
		negated.Prefix[i].Quantifier = block.Quantifier.Opponent()
	}
	return &negated
}

// assignMonotone assigns the circuit's pure literals, which are not pure in its Tseitin clauses.
func (l *lookahead) assignMonotone(c *formula.Circuit) {
	polarities := logic.Polarities(c)
	for _, v := range c.Prefix.Outermost().Vars {
		if polarities[v] != logic.Both {
			l.assign(v.Pos().NotIf(polarities[v] == logic.Negative))
		}
	}
}

func (l *lookahead) examine(ctx context.Context, vars []formula.Var) (found findings) {
	verdict := l.propagate()
	budget := l.steps + *probeSteps + *probeStepsPerLiteral*len(l.clauses.Lits())
	scores := map[formula.Var]float64{}
	candidates := l.mostFrequentFirst(vars)
	for _, v := range candidates {
		if verdict == formula.Unknown && !l.isAssigned(v) && l.steps < budget && ctx.Err() == nil {
			scores[v], verdict = l.try(v)
		}
	}
	found.forced = l.playSince(0, verdict)
	candidates = slices.DeleteFunc(candidates, l.isAssigned)
	if verdict != formula.Unknown || len(candidates) == 0 {
		return found
	}
	best := slices.MaxFunc(candidates, func(a, b formula.Var) int { return cmp.Compare(scores[a], scores[b]) })
	for _, lit := range [...]formula.Lit{best.Neg(), best.Pos()} {
		start := len(l.trail)
		l.assign(lit)
		found.branches = append(found.branches, l.playSince(start, l.propagate()))
		l.backtrack(start)
	}
	return found
}

// mostFrequentFirst orders the variables so that the promising ones are tried before the budget runs out.
func (l *lookahead) mostFrequentFirst(vars []formula.Var) []formula.Var {
	frequency := func(v formula.Var) int64 {
		return int64(len(l.occurs.At(v.Pos()))+1) * int64(len(l.occurs.At(v.Neg()))+1)
	}
	return slices.SortedStableFunc(slices.Values(vars), func(a, b formula.Var) int { return cmp.Compare(frequency(b), frequency(a)) })
}

// try scores v, or assigns it if one value is at least as good for the mover as
// the other. It returns the verdict if that settles the formula.
func (l *lookahead) try(v formula.Var) (score float64, verdict formula.Verdict) {
	values := [...]formula.Lit{v.Neg(), v.Pos()}
	for _, lit := range values {
		if !l.isNeeded(lit.Not()) {
			l.assign(lit.NotIf(l.mover == formula.Forall))
			return 0, l.propagate()
		}
	}
	score = 1
	for _, lit := range values {
		start, before := len(l.trail), l.progress()
		l.assign(lit)
		verdict = l.propagate()
		if verdict == l.mover.Win() {
			return 0, verdict
		}
		score *= float64(l.progress() - before)
		if verdict == formula.Unknown {
			l.backtrack(start)
			continue
		}
		failure := l.playSince(start, verdict)
		l.backtrack(start)
		l.assign(lit.Not())
		if l.reasons != nil {
			l.reasons[lit.Var()].otherwise = &failure
		}
		return 0, l.propagate()
	}
	return score, formula.Unknown
}

// playSince returns the end of the trail, with a verdict on the clauses turned
// into one on the formula.
func (l *lookahead) playSince(start int, verdict formula.Verdict) play {
	if l.isDual && verdict != formula.Unknown {
		verdict = formula.True + formula.False - verdict
	}
	p := play{lits: slices.Clone(l.trail[start:]), verdict: verdict}
	for i := 0; l.reasons != nil && i < len(p.lits); i++ {
		p.reasons = append(p.reasons, l.reasons[p.lits[i].Var()])
	}
	return p
}
