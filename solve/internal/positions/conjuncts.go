package positions

import (
	"cmp"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

// diagramBoard has a decision diagram for each conjunct that elimination has left.
type diagramBoard struct {
	view
	meter  *effort.Meter
	m      *diagrams.Manager
	hashes hashes
	// collectAt is the number of nodes at which garbage is collected.
	collectAt int

	occurs  dense.Table[formula.Var, slot]
	current []diagrams.Ref
	goal    goal
	// chances goes by reference, and is 0 where it is not known yet.
	chances []float32
	trail   []change
	marks   []mark
	// forced lists the literals that the latest move has made true, itself first.
	// If a conjunct needs one of the opponent's, then that is the last.
	forced []formula.Lit
}

// slot is the place of a conjunct in a position.
type slot uint32

type change struct {
	slot slot
	old  diagrams.Ref
}

// mark is a position to return to.
type mark struct {
	trail, open, joined int
	key                 key
}

func newDiagramBoard(meter *effort.Meter, matrix *diagrams.Matrix) *diagramBoard {
	b := &diagramBoard{
		view:  view{prover: matrix.Prover(), depths: matrix.Depths()},
		meter: meter, m: matrix.Manager, hashes: hashes{m: matrix.Manager}, collectAt: *firstCollection,
	}
	conjuncts, supports := matrix.TakeConjuncts()
	b.occurs = dense.Tabulate(len(b.depths), func(table *dense.Table[formula.Var, slot]) {
		for i, support := range supports {
			for _, v := range support {
				table.Add(v, slot(i))
			}
		}
	})
	b.current, b.open = conjuncts, len(conjuncts)
	b.m.Compact(b.current)
	for _, f := range b.current {
		b.key.add(b.hashes.of(f))
	}
	for v := range formula.Var(len(b.depths)) {
		if len(b.occurs.At(v)) > 0 {
			b.order = append(b.order, v)
		}
	}
	slices.SortFunc(b.order, func(x, y formula.Var) int {
		return cmp.Or(cmp.Compare(b.depths[x], b.depths[y]), cmp.Compare(b.m.Level(x), b.m.Level(y)))
	})
	b.findGoal(supports)
	return b
}

// clone copies a board without moves, for a clone of its manager.
func (b *diagramBoard) clone(meter *effort.Meter, m *diagrams.Manager) *diagramBoard {
	clone := *b
	clone.meter, clone.m, clone.current, clone.hashes = meter, m, slices.Clone(b.current), hashes{m: m}
	return &clone
}

func (b *diagramBoard) bytes() int64 {
	return int64(16*cap(b.hashes.by) + 4*cap(b.chances) + 8*cap(b.trail))
}

func (b *diagramBoard) next(at int) (int, formula.Lit) {
	if b.m.Live() > b.collectAt {
		b.collect()
	}
	b.m.Allow(math.MaxInt)
	for ; at < len(b.order)-1; at++ {
		v := b.order[at]
		for _, slot := range b.occurs.At(v) {
			b.meter.Spend(1)
			if f := b.current[slot]; b.m.Cofactor(f, v.Neg()) != f {
				return at, 0
			}
		}
	}
	return at, 0
}

// play goes on with each literal that a conjunct needs at its top.
func (b *diagramBoard) play(move formula.Lit) bool {
	b.m.Allow(math.MaxInt)
	b.marks, b.forced = append(b.marks, mark{len(b.trail), b.open, b.goal.joined, b.key}), append(b.forced[:0], move)
	if !b.propagate(0) {
		return false
	}
	played := len(b.forced)
	return b.joinGoal(move.Var()) && b.propagate(played)
}

// propagate plays the forced literals from a place on.
func (b *diagramBoard) propagate(next int) bool {
	for ; next < len(b.forced); next++ {
		l := b.forced[next]
		slots := b.occurs.At(l.Var())
		b.meter.Spend(10 + 3*len(slots))
		for _, slot := range slots {
			if f := b.m.Cofactor(b.current[slot], l); f != b.current[slot] && !b.replace(slot, f) {
				return false
			}
		}
	}
	return true
}

// replace puts f in a slot, and reports whether the prover may still make it true.
func (b *diagramBoard) replace(slot slot, f diagrams.Ref) bool {
	old := b.current[slot]
	if f == old || f == diagrams.False {
		return f == old
	}
	b.current[slot], b.trail = f, append(b.trail, change{slot, old})
	b.key.subtract(b.hashes.of(old))
	b.key.add(b.hashes.of(f))
	if old == diagrams.True {
		b.open++
	}
	if f == diagrams.True {
		b.open--
	} else if low, high := b.m.Branches(f); low == diagrams.False || high == diagrams.False {
		needed := b.m.Top(f).Pos().NotIf(high == diagrams.False)
		b.forced = append(b.forced, needed.NotIf(!b.isProvers(needed.Var())))
		return b.isProvers(needed.Var())
	}
	return true
}

func (b *diagramBoard) undo() {
	to := b.marks[len(b.marks)-1]
	for _, c := range slices.Backward(b.trail[to.trail:]) {
		b.current[c.slot] = c.old
	}
	b.marks, b.trail, b.open, b.key = b.marks[:len(b.marks)-1], b.trail[:to.trail], to.open, to.key
	b.goal.joined = to.joined
}

func (b *diagramBoard) effects(player formula.Quantifier, last formula.Depth) []effect {
	return b.assigning(b.forced, player, last)
}

// collect frees the diagrams of all positions but those on the path.
func (b *diagramBoard) collect() {
	roots := slices.Clone(b.current)
	for _, c := range b.trail {
		roots = append(roots, c.old)
	}
	b.m.Collect(roots)
	clear(b.hashes.by)
	clear(b.chances)
	b.collectAt = max(b.collectAt, 2*b.m.Live())
}
