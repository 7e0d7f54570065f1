package depscheme

import (
	"math/bits"
	"sort"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// rowBatch turns floods into the rows of some variables of one player. Both they
// and their opponents are in prefix order.
type rowBatch struct {
	*ResolutionPaths
	vars, opponents []formula.Var
	found           []row
	watch           *effort.Meter
}

// search adds the pairs with deeper opponents, with earlier ones, or both.
func (b *rowBatch) search(paths *searches, withDeeper, withEarlier bool) {
	if len(b.opponents) == 0 {
		return
	}
	highest, lowest := b.depth[b.vars[len(b.vars)-1]], b.depth[b.vars[0]]
	if withEarlier {
		lowest = min(lowest, b.depth[b.opponents[0]])
	}
	if !withDeeper && b.depth[b.opponents[0]] > highest {
		return
	}
	f, isIdle := paths.idle.Get().(*flood)
	if !isIdle {
		f = newFlood(paths.graph)
	}
	defer paths.idle.Put(f)
	f.watch = b.watch
	for f.start(b.vars, highest); ; f.sink() {
		at, deeper := b.around(b.vars, f.floor)
		firstOpponent, deeperOpponent := b.around(b.opponents, f.floor)
		if withDeeper && at < deeper {
			b.note(f, 1<<deeper-1<<at, deeperOpponent, len(b.opponents))
		}
		if withEarlier {
			b.note(f, ^uint32(0)<<deeper, firstOpponent, deeperOpponent)
		}
		if f.floor == lowest || b.watch.Spent() {
			return
		}
	}
}

// around returns where the variables at a depth start and end.
func (b *rowBatch) around(vars []formula.Var, depth formula.Depth) (start, end int) {
	return sort.Search(len(vars), func(i int) bool { return b.depth[vars[i]] >= depth }),
		sort.Search(len(vars), func(i int) bool { return b.depth[vars[i]] > depth })
}

// note copies the pairs of the wanted variables with a range of opponents.
func (b *rowBatch) note(f *flood, wanted uint32, start, end int) {
	for column := start; column < end; column++ {
		for paired := f.partners(b.opponents[column]) & wanted; paired != 0; paired &= paired - 1 {
			b.found[bits.TrailingZeros32(paired)][column/64] |= 1 << (column % 64)
		}
	}
}
