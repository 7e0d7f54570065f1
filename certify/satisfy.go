package certify

import (
	"context"
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
	"github.com/qpipe/qpipe/internal/effort"
	"github.com/qpipe/qpipe/internal/sat"
)

// Limits in conflicts. They pick the next method, and never end the check.
const (
	// A case gets caseConflicts of its own, until wastedConflicts have settled none.
	caseConflicts   = 30
	wastedConflicts = 300
	// plainConflicts settle most strategies, without regard to their shape.
	plainConflicts = 3000
)

// satisfy returns a play that makes goal true, or nil if there is none. The
// strategy's gates are among the first nodes of g.
//
// It tries the cheap methods first. A disjunction, such as the negation of a
// clause set, is split into its cases, of which a window or a short search settles
// most. One SAT solver takes the rest together, and keeps all that it learns.
func satisfy(ctx context.Context, g *aig.Graph, strategyNodes int, goal aig.Signal) (valuation, error) {
	if goal == aig.False {
		return nil, nil
	}
	plays := make(valuation, g.Len())
	if plays.sample(g, goal) {
		return plays, nil
	}
	e := newEncoder(g, goal, sat.New(effort.Allow(ctx, math.MaxInt64)))
	verdict := e.assertAny(ctx, openCases(e, plays, goal))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if verdict == formula.Unknown {
		verdict = e.solver.SolveWithin(plainConflicts)
	}
	if inputs := e.usedInputs(); verdict == formula.Unknown && canExhaust(g, inputs) {
		if found, err := plays.exhaust(ctx, g, inputs, goal); !found {
			return nil, err
		}
		return plays, nil
	}
	if verdict == formula.Unknown {
		verdict = e.sweep(ctx, e.decisionLists(strategyNodes))
	}
	if verdict != formula.True {
		return nil, ctx.Err()
	}
	plays.evaluate(g, func(n int) uint64 {
		if v := e.vars[n]; v != 0 && e.solver.Holds(v.Pos()) {
			return 1
		}
		return 0
	})
	return plays, nil
}

// openCases returns signals whose disjunction is goal.
func openCases(e *encoder, tables valuation, goal aig.Signal) (cases []aig.Signal) {
	w := window{graph: e.graph, tables: tables}
	for _, excluded := range e.conjuncts(nil, goal.Not()) {
		if !w.isFalse(excluded.Not()) {
			cases = append(cases, excluded.Not())
		}
	}
	return cases
}

// assertAny tells the solver that one of the cases holds. It returns the verdict
// if it comes across it.
func (e *encoder) assertAny(ctx context.Context, cases []aig.Signal) formula.Verdict {
	if len(cases) == 1 {
		for _, s := range e.conjuncts(nil, cases[0]) {
			e.solver.Add(complements(e.assumptions(s.Not()))...)
		}
		return formula.Unknown
	}
	var hard []formula.Lit
	for _, s := range cases {
		var verdict formula.Verdict
		if len(hard) < wastedConflicts/caseConflicts {
			verdict = e.exclude(s, caseConflicts)
		} else if _, isConsistent := e.solver.Probe(e.assumptions(s)...); !isConsistent {
			continue
		}
		switch {
		case verdict == formula.True:
			return verdict
		case ctx.Err() != nil:
			return formula.Unknown
		case verdict == formula.Unknown:
			hard = append(hard, e.literal(s))
		}
	}
	e.solver.Add(hard...)
	return formula.Unknown
}

// assumptions returns literals that all hold exactly where s does.
func (e *encoder) assumptions(s aig.Signal) []formula.Lit {
	signals := e.conjuncts(nil, s)
	lits := make([]formula.Lit, len(signals))
	for i, conjunct := range signals {
		lits[i] = e.literal(conjunct)
	}
	return lits
}

// exclude asks whether s can hold, and makes a clause of it if not.
func (e *encoder) exclude(s aig.Signal, conflicts int64) formula.Verdict {
	lits := e.assumptions(s)
	verdict := e.solver.SolveWithin(conflicts, lits...)
	if verdict == formula.False {
		e.solver.Add(complements(lits)...)
	}
	return verdict
}

// complements negates lits in place.
func complements(lits []formula.Lit) []formula.Lit {
	for i, l := range lits {
		lits[i] = l.Not()
	}
	return lits
}
