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
	if s.options.Engine.Can(Restrictions) {
		sorted, err := checkAssumptions(assumptions, func(formula.Var) bool { return true })
		if err != nil {
			return err
		}
		return s.Restrict(slices.Collect(slices.Chunk(sorted, 1))...)
	}
	e, isSearch := s.engine.(search)
	if !isSearch {
		return errNoAssumptions
	}
	if err := e.options.checkIncremental(); err != nil {
		return err
	}
	assumptions, err := checkAssumptions(assumptions, func(v formula.Var) bool { return int(v) < len(e.isOutermost) && e.isOutermost[v] })
	if err == nil {
		e.Assume(assumptions)
	}
	return err
}

// Needed returns, once there is a verdict, the assumptions that it rests on. See
// [Outcome.Needed].
func (s *Solver) Needed() []formula.Lit {
	if e, isSearch := s.engine.(search); isSearch {
		return slices.Sorted(slices.Values(e.Needed()))
	}
	if g, isGame := s.engine.(*game); isGame {
		if p, isRestricted := g.player.(*restricted); isRestricted {
			return slices.Sorted(slices.Values(p.needed))
		}
	}
	return nil
}

var errNoAssumptions = errors.New("incremental solving needs the qcdcl engine with learn or trivial dependencies, " +
	"and without QBCE, a strategy or a proof")

// checkIncremental refuses what does not survive an assumption or a new clause.
func (o Options) checkIncremental() error {
	if err := o.Validate(); err != nil {
		return err
	}
	o = o.withDefaults()
	if o.Engine != QCDCL || o.Dependencies != Learn && o.Dependencies != Trivial ||
		o.QBCE != QBCEOff || o.Strategy || o.Proof != nil {
		return errNoAssumptions
	}
	return nil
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
