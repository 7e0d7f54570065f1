package qcdcl

import (
	"errors"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// A step is a constraint's number in the proof, from 1. The problem's clauses
// come first, then its terms.
type step = uint32

// Trace hears of each step of a proof, in order. A step without antecedents is a
// clause of the problem, or a term that satisfies it. Any other is a chain: its
// first antecedent is resolved with each of the others in turn, and reduced
// before and after each resolution.
type Trace interface {
	// Step may use its arguments only until it returns. An error stops the search.
	Step(number uint32, lits []formula.Lit, antecedents []uint32) error
}

// tracer follows analysis, if the search leaves evidence. It never changes the
// course of the search.
type tracer struct {
	enabled bool
	journal journal
	// latest is the last step so far, and loaded the input that load is at.
	latest, loaded, conclusion step
	err                        error

	// chain lists the antecedents of the resolvent. If it starts with a model,
	// that gets its step only once the chain has come to something.
	chain        []step
	model        []literal
	needsRepairs bool
	// units holds, by literal, the step of that literal's unit constraint, or 0.
	units []step

	isCited        []bool // by variable
	visits         []visit
	implied        []variable
	exported, lits []formula.Lit
	extra          []uint32
}

func (s *Solver) startTracer(problem Problem) {
	s.tracer = tracer{enabled: true, units: make([]step, len(s.status)), isCited: make([]bool, len(s.origins))}
	var lits []literal
	for owner, side := range [...]*formula.Clauses{formula.Exists: problem.Clauses, formula.Forall: problem.NegatedTerms} {
		for i := 0; side != nil && i < side.Len(); i++ {
			lits = s.appendImported(lits[:0], side.At(i))
			s.derive(player(owner), lits, nil)
		}
	}
}

// derive adds a step to the proof.
func (s *Solver) derive(owner player, lits []literal, antecedents []step) step {
	s.tracer.advance()
	if s.config.Trace != nil {
		s.announce(owner, lits, literal(len(s.status)), antecedents)
	}
	if s.config.Strategy {
		s.tracer.journal.add(lits, antecedents, nil)
	}
	return s.tracer.latest
}

func (t *tracer) advance() {
	t.latest++
	if t.latest == math.MaxInt32 {
		t.err = errors.New("the proof has more than 2^31 steps")
	}
}

// announce passes the latest step on, with a term as its own literals. A model
// also gets the true literals from first on.
func (s *Solver) announce(owner player, lits []literal, first literal, antecedents []step) {
	t, rest := &s.tracer, s.external[first.Var():]
	exported := slices.Grow(t.exported[:0], len(lits)+len(rest))[:len(lits)+len(rest)]
	for i, l := range lits {
		exported[i] = s.external[l.Var()].Pos() | (l^literal(owner))&1
	}
	end, status := len(lits), s.status[first:]
	for i, v := range rest {
		// Models are most of a trace, and a branch on a value would be a guess.
		value := status[2*i]
		exported[end] = v.Pos() | formula.Lit(value/isFalse)
		end += int((value/isTrue | value/isFalse) & 1)
	}
	if err := s.config.Trace.Step(t.latest, exported[:end], antecedents); err != nil {
		t.err = err
	}
	t.exported = exported
}

// deriveInput returns the step of the input that load is at, as it stores it.
func (s *Solver) deriveInput(owner player, lits []literal, isReduced bool) step {
	if !isReduced {
		return s.tracer.loaded
	}
	return s.derive(owner, lits, []step{s.tracer.loaded})
}

// deriveUnit gives a literal that is about to be fixed its unit constraint.
func (s *Solver) deriveUnit(l literal, reason ref) {
	t := &s.tracer
	switch {
	case t.units[l] != 0:
	case len(s.arena.lits(reason)) == 1:
		t.units[l] = s.arena.step(reason)
	default:
		s.startChain(reason)
		t.units[l] = s.endChain(reason.owner(), []literal{l})
	}
}

func (s *Solver) startChain(conflict ref) {
	s.tracer.chain = s.tracer.chain[:0]
	s.cite(conflict)
}

func (s *Solver) startChainWithModel(term []literal, needsRepairs bool) {
	t := &s.tracer
	t.chain, t.model, t.needsRepairs = append(t.chain[:0], 0), term, needsRepairs
	s.citeUnits(formula.Forall, term)
}

// cite adds a constraint to the chain.
func (s *Solver) cite(r ref) {
	s.tracer.chain = append(s.tracer.chain, s.arena.step(r))
	s.citeUnits(r.owner(), s.arena.lits(r))
}

// citeUnits resolves the fixed literals away, which analysis just skips. That
// cannot wait for the end of the chain, as they would hold reduction back.
func (s *Solver) citeUnits(owner player, lits []literal) {
	for _, l := range lits {
		if s.fixed[l.Var()] && s.playerOf(l) == owner {
			s.tracer.chain = append(s.tracer.chain, s.tracer.units[l.Not()])
		}
	}
}

// visit is a variable on the stack of citeImplied.
type visit struct {
	variable variable
	isOver   bool
}

// citeImplied adds the reasons that minimization relies on, each after all that
// bring its literal in.
func (s *Solver) citeImplied() {
	t, m := &s.tracer, &s.minimizer
	t.implied = t.implied[:0]
	for _, v := range m.touched {
		if m.verdicts[v] == implied && (s.derived.has[v.Pos()] || s.derived.has[v.Neg()]) {
			t.visits = append(t.visits, visit{variable: v})
		}
	}
	for len(t.visits) > 0 {
		next := t.visits[len(t.visits)-1]
		t.visits = t.visits[:len(t.visits)-1]
		switch v := next.variable; {
		case next.isOver:
			t.implied = append(t.implied, v)
		case !t.isCited[v]:
			t.isCited[v] = true
			t.visits = append(t.visits, visit{v, true})
			for _, l := range s.arena.lits(s.origins[v].reason) {
				if m.verdicts[l.Var()] == implied && !t.isCited[l.Var()] {
					t.visits = append(t.visits, visit{variable: l.Var()})
				}
			}
		}
	}
	for _, v := range slices.Backward(t.implied) {
		t.isCited[v] = false
		s.cite(s.origins[v].reason)
	}
}

// endChain derives the constraint that the chain has come to.
func (s *Solver) endChain(owner player, lits []literal) step {
	t := &s.tracer
	if t.chain[0] == 0 {
		t.chain[0] = s.deriveModel()
	}
	return s.derive(owner, lits, t.chain)
}

// deriveModel adds the term that the chain starts with. A checker wants it to
// satisfy each clause, so it gets the innermost literals that generation skips.
func (s *Solver) deriveModel() step {
	t := &s.tracer
	if s.config.Strategy {
		s.recordModel()
	}
	t.advance()
	if s.config.Trace != nil {
		s.announce(formula.Forall, t.model, s.models.innermost, nil)
	}
	return t.latest
}
