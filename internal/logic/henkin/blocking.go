package henkin

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// Blocking returns few universal variables without which the sets are nested. It picks
// each next set of the chain greedily: the one with the least that another set still lacks.
func (p *Prefix) Blocking(meter *effort.Meter) (blocking []formula.Var) {
	var sets [][]formula.Var
	isListed, holders := make([]bool, len(p.sets)), make([]int, len(p.rankOf))
	for _, y := range p.Ascending() {
		if !isListed[p.classOf[y]] {
			isListed[p.classOf[y]], sets = true, append(sets, p.Set(y))
			for _, x := range p.Set(y) {
				holders[x]++
			}
		}
	}
	// What all sets that are left have in common adds the same to each one's cost.
	costs, isChosen, isBlocking := make([]int64, len(sets)), make([]bool, len(sets)), make([]bool, len(p.rankOf))
	var queue dense.Heap[int]
	offer := func(i int) { queue.Push(i, costs[i]<<32|int64(i)) }
	for i, set := range sets {
		costs[i] = int64(len(set))
		offer(i)
	}
	setsWith := dense.Tabulate(len(p.rankOf), func(t *dense.Table[formula.Var, int32]) {
		for i, set := range sets {
			for _, x := range set {
				t.Add(x, int32(i))
			}
		}
	})
	for left := len(sets); left > 0 && !meter.Spent(); {
		best, _ := queue.Pop()
		if isChosen[best] {
			continue
		}
		meter.Spend(10 + len(sets[best]))
		for _, x := range sets[best] {
			if !isBlocking[x] && holders[x] < left {
				isBlocking[x], blocking = true, append(blocking, x)
				meter.Spend(10 * len(setsWith.At(x)))
				for _, i := range setsWith.At(x) {
					costs[i]--
					offer(int(i))
				}
			}
			holders[x]--
		}
		isChosen[best] = true
		left--
	}
	return blocking
}
