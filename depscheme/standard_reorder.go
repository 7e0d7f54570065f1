package depscheme

import (
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Reorder returns a prefix under which the formula has the same truth value.
// Universal variables come as early as their dependencies allow, and existential
// ones as late. The outermost block stays outermost.
func (s *Standard) Reorder() formula.Prefix {
	depths := s.earliestDepths(true)
	const innermost formula.Depth = math.MaxUint32
	deepest := formula.Depth(1)
	firstUniversal := slices.Repeat([]formula.Depth{innermost}, len(s.parent))
	for n := node(len(s.parent)) - 1; n > 0; n-- {
		for _, v := range s.attached[formula.Forall].At(n) {
			firstUniversal[n], deepest = min(firstUniversal[n], depths[v]), max(deepest, depths[v])
		}
		firstUniversal[s.parent[n]] = min(firstUniversal[s.parent[n]], firstUniversal[n])
	}
	for i, block := range s.prefix {
		if i == 0 || block.Quantifier == formula.Forall {
			continue
		}
		for _, v := range block.Vars {
			latest := max(deepest, depths[v]).Next(formula.Exists)
			for _, top := range s.h.At(v) {
				latest = min(latest, firstUniversal[top]-1)
			}
			depths[v] = latest
		}
	}
	return formula.PrefixOf(depths)
}

// Hoist returns a prefix under which the formula has the same truth value.
// Existential variables come as early as their dependencies allow, but not
// before the outermost block. Universal ones keep their order.
func (s *Standard) Hoist() formula.Prefix { return formula.PrefixOf(s.earliestDepths(false)) }

// earliestDepths puts each variable in the first block after its dependencies.
func (s *Standard) earliestDepths(movesUniversals bool) []formula.Depth {
	depths := make([]formula.Depth, len(s.class))
	// above holds, by player, the deepest variable attached at a node so far.
	// Once a class has its turn, that includes the class's ancestors.
	above := make([][2]formula.Depth, len(s.parent))
	start := formula.Depth(0).Next(s.prefix.Outermost().Quantifier)
	for _, block := range s.prefix {
		q := block.Quantifier
		for _, v := range block.Vars {
			depths[v] = start.Next(q)
			for _, home := range s.homes(v) {
				own, inherited := &above[home], above[s.parent[home]]
				*own = [2]formula.Depth{max(own[0], inherited[0]), max(own[1], inherited[1])}
				depths[v] = max(depths[v], own[q.Opponent()].Next(q))
			}
			if q == formula.Forall && !movesUniversals {
				depths[v] = s.depth[v]
			}
			for _, top := range s.h.At(v) {
				above[top][q] = max(above[top][q], depths[v])
			}
		}
	}
	return depths
}
