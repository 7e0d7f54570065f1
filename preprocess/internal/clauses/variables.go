package clauses

import (
	"iter"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

func (s *Store) maxVar() formula.Var { return formula.Var(len(s.depth) - 1) }

func (s *Store) depthOf(l formula.Lit) formula.Depth { return s.depth[l.Var()] }

func (s *Store) isUniversal(l formula.Lit) bool { return s.depthOf(l).Quantifier() == formula.Forall }

// isUnfrozenExistential reports whether l is existential and not frozen, so that a pass may choose its value.
func (s *Store) isUnfrozenExistential(l formula.Lit) bool {
	return !s.isUniversal(l) && !s.frozen[l.Var()]
}

// isUnfrozenUniversal reports whether l is universal and not frozen.
func (s *Store) isUnfrozenUniversal(l formula.Lit) bool {
	return s.isUniversal(l) && !s.frozen[l.Var()]
}

func (s *Store) occurrences(v formula.Var) int { return int(s.count[v.Pos()] + s.count[v.Neg()]) }

// vars yields the variables that occur or are frozen.
func (s *Store) vars(yield func(formula.Var) bool) {
	for v := formula.Var(1); v <= s.maxVar(); v++ {
		if (s.occurrences(v) > 0 || s.frozen[v]) && !yield(v) {
			return
		}
	}
}

// touchedFor yields the variables that a pass should look at again, until it must stop.
func (s *Store) touchedFor(pass passSet) iter.Seq[formula.Var] {
	return func(yield func(formula.Var) bool) {
		for v := formula.Var(1); v <= s.maxVar(); v++ {
			if s.touched[v]&pass == 0 {
				continue
			}
			if !s.mayContinue() {
				return
			}
			s.touched[v] &^= pass
			if s.occurrences(v) > 0 && !yield(v) {
				return
			}
		}
	}
}

func (s *Store) newVar(depth formula.Depth) formula.Var {
	s.depth, s.frozen, s.touched = append(s.depth, depth), append(s.frozen, false), append(s.touched, forAll)
	s.occurs, s.count, s.marked = append(s.occurs, nil, nil), append(s.count, 0, 0), append(s.marked, false, false)
	return s.maxVar()
}

// mergeBlocks joins the neighbours of blocks that have emptied. It returns the
// depth of the innermost universal block, or 0.
func (s *Store) mergeBlocks() (innermostUniversal formula.Depth) {
	merged := make([]formula.Depth, slices.Max(s.depth)+1)
	for v := range s.vars {
		merged[s.depth[v]] = 1
	}
	current := s.outer
	for depth, isUsed := range merged {
		if q := formula.Depth(depth).Quantifier(); isUsed == 1 {
			current = current.Next(q)
			merged[depth] = current
			if q == formula.Forall {
				innermostUniversal = current
			}
		}
	}
	hasMoved := false
	for v := range s.vars {
		hasMoved = hasMoved || s.depth[v] != merged[s.depth[v]]
		s.depth[v] = merged[s.depth[v]]
	}
	if hasMoved {
		s.notePrefixChanged()
	}
	return innermostUniversal
}

// notePrefixChanged marks all variables for the passes whose conditions involve depths.
func (s *Store) notePrefixChanged() {
	for v := range s.touched {
		s.touched[v] |= afterRemoval
	}
}

func (s *Store) deepest(lits []formula.Lit) (deepest formula.Depth) {
	for _, l := range lits {
		deepest = max(deepest, s.depthOf(l))
	}
	return deepest
}

// definitionOf looks for a gate with output v and no deeper input. Its
// positions are those in s.viewed.
func (s *Store) definitionOf(v formula.Var) (logic.Definition, bool) {
	s.views, s.viewed = s.views[:0], s.viewed[:0]
	for _, l := range [...]formula.Lit{v.Pos(), v.Neg()} {
		for _, id := range s.clausesWith(l) {
			s.meter.Spend(7 + len(s.lits(id)))
			if s.seesAll(v, s.lits(id)) {
				s.views, s.viewed = append(s.views, s.lits(id)), append(s.viewed, id)
			}
		}
	}
	return s.finder.Find(v, s.views)
}
