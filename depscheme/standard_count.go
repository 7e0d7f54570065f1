package depscheme

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// Count implements [Relation], without listing the pairs.
func (s *Standard) Count(ctx context.Context) (pairs int64, _ error) {
	counter := universalCounter{Standard: s, distinct: s.distinctUniversals(), unions: map[extension]union{}, watch: effort.Watch(ctx)}
	for _, block := range s.prefix {
		for _, v := range block.Vars {
			if counter.watch.SpentAfter(1 + len(s.h.At(v))) {
				return 0, ctx.Err()
			}
			if block.Quantifier == formula.Exists {
				pairs += counter.below(s.h.At(v))
				continue
			}
			for _, top := range s.h.At(v) {
				pairs += int64(len(s.below(top, formula.Exists)))
			}
		}
	}
	return pairs, ctx.Err()
}

// distinctUniversals counts the universal variables in each subtree. A
// variable counts 1 at each home, and -1 where two successive homes meet.
func (s *Standard) distinctUniversals() []int32 {
	counts := make([]int32, len(s.parent))
	previous := make([]node, len(s.class))
	var ancestors []node
	for n := range node(len(s.parent)) {
		for n > 0 && ancestors[len(ancestors)-1] != s.parent[n] {
			ancestors = ancestors[:len(ancestors)-1]
		}
		ancestors = append(ancestors, n)
		for _, v := range s.attached[formula.Forall].At(n) {
			counts[n]++
			if previous[v] != 0 {
				meeting := sort.Search(len(ancestors), func(i int) bool { return ancestors[i] > previous[v] }) - 1
				counts[ancestors[meeting]]--
			}
			previous[v] = n
		}
	}
	for n := len(counts) - 1; n > 0; n-- {
		counts[s.parent[n]] += counts[n]
	}
	return counts
}

// universalCounter counts the universal variables in a union of subtrees. It
// adds subtrees from the largest down and remembers each partial union, since
// many variables differ only in their small subtrees.
type universalCounter struct {
	*Standard
	distinct []int32
	unions   map[extension]union
	tops     []node
	watch    *effort.Meter
}

// extension is a known union, by its id, with one more subtree.
type extension struct {
	base int
	top  node
}

type union struct {
	id   int
	size int64
}

func (c *universalCounter) below(h []node) int64 {
	c.tops = slices.DeleteFunc(append(c.tops[:0], h...), func(n node) bool { return c.distinct[n] == 0 })
	if len(c.tops) == 0 {
		return 0
	}
	slices.SortFunc(c.tops, func(a, b node) int { return cmp.Or(cmp.Compare(c.distinct[b], c.distinct[a]), cmp.Compare(a, b)) })
	// The id of a single subtree is its negated node.
	current := union{-int(c.tops[0]), int64(c.distinct[c.tops[0]])}
	large := 1
	for ; large < len(c.tops) && c.distinct[c.tops[large]] >= *leastRemembered; large++ {
		key := extension{current.id, c.tops[large]}
		if _, known := c.unions[key]; !known {
			c.unions[key] = union{len(c.unions), current.size + c.beyond(c.tops[:large], c.tops[large:large+1])}
		}
		current = c.unions[key]
	}
	return current.size + c.beyond(c.tops[:large], c.tops[large:])
}

// beyond counts the universal variables that are below more but not below base.
func (c *universalCounter) beyond(base, more []node) (count int64) {
	var vars []formula.Var
	for _, top := range more {
		vars = append(vars, c.Standard.below(top, formula.Forall)...)
	}
	if len(vars) == 0 {
		return 0
	}
	c.watch.Spend(10 * len(vars))
	slices.Sort(vars)
	base = slices.Sorted(slices.Values(base))
	for _, v := range slices.Compact(vars) {
		if !c.reaches(base, v) {
			count++
		}
	}
	return count
}
