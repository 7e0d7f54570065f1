package solve

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Assume starts the search over, for the formula with some literals of its
// outermost block true. They replace those of the last call, and all that the
// search has learned stays. It needs an engine with [Assumptions], and no evidence.
// [QCDCL] takes the options that [NewIncremental] takes.
func (s *Solver) Assume(assumptions ...formula.Lit) error {
	if !s.options.canAssume() {
		return errNoAssumptions
	}
	assumptions, err := checkAssumptions(assumptions, s.isOutermost)
	if err == nil {
		s.engine.Restrict(slices.Collect(slices.Chunk(assumptions, 1)))
	}
	return err
}

// Restrict is [Solver.Assume] for an engine with [Restrictions], which takes whole
// clauses: the outermost player must satisfy them, be it the universal one.
// [Solver.Needed] then lists unit clauses, and takes the longer ones for granted.
// The solver keeps the clauses' memory until the next call.
//
// Between a verdict and the next call, the solver holds nothing that needs closing.
func (s *Solver) Restrict(clauses ...[]formula.Lit) error {
	if !s.options.Engine.Can(Restrictions) || s.options.Strategy {
		return errors.New("a restriction needs the abstraction or the expansion engine, without a strategy")
	}
	for _, clause := range clauses {
		for _, l := range clause {
			if !s.isOutermost(l.Var()) {
				return fmt.Errorf("cannot restrict variable %d: it is not in the outermost block", l.Var())
			}
		}
	}
	s.engine.Restrict(clauses)
	return nil
}

func (s *Solver) isOutermost(v formula.Var) bool {
	if head := s.formula.Head(); s.outermost == nil {
		s.outermost = new(make([]bool, head.MaxVar+1))
		for _, own := range head.Prefix.Outermost().Vars {
			(*s.outermost)[own] = true
		}
	}
	return int(v) < len(*s.outermost) && (*s.outermost)[v]
}

// Needed returns, once there is a verdict, the assumptions that it rests on. See
// [Outcome.Needed].
func (s *Solver) Needed() []formula.Lit { return slices.Sorted(slices.Values(s.engine.Needed())) }

var errNoAssumptions = errors.New("incremental solving needs the qcdcl engine with learn or trivial dependencies, " +
	"and without QBCE, a strategy or a proof")

// canAssume rules out what does not survive an assumption or a new clause.
func (o Options) canAssume() bool {
	o = o.withDefaults()
	return o.Engine.Can(Assumptions) && (o.Dependencies == Learn || o.Dependencies == Trivial) && o.QBCE == QBCEOff && !o.Strategy && o.Proof == nil
}

// checkIncremental accepts only the engine with modes, as no other can carry over what it
// has learned to a changed formula.
func (o Options) checkIncremental() error {
	err := o.Validate()
	if err == nil && (!o.canAssume() || !o.Engine.Can(Modes)) {
		return errNoAssumptions
	}
	return err
}

// checkAssumptions returns them sorted and without repetitions.
func checkAssumptions(assumptions []formula.Lit, isOutermost func(formula.Var) bool) ([]formula.Lit, error) {
	sorted := slices.Compact(slices.Sorted(slices.Values(assumptions)))
	for i, l := range sorted {
		if !isOutermost(l.Var()) {
			return nil, fmt.Errorf("cannot assume %v: variable %d is not in the outermost block", l, l.Var())
		}
		if i > 0 && sorted[i-1] == l.Not() {
			return nil, fmt.Errorf("cannot assume both %v and %v", l.Not(), l)
		}
	}
	return sorted, nil
}
