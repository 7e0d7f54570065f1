package certify

import (
	"context"
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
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
	*logic.Supergates
	encoder *logic.Encoder
	solver  *sat.Solver
	goal    formula.Lit
	// inputs are those that the goal reads.
	inputs []formula.Var
	plays  logic.Simulation
}

func newSearch(ctx context.Context, g *logic.Graph, goal formula.Lit) *search {
	s := &search{Supergates: logic.NewSupergates(g, goal), goal: goal, plays: make(logic.Simulation, g.Len())}
	s.encoder = logic.NewEncoder(s.Supergates, effort.Allow(ctx, math.MaxInt64))
	s.solver = s.encoder.Solver
	for v := formula.Var(1); v < g.Len(); v++ {
		if s.Readers[v] > 0 && !g.IsGate(v) {
			s.inputs = append(s.inputs, v)
		}
	}
	return s
}

// tryQuickly uses the methods whose effort is bounded. A disjunction, such as the
// negation of a clause set, is split into its cases, of which a window or a short
// search settles most. The SAT solver takes the rest together.
func (s *search) tryQuickly(ctx context.Context) formula.Verdict {
	if s.goal == logic.False {
		return formula.False
	}
	if s.sample() {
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
	return s.exhaust(ctx)
}

// finish goes on from tryQuickly until ctx ends. The strategy's gates are among the
// first nodes of the graph.
func (s *search) finish(ctx context.Context, strategyNodes formula.Var) formula.Verdict {
	return s.withPlay(s.followLists(ctx, s.decisionLists(strategyNodes)))
}

// withPlay takes over the solver's model, if it has one.
func (s *search) withPlay(verdict formula.Verdict) formula.Verdict {
	if verdict == formula.True {
		for _, v := range s.inputs {
			s.plays[v] = uint64(logic.Constant(s.encoder.Holds(v)))
		}
		s.plays.Run(s.Graph)
	}
	return verdict
}

// openCases returns signals whose disjunction is the goal.
func (s *search) openCases() (cases []formula.Lit) {
	w := window{graph: s.Graph, tables: s.plays}
	for _, excluded := range s.Conjuncts(nil, s.goal.Not()) {
		if !w.isFalse(excluded.Not()) {
			cases = append(cases, excluded.Not())
		}
	}
	return cases
}

// assertAny tells the solver that one of the cases holds. It returns the verdict
// if it comes across it.
func (s *search) assertAny(ctx context.Context, cases []formula.Lit) formula.Verdict {
	if len(cases) == 1 {
		for _, l := range s.Conjuncts(nil, cases[0]) {
			s.solver.Add(complements(s.assumptions(l.Not()))...)
		}
		return formula.Unknown
	}
	var hard []formula.Lit
	for _, l := range cases {
		var verdict formula.Verdict
		if len(hard) < wastedConflicts/caseConflicts {
			verdict = s.exclude(l, caseConflicts)
		} else if _, isConsistent := s.solver.Probe(s.assumptions(l)...); !isConsistent {
			continue
		}
		switch {
		case verdict == formula.True:
			return verdict
		case ctx.Err() != nil:
			return formula.Unknown
		case verdict == formula.Unknown:
			hard = append(hard, s.encoder.Literal(l))
		}
	}
	s.solver.Add(hard...)
	return formula.Unknown
}

// assumptions returns literals that all hold exactly where l does.
func (s *search) assumptions(l formula.Lit) []formula.Lit {
	signals := s.Conjuncts(nil, l)
	lits := make([]formula.Lit, len(signals))
	for i, conjunct := range signals {
		lits[i] = s.encoder.Literal(conjunct)
	}
	return lits
}

// exclude asks whether l can hold, and makes a clause of it if not.
func (s *search) exclude(l formula.Lit, conflicts int64) formula.Verdict {
	lits := s.assumptions(l)
	verdict := s.solver.SolveWithin(conflicts, lits...)
	if verdict == formula.False {
		s.solver.Add(complements(lits)...)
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
