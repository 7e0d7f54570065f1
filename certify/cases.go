package certify

import (
	"context"
	"slices"

	"github.com/sourcegraph/conc"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/lrat"
)

// A disjunction, such as the negation of a clause set, is split into its cases. Truth tables
// of a few gates refute the cases that a strategy satisfies by restating a gate. A short
// search refutes most others, and the SAT solver takes the rest together.

// stepsPerCase is about what it takes to build the truth tables of one.
const stepsPerCase = 50

// assertGoal tells the solver that the goal holds. It returns True if it finds such a play on the way.
func (s *search) assertGoal(ctx context.Context) formula.Verdict {
	cases, excluded := s.openCases(ctx)
	if ctx.Err() != nil {
		return formula.Unknown
	}
	if len(cases) == 1 {
		watch := effort.Watch(ctx)
		for _, l := range s.clausesOf(watch, cases[0], s.proof.oneOf(cases, excluded)) {
			if watch.SpentAfter(stepsPerCase) {
				break
			}
			s.learn(l)
		}
		return formula.Unknown
	}
	s.progress.Parts += len(cases)
	for _, l := range cases {
		budget := *caseConflicts
		if len(s.hard) >= *mostHardCases {
			budget = propagation
		}
		switch verdict, proved := s.exclude(budget, l); {
		case verdict == formula.True:
			return verdict
		case s.meter.Spent():
			return formula.Unknown
		case verdict == formula.Unknown:
			s.hard = append(s.hard, l)
		default:
			excluded = append(excluded, proved.id)
			s.advance()
		}
	}
	s.learn(lemma{slices.Clone(s.hard), s.proof.oneOf(s.hard, excluded)})
	return formula.Unknown
}

// openCases returns signals whose disjunction is the goal, and the lemmas against the other cases.
func (s *search) openCases(ctx context.Context) (cases []formula.Lit, excluded []lrat.ID) {
	cases = complements(s.Conjuncts(nil, s.goal.Not()))
	excluded = make([]lrat.ID, len(cases))
	look := func(tables logic.Simulation, first, stride int, watch *effort.Meter) {
		w := logic.Window{Graph: s.Graph, Tables: tables}
		for i := first; i < len(cases) && !watch.SpentAfter(stepsPerCase); i += stride {
			w.Open(cases[i].Var())
			if tables.Of(cases[i]) == 0 {
				cases[i], excluded[i] = logic.False, s.proof.byGates(cases[i].Not(), w.Gates)
			}
		}
	}
	var others conc.WaitGroup
	threads := max(min(s.threads, len(cases) / *casesPerThread), 1)
	for first := 1; first < threads; first++ {
		others.Go(func() { look(make(logic.Simulation, s.Len()), first, threads, effort.Aside(ctx)) })
	}
	look(s.plays, 0, threads, effort.Watch(ctx))
	others.Wait()
	s.meter.Spend(stepsPerCase * len(cases))
	return slices.DeleteFunc(cases, func(l formula.Lit) bool { return l == logic.False }), excluded
}

// clausesOf returns a signal that holds as lemmas, one for each conjunct.
func (s *search) clausesOf(watch *effort.Meter, signal formula.Lit, holds lrat.ID) (clauses []lemma) {
	s.proof.unfold(signal)
	for _, l := range s.Conjuncts(nil, signal) {
		if watch.SpentAfter(stepsPerCase) {
			break
		}
		clause := complements(s.Conjuncts(nil, l.Not()))
		clauses = append(clauses, lemma{clause, s.proof.conjunct(clause, l, signal, holds)})
	}
	return clauses
}
