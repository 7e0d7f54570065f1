package depscheme

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// Standard is the standard dependency scheme of Samer and Szeider: y depends on
// x if a chain of clauses links them through existential variables that are
// deeper than x. Its size is linear in the formula's.
type Standard struct {
	order
	forest
	// members lists the variables of each class. attached lists, for each
	// player, the variables x with the node in H(x).
	members  dense.Table[node, formula.Var]
	attached [2]dense.Table[node, formula.Var]
}

// NewStandard computes the scheme of a valid formula.
func NewStandard(f *formula.CNF, options Options) *Standard {
	s := &Standard{order: newOrder(&f.Header, options), forest: newForest(f)}
	byNode := func(q formula.Quantifier, nodesOf func(formula.Var) []node) dense.Table[node, formula.Var] {
		return dense.Tabulate(len(s.parent), func(table *dense.Table[node, formula.Var]) {
			for v := range formula.Var(len(s.class)) {
				if s.shows(v) && s.depth[v].Quantifier() == q {
					for _, n := range nodesOf(v) {
						table.Add(n, v)
					}
				}
			}
		})
	}
	s.members = byNode(formula.Exists, s.homes)
	s.attached = [2]dense.Table[node, formula.Var]{byNode(formula.Exists, s.h.At), byNode(formula.Forall, s.h.At)}
	return s
}

// homes returns the nodes at which a path arrives at v.
func (s *Standard) homes(v formula.Var) []node {
	if s.isUniversal(v) {
		return s.h.At(v)
	}
	if s.class[v] == 0 {
		return nil
	}
	return s.class[v : v+1]
}

// below returns the variables of player q with a home in n's subtree. A
// universal one may be listed more than once.
func (s *Standard) below(n node, q formula.Quantifier) []formula.Var {
	if q == formula.Exists {
		return s.members.Span(n, s.end[n])
	}
	return s.attached[formula.Forall].Span(n, s.end[n])
}

// Depends implements [Relation].
func (s *Standard) Depends(outer, inner formula.Var) bool {
	return s.mayDepend(outer, inner) && s.reaches(s.h.At(outer), inner)
}

func (s *Standard) reaches(tops []node, v formula.Var) bool {
	homes := s.homes(v)
	if len(homes) <= len(tops) {
		for _, home := range homes {
			if s.coveredBy(tops, home) {
				return true
			}
		}
		return false
	}
	for _, top := range tops {
		if at, _ := slices.BinarySearch(homes, top); at < len(homes) && s.covers(top, homes[at]) {
			return true
		}
	}
	return false
}

// Dependents implements [Relation].
func (s *Standard) Dependents(outer formula.Var) (vars []formula.Var) {
	if !s.shows(outer) {
		return nil
	}
	for _, top := range s.h.At(outer) {
		vars = append(vars, s.below(top, s.depth[outer].Quantifier().Opponent())...)
	}
	return s.sorted(vars)
}

// Dependencies implements [Relation].
func (s *Standard) Dependencies(inner formula.Var) (vars []formula.Var) {
	if !s.shows(inner) {
		return nil
	}
	opponents := &s.attached[s.depth[inner].Quantifier().Opponent()]
	var previous node
	for _, home := range s.homes(inner) {
		// The walk up from the previous home has seen their common ancestors.
		for n := home; !s.covers(n, previous); n = s.parent[n] {
			vars = append(vars, opponents.At(n)...)
		}
		previous = home
	}
	return s.sorted(vars)
}
