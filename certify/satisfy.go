package certify

import (
	"context"
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
	"github.com/qpipe/qpipe/internal/base/effort"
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

// search looks for a play that makes its goal true. A verdict says whether there
// is one, which is then the first of plays.
type search struct {
	*encoder
	goal  aig.Signal
	plays valuation
}

func newSearch(ctx context.Context, g *aig.Graph, goal aig.Signal) *search {
	return &search{newEncoder(g, goal, sat.New(effort.Allow(ctx, math.MaxInt64))), goal, make(valuation, g.Len())}
}

// tryQuickly uses the methods whose effort is bounded. A disjunction, such as the
// negation of a clause set, is split into its cases, of which a window or a short
// search settles most. The SAT solver takes the rest together.
func (s *search) tryQuickly(ctx context.Context) formula.Verdict {
	if s.goal == aig.False {
		return formula.False
	}
	if s.plays.sample(s.graph, s.goal) {
		return formula.True
	}
	verdict := s.assertAny(ctx, s.openCases())
	if ctx.Err() != nil {
		return formula.Unknown
	}
	if verdict == formula.Unknown {
		verdict = s.solver.SolveWithin(plainConflicts)
	}
	if verdict != formula.Unknown {
		return s.withPlay(verdict)
	}
	if inputs := s.usedInputs(); canExhaust(s.graph, inputs) {
		return s.plays.exhaust(ctx, s.graph, inputs, s.goal)
	}
	return formula.Unknown
}

// finish goes on from tryQuickly until ctx ends. The strategy's gates are among the
// first nodes of the graph.
func (s *search) finish(ctx context.Context, strategyNodes int) formula.Verdict {
	return s.withPlay(s.sweep(ctx, s.decisionLists(strategyNodes)))
}

// withPlay takes over the solver's model, if it has one.
func (s *search) withPlay(verdict formula.Verdict) formula.Verdict {
	if verdict == formula.True {
		s.plays.evaluate(s.graph, func(n int) uint64 {
			if v := s.vars[n]; v != 0 && s.solver.Holds(v.Pos()) {
				return 1
			}
			return 0
		})
	}
	return verdict
}

// openCases returns signals whose disjunction is the goal.
func (s *search) openCases() (cases []aig.Signal) {
	w := window{graph: s.graph, tables: s.plays}
	for _, excluded := range s.conjuncts(nil, s.goal.Not()) {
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
