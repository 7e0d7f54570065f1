package positions

import (
	"cmp"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

// goal is a conjunct that reads only the prover's variables, such as "my stones
// form a path". Each other conjunct joins it once its further variables are played, as
// does "I keep off the square that you took". That changes no value. But the goal becomes
// false as soon as it is out of reach, and moves that do not bear on it leave one position.
type goal struct {
	slot slot
	// joiners are sorted by their places. The first so many have joined.
	joiners []joiner
	joined  int
	// places gives that of each variable in the order.
	places []int
}

// joiner is a conjunct that has only the goal's variables, after a place in the order.
type joiner struct {
	slot  slot
	after int
}

// findGoal leaves the goal without places, unless one conjunct has most of the nodes of
// the prover's own conjuncts, and most of its variables. A mere part would mislead.
func (b *diagramBoard) findGoal(supports [][]formula.Var) {
	var own []formula.Var
	var largest, total, moves int
	for i, support := range supports {
		if !slices.ContainsFunc(support, func(v formula.Var) bool { return !b.isProvers(v) }) {
			size := b.m.Size(b.current[i])
			total += size
			if size > largest {
				b.goal.slot, own, largest = slot(i), support, size
			}
		}
	}
	places, isInGoal := make([]int, len(b.depths)), make([]bool, len(b.depths))
	for place, v := range b.order {
		places[v] = place
		if b.isProvers(v) {
			moves++
		}
	}
	if 2*largest <= total || 2*len(own) <= moves {
		return
	}
	b.goal.places = places
	for _, v := range own {
		isInGoal[v] = true
	}
	for i, support := range supports {
		after, last := 0, 0
		for _, v := range support {
			last = max(last, places[v])
			if !isInGoal[v] {
				after = max(after, places[v])
			}
		}
		if slot(i) != b.goal.slot && after < last {
			b.goal.joiners = append(b.goal.joiners, joiner{slot(i), after})
		}
	}
	slices.SortStableFunc(b.goal.joiners, func(x, y joiner) int { return cmp.Compare(x.after, y.after) })
}

// joinGoal follows the move of v, and reports whether the prover is still in the game.
// If the conjunction is too large, the conjuncts stay apart.
func (b *diagramBoard) joinGoal(v formula.Var) bool {
	g, first := &b.goal, b.goal.joined
	for g.joined < len(g.joiners) && g.joiners[g.joined].after <= g.places[v] {
		g.joined++
	}
	if g.joined == first {
		return true
	}
	b.m.Allow(*goalNodes)
	defer b.m.Allow(math.MaxInt)
	due, all := g.joiners[first:g.joined], diagrams.True
	for _, j := range slices.Backward(due) {
		all = b.m.And(all, b.current[j.slot])
	}
	all = b.m.And(all, b.current[g.slot])
	if b.m.Failed() {
		return true
	}
	for _, j := range due {
		b.replace(j.slot, diagrams.True)
	}
	return b.replace(g.slot, all)
}

// prefer rates a move by the chance that random play then reaches the goal, much like the
// potential of Erdős and Selfridge. The opponent's moves bear on the goal only once they
// are whole, so each way to complete one is looked at.
func (b *diagramBoard) prefer(at int) formula.Lit {
	v, end := b.order[at], at+1
	if b.goal.places == nil {
		return 0
	}
	for !b.isProvers(v) && end < min(at+*lookBits, len(b.order)) && b.depths[b.order[end]] == b.depths[v] {
		end++
	}
	high, low := b.chanceAfter(v.Pos(), at+1, end), b.chanceAfter(v.Neg(), at+1, end)
	if high == low {
		return 0
	}
	return v.Pos().NotIf(high > low != b.isProvers(v))
}

// chanceAfter lets the opponent go on after a move, from a place to an end, as well as it can.
func (b *diagramBoard) chanceAfter(move formula.Lit, at, end int) float32 {
	defer b.undo()
	if !b.play(move) {
		return 0
	}
	if b.open > 0 && at < end {
		at, _ = b.next(at)
	}
	if b.open == 0 || at >= end {
		return b.chance(b.current[b.goal.slot])
	}
	high, low := b.chanceAfter(b.order[at].Pos(), at+1, end), b.chanceAfter(b.order[at].Neg(), at+1, end)
	return min(high, low)
}

// chance returns the part of all assignments that make f true.
func (b *diagramBoard) chance(f diagrams.Ref) float32 {
	if f <= diagrams.True {
		return float32(f)
	}
	b.chances = append(b.chances, make([]float32, max(2*b.m.Len()-len(b.chances), 0))...)
	if b.chances[f] == 0 {
		b.meter.Spend(4)
		low, high := b.m.Branches(f)
		b.chances[f] = max((b.chance(low)+b.chance(high))/2, math.SmallestNonzeroFloat32)
	}
	return b.chances[f]
}
