package circuit

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Strategy says where prenexing puts a quantifier that fits several blocks: up,
// in the first, or down, in the last (Egly, Seidl, Tompits, Woltran and Zolda).
// All strategies give the same number of blocks.
type Strategy string

// The strategies.
const (
	ExistsUpForallUp     Strategy = "eu-au"
	ExistsUpForallDown   Strategy = "eu-ad"
	ExistsDownForallUp   Strategy = "ed-au"
	ExistsDownForallDown Strategy = "ed-ad"
)

// Strategies lists the values of [PrenexOptions.Strategy].
func Strategies() []Strategy {
	return []Strategy{ExistsUpForallUp, ExistsUpForallDown, ExistsDownForallUp, ExistsDownForallDown}
}

func (s Strategy) lowers(q formula.Quantifier) bool {
	return s == ExistsDownForallDown || s == ExistsDownForallUp && q == formula.Exists || s == ExistsUpForallDown && q == formula.Forall
}

// hoistedBlock is one copy of a quantifier gate. It must not precede its parent.
type hoistedBlock struct {
	parent int
	depth  formula.Depth // the first possible
	vars   []formula.Var
}

func (h *hoister) prefix(strategy Strategy) formula.Prefix {
	var deepest formula.Depth
	for _, block := range h.hoisted {
		deepest = max(deepest, block.depth)
	}
	// latest is the depth of a block's first child.
	latest := slices.Repeat([]formula.Depth{deepest}, len(h.hoisted))
	for i := len(h.hoisted) - 1; i > 0; i-- {
		block := &h.hoisted[i]
		if strategy.lowers(block.depth.Quantifier()) {
			block.depth += (latest[i] - block.depth) &^ 1
		}
		latest[block.parent] = min(latest[block.parent], block.depth)
	}
	slices.SortStableFunc(h.hoisted, func(a, b hoistedBlock) int { return int(a.depth) - int(b.depth) })
	prefix := h.input.Prefix.Concat(nil)
	for _, block := range h.hoisted {
		prefix = prefix.Append(block.depth.Quantifier(), block.vars...)
	}
	return prefix
}
