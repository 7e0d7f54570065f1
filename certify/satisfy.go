package certify

import (
	"context"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/lrat"
	"github.com/qpipe/qpipe/internal/sat"
	"github.com/qpipe/qpipe/internal/schedule"
)

// search looks for a play that makes its goal true. Its methods return True if there is
// one, which is then in the lowest bit of plays, and False if there is none.
type search struct {
	*logic.Supergates
	meter   *effort.Meter
	encoder *logic.Encoder
	solver  *sat.Solver
	goal    formula.Lit
	// inputs are those that the goal reads, and hard lists its cases that are not yet refuted.
	inputs []formula.Var
	hard   []formula.Lit
	plays  logic.Simulation

	// proof is nil unless one is wanted.
	proof *searchProof
	pool  *pool
	// imported counts the lemmas of the pool that the solver has.
	imported int
	threads  int
	// With several threads, the search is a task, whose context ends when any has the verdict.
	task   *schedule.Task
	within context.Context
	// report, if set, is called with the progress.
	report   func(Progress)
	progress Progress
}

// lemma is a clause of signals that holds wherever the goal does.
type lemma struct {
	clause []formula.Lit
	id     lrat.ID
}

func newSearch(ctx context.Context, g *logic.Graph, goal formula.Lit) *search {
	s := searchIn(ctx, logic.NewSupergates(g, goal), goal)
	for v := formula.Var(1); v < g.Len(); v++ {
		if s.Readers[v] > 0 && !g.IsGate(v) {
			s.inputs = append(s.inputs, v)
		}
	}
	return s
}

func searchIn(ctx context.Context, view *logic.Supergates, goal formula.Lit) *search {
	s := &search{Supergates: view, meter: effort.Allow(ctx, math.MaxInt64), goal: goal, plays: make(logic.Simulation, view.Len())}
	s.encoder = logic.NewEncoder(s.Supergates, s.meter)
	s.solver = s.encoder.Solver
	s.solver.Join(s)
	return s
}

// tryQuickly uses the methods whose effort is bounded.
func (s *search) tryQuickly(ctx context.Context) formula.Verdict {
	if s.goal == logic.False {
		return formula.False
	}
	if s.sample() {
		return formula.True
	}
	verdict := s.assertGoal(ctx)
	if ctx.Err() != nil {
		return formula.Unknown
	}
	if verdict == formula.Unknown {
		verdict = s.solve(*plainConflicts)
	}
	if verdict == formula.Unknown && s.proof == nil {
		if verdict := s.checkEquivalence(); verdict != formula.Unknown {
			return verdict
		}
		return s.exhaust(ctx)
	}
	return s.conclude(verdict)
}

// conclude copies the solver's model to plays, or its refutation to the proof.
func (s *search) conclude(verdict formula.Verdict) formula.Verdict {
	switch verdict {
	case formula.True:
		for _, v := range s.inputs {
			s.plays[v] = uint64(logic.Constant(s.encoder.Holds(v)))
		}
		s.plays.Run(s.Graph)
	case formula.False:
		s.proof.refuted(nil)
	}
	return verdict
}

// solve searches within a budget, and imports what other threads prove meanwhile.
func (s *search) solve(conflicts int64, assumptions ...formula.Lit) formula.Verdict {
	for end := s.solver.Conflicts + conflicts; ; {
		s.importLemmas()
		verdict := s.solver.SolveWithin(end-s.solver.Conflicts, assumptions...)
		if verdict != formula.Unknown || s.solver.Conflicts > end || s.meter.Spent() {
			return verdict
		}
	}
}

// propagation is the budget of a call that must not search.
const propagation = -1

// exclude asks whether some signals can all hold. If not, it adds that as a clause to
// the solver, and returns it as a lemma.
func (s *search) exclude(conflicts int64, signals ...formula.Lit) (formula.Verdict, lemma) {
	var lits []formula.Lit
	for _, signal := range signals {
		lits = s.Conjuncts(lits, signal)
	}
	s.encode(lits)
	if conflicts == propagation {
		if _, isConsistent := s.solver.Probe(lits...); isConsistent {
			return formula.Unknown, lemma{}
		}
	} else if verdict := s.solve(conflicts, lits...); verdict != formula.False {
		return verdict, lemma{}
	}
	failed, whole := s.proof.refuted(signals)
	if conflicts != propagation {
		s.add(complements(lits), failed)
	}
	return formula.False, lemma{complements(slices.Clone(signals)), whole}
}

// encode replaces signals by the solver's literals.
func (s *search) encode(signals []formula.Lit) []formula.Lit {
	for i, signal := range signals {
		signals[i] = s.encoder.Literal(signal)
	}
	return signals
}

// add gives the solver a clause of its own literals.
func (s *search) add(lits []formula.Lit, id lrat.ID) {
	s.proof.tag(id)
	s.solver.Add(lits...)
	s.proof.tag(lrat.Trivial)
}

// learn gives a lemma to the solver, and to those of the other threads.
func (s *search) learn(l lemma) {
	if s.pool == nil {
		s.add(s.encode(l.clause), l.id)
		return
	}
	s.pool.export(l)
	s.importLemmas()
}

// complements negates lits in place.
func complements(lits []formula.Lit) []formula.Lit {
	for i, l := range lits {
		lits[i] = l.Not()
	}
	return lits
}
