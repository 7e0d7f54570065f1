package positions

import (
	"cmp"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

// goal is the widest conjunct that reads only the prover's variables, such as "my stones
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

func (b *diagramBoard) findGoal(supports [][]formula.Var) {
	var widest []formula.Var
	for i, support := range supports {
		if len(support) > len(widest) && !slices.ContainsFunc(support, func(v formula.Var) bool { return !b.isProvers(v) }) {
			b.goal.slot, widest = slot(i), support
		}
	}
	isInGoal := make([]bool, len(b.depths))
	for _, v := range widest {
		isInGoal[v] = true
	}
	b.goal.places = make([]int, len(b.depths))
	for place, v := range b.order {
		b.goal.places[v] = place
	}
	for i, support := range supports {
		after, last := 0, 0
		for _, v := range support {
			last = max(last, b.goal.places[v])
			if !isInGoal[v] {
				after = max(after, b.goal.places[v])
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
	if all = b.m.And(all, b.current[g.slot]); b.m.Failed() {
		return true
	}
	for _, j := range due {
		b.replace(j.slot, diagrams.True)
	}
	return b.replace(g.slot, all)
}
