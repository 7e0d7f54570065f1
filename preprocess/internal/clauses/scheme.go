package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
)

// searchedTogether is the number of variables whose paths cost one search, on one core.
const searchedTogether = 32

// ReduceBy returns a pass that drops a universal literal from each clause in which
// nothing depends on it. A true formula has Skolem functions that read only what the
// scheme allows, and they outlast each such step. So one relation serves the pass.
func ReduceBy(rule depscheme.Rule) func(*Store) int {
	return func(s *Store) (changes int) {
		if s.mergeBlocks() == 0 {
			return 0
		}
		// An outermost variable would lose its winning value.
		universals := slices.DeleteFunc(slices.Collect(s.vars), func(u formula.Var) bool { return !s.isUnfrozenUniversal(u.Pos()) || s.depth[u] == s.outer })
		paths := depscheme.NewPaths(s.export(), rule, depscheme.Options{})
		s.meter.Spend(10 * s.liveLits)
		for batch := range slices.Chunk(universals, searchedTogether) {
			if !s.mayContinue() {
				break
			}
			s.meter.Spend((8 + len(batch)/2) * s.liveLits)
			if paths.Find(s.meter.Context(), batch) != nil {
				break
			}
			for _, u := range batch {
				changes += s.reduceByPaths(u, paths)
			}
		}
		return changes
	}
}

func (s *Store) reduceByPaths(u formula.Var, paths *depscheme.ResolutionPaths) (changes int) {
	holdsBack := func(l formula.Lit) bool { return s.frozen[l.Var()] || paths.Depends(u, l.Var()) }
	for _, l := range [...]formula.Lit{u.Pos(), u.Neg()} {
		for _, id := range slices.Clone(s.clausesWith(l)) {
			if !s.refuted && !slices.ContainsFunc(s.lits(id), holdsBack) {
				if changes == 0 {
					s.stage.Scripts[formula.Forall].Release(u)
				}
				changes++
				s.strengthen(id, l)
			}
		}
	}
	return changes
}
