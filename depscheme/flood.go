package depscheme

import (
	"math/bits"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// batchSize is the number of variables whose paths one flood follows.
const batchSize = 32

// stepsPerMove is about what it takes to enter the clauses of a port.
const stepsPerMove = 20

// origins is a set of literals of a batch: bit i stands for variable i, and bit
// batchSize+i for its negation.
type origins uint64

func (o origins) negated() origins { return origins(bits.RotateLeft64(uint64(o), batchSize)) }

// variables has bit i if o has a literal of variable i.
func (o origins) variables() uint32 { return uint32(o | o.negated()) }

// A flood is a breadth-first search that follows the paths from all literals of a batch at once. Only variables
// deeper than a floor link clauses. A pair needs the floor at its outer variable,
// so one flood serves all partners as its floor sinks: that is the search for
// widest paths of Peitl, Slivovsky and Szeider.
//
// An origin scans a clause twice at most: the first port to enter it reaches all
// the others, and a second one adds that first port.
type flood struct {
	*graph
	floor formula.Depth
	// By port: the origins that have left a clause by it, those of them that have yet
	// to go on, and those that have entered its clauses.
	left, waiting, entered []origins
	// everywhere holds, by literal, origins that have entered all its ports.
	everywhere []origins
	visits     []visits // by clause
	queue      []port
	spare      []port
	// Once watch is spent, the flood stops halfway.
	watch *effort.Meter
}

type visits struct{ once, twice origins }

func newFlood(g *graph) *flood {
	ports := len(g.linkDepth)
	f := &flood{
		graph: g, left: make([]origins, ports), waiting: make([]origins, ports), entered: make([]origins, ports),
		visits: make([]visits, g.clauses.Len()),
	}
	if g.contexts != nil {
		f.everywhere = make([]origins, ports)
	}
	return f
}

func (f *flood) start(batch []formula.Var, floor formula.Depth) {
	for _, table := range [...][]origins{f.left, f.waiting, f.entered, f.everywhere} {
		clear(table)
	}
	clear(f.visits)
	f.floor = floor
	for i, v := range batch {
		pos := origins(1) << i
		f.startAt(v.Pos(), pos)
		f.startAt(v.Neg(), pos.negated())
	}
	f.spread()
}

func (f *flood) startAt(l formula.Lit, origin origins) {
	if f.rule == UniversalPure {
		// A path must avoid the clauses with the complement of its origin, so they count as scanned twice.
		for _, id := range f.occurs.At(l.Not()) {
			f.visits[id].once |= origin
			f.visits[id].twice |= origin
		}
	}
	f.enter(l, origin)
}

// sink lowers the floor by one block, whose variables then link clauses too.
func (f *flood) sink() {
	block := f.prefix[f.floor-formula.Depth(0).Next(f.prefix[0].Quantifier)]
	f.floor--
	if block.Quantifier == formula.Forall {
		return
	}
	for _, v := range block.Vars {
		for _, l := range [...]formula.Lit{v.Pos(), v.Neg()} {
			if f.contexts == nil {
				f.queue = append(f.queue, l)
			} else {
				f.queue = append(f.queue, f.contexts.ports.At(l)...)
			}
		}
	}
	f.spread()
}

// spread goes breadth first, so that origins meet and travel on together.
func (f *flood) spread() {
	for len(f.queue) > 0 {
		f.queue, f.spare = f.spare[:0], f.queue
		for _, exit := range f.spare {
			if f.watch.SpentAfter(stepsPerMove) {
				f.queue = f.queue[:0]
				return
			}
			moving := f.waiting[exit]
			f.waiting[exit] = 0
			if f.contexts != nil {
				f.crossContexts(exit, moving)
				continue
			}
			f.enter(exit.Not(), moving)
			if f.ignoresSign[exit.Var()] {
				f.enter(exit, moving)
			}
		}
	}
}

// crossContexts would take quadratic time at a variable with many contexts, if it
// did not note when there is nothing left to enter.
func (f *flood) crossContexts(exit port, moving origins) {
	across := f.literalOf(exit).Not()
	if moving&^f.everywhere[across] == 0 {
		return
	}
	everywhere := ^origins(0)
	for entries := f.contexts.ports.At(across); len(entries) > 0; {
		clashing := 0
		if moving&^f.entered[entries[0]] != 0 {
			clashing = f.contexts.clashing(exit, entries)
		}
		if clashing == 0 {
			f.enter(entries[0], moving)
		} else if clashing > 1 {
			everywhere = 0
		}
		everywhere &= f.entered[entries[0]]
		entries = entries[max(clashing, 1):]
	}
	f.everywhere[across] |= everywhere
}

func (f *flood) enter(entry port, arriving origins) {
	arriving &^= f.entered[entry]
	if arriving == 0 {
		return
	}
	f.entered[entry] |= arriving
	clauses := f.occurs.At(entry)
	for i, id := range clauses {
		seen := &f.visits[id]
		passing := arriving &^ seen.twice
		// A repeated literal is no second way in.
		if passing == 0 || i > 0 && clauses[i-1] == id {
			continue
		}
		seen.once, seen.twice = seen.once|passing, seen.twice|seen.once&passing
		for _, exit := range f.clauses.At(int(id)) {
			fresh := passing &^ f.left[exit]
			if fresh == 0 || exit == entry {
				continue
			}
			if f.waiting[exit] == 0 && f.linkDepth[exit] > f.floor {
				f.queue = append(f.queue, exit)
			}
			f.left[exit] |= fresh
			f.waiting[exit] |= fresh
		}
	}
}

// partners has a bit for each variable of the batch that the paths so far pair with w.
func (f *flood) partners(w formula.Var) uint32 {
	switch f.rule {
	case AnyPolarity:
		return (f.left[w.Pos()] | f.left[w.Neg()]).variables()
	case TautologyFree:
		// The two paths must also fit together at w.
		var joined origins
		for _, p := range f.contexts.ports.At(w.Pos()) {
			joined |= f.left[p] & f.entered[p].negated()
		}
		return joined.variables()
	default:
		return (f.left[w.Pos()] & f.left[w.Neg()].negated()).variables()
	}
}
