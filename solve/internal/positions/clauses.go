package positions

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// clauseBoard plays on the clauses themselves, so it needs no definitions. After each
// move, unit propagation computes the next state of the game, and the removal of blocked
// clauses (see blocked.go) drops what no longer matters. The position is what is left, as
// in the formula caching of Beame, Impagliazzo, Pitassi and Segerlind.
type clauseBoard struct {
	view
	meter   *effort.Meter
	clauses formula.Clauses
	occurs  dense.Occurrences
	rests   []rest
	// isClosed tells that a clause is true, or blocked.
	isClosed []bool
	// isTrue and codes go by literal. A code is a random number.
	isTrue []bool
	codes  []uint64
	blocking

	// assigned, closed and shortened are the trails. Each lists its changes in order.
	assigned  []formula.Lit
	closed    []dense.Clause
	shortened []shortening
	marks     []clauseMark
	units     []formula.Lit
	// visits counts those to clauses that the meter does not know of yet.
	visits int
}

const visitsPerStep = 3

// rest is what is left of a clause.
type rest struct {
	// sum adds up the codes of the literals that are not false, and size counts them.
	sum  uint64
	size uint32
}

type shortening struct {
	clause dense.Clause
	by     formula.Lit
}

type clauseMark struct {
	assigned, closed, shortened, blockers int
	key                                   key
}

// newClauseBoard returns a board that needs [clauseBoard.start].
func newClauseBoard(meter *effort.Meter, f *formula.CNF) *clauseBoard {
	b := &clauseBoard{
		view: view{prover: formula.Exists, depths: f.Prefix.Depths(f.MaxVar)}, meter: meter,
		isTrue: make([]bool, 2*f.MaxVar+2), codes: make([]uint64, 2*f.MaxVar+2),
	}
	for l := range b.codes {
		b.codes[l] = scatter(key{uint64(l)})[0]
	}
	var lits []formula.Lit
	for clause := range f.Clauses.All() {
		if meter.SpentAfter(4 * len(clause)) {
			return b
		}
		var isTautology bool
		lits, isTautology = formula.Normalize(append(lits[:0], clause...))
		if !isTautology {
			b.clauses.Add(lits...)
			r := rest{size: uint32(len(lits))}
			for _, l := range lits {
				r.sum += b.codes[l]
			}
			b.rests = append(b.rests, r)
			b.key.add(r.hash())
		}
	}
	b.occurs, b.isClosed = dense.IndexClauses(f.MaxVar, b.clauses.Len(), b.clauses.At), make([]bool, len(b.rests))
	return b
}

// start is play for the units and the blocked clauses of the formula.
func (b *clauseBoard) start() bool {
	b.marks = append(b.marks, clauseMark{})
	for c := range dense.Clause(len(b.rests)) {
		if b.rests[c].size <= 1 && !b.notice(c) {
			return false
		}
	}
	if !b.propagate() {
		return false
	}
	b.watchClaims()
	b.settle(0)
	b.sortVariables()
	return true
}

// sortVariables puts those first in their block that have the most clauses, as the moves
// of a game have more than the variables that they determine.
func (b *clauseBoard) sortVariables() {
	counts := make([]int, len(b.depths))
	for c, isClosed := range b.isClosed {
		for _, l := range b.clauses.At(c) {
			if !isClosed && !b.isTrue[l.Not()] {
				counts[l.Var()]++
			}
		}
	}
	for v, count := range counts {
		if count > 0 {
			b.order = append(b.order, formula.Var(v))
		}
	}
	slices.SortFunc(b.order, func(x, y formula.Var) int {
		return cmp.Or(cmp.Compare(b.depths[x], b.depths[y]), cmp.Compare(counts[y], counts[x]), cmp.Compare(x, y))
	})
	b.meter.Spend(len(b.clauses.Lits()) + 50*len(b.order))
}

// hash is what an open clause adds to the key. It depends on the literals alone.
func (r rest) hash() key {
	a, b := bits.Mul64(r.sum, r.sum^0x9e3779b97f4a7c15)
	c, d := bits.Mul64(a^r.sum, b^0xd1342543de82ef95)
	return key{a ^ b, c ^ d}
}

func (b *clauseBoard) lits(c dense.Clause) []formula.Lit { return b.clauses.At(int(c)) }

func (b *clauseBoard) isAssigned(l formula.Lit) bool { return b.isTrue[l] || b.isTrue[l.Not()] }

func (b *clauseBoard) bytes() int64 {
	return int64(16*len(b.clauses.Lits())+24*len(b.rests)+20*len(b.codes)) + b.blocking.bytes()
}

// next knows the better move if the other literal is in no open clause.
func (b *clauseBoard) next(at int) (int, formula.Lit) {
	for ; ; at++ {
		l := b.order[at].Pos()
		b.visits++
		if b.isAssigned(l) {
			continue
		}
		switch isPositive, isNegative := b.occursOpen(l), b.occursOpen(l.Not()); {
		case isPositive && isNegative:
			return at, 0
		case isPositive || isNegative:
			return at, l.NotIf(isPositive != b.isProvers(l.Var()))
		}
	}
}

func (*clauseBoard) prefer(int) formula.Lit { return 0 }

func (b *clauseBoard) occursOpen(l formula.Lit) bool {
	for i, c := range b.occurs.At(l) {
		if !b.isClosed[c] {
			b.visits += i
			return true
		}
	}
	b.visits += len(b.occurs.At(l))
	return false
}

func (b *clauseBoard) play(move formula.Lit) bool {
	before := len(b.closed)
	b.marks = append(b.marks, clauseMark{len(b.assigned), before, len(b.shortened), len(b.blockers), b.key})
	b.units = append(b.units[:0], move)
	goesOn := b.propagate()
	if goesOn {
		b.settle(before)
	}
	b.meter.Spend(b.visits / visitsPerStep)
	b.visits = 0
	return goesOn
}

// settle follows up on the clauses that were closed from a place on. A won position needs no key.
func (b *clauseBoard) settle(from int) {
	b.removeBlocked(from)
	b.open = len(b.rests) - len(b.closed)
	if b.open == 0 {
		b.key = key{}
		return
	}
	for _, c := range b.closed[from:] {
		b.key.subtract(b.rests[c].hash())
	}
}

func (b *clauseBoard) propagate() bool {
	for next := 0; next < len(b.units); {
		l := b.units[next]
		next++
		if b.isTrue[l] {
			continue
		}
		b.assign(l)
		for _, c := range b.occurs.At(l) {
			if !b.isClosed[c] {
				b.close(c)
			}
		}
		for _, c := range b.occurs.At(l.Not()) {
			switch r := &b.rests[c]; {
			case b.isClosed[c]:
			case r.size > 2:
				b.key.subtract(r.hash())
				r.sum, r.size = r.sum-b.codes[l.Not()], r.size-1
				b.key.add(r.hash())
				b.shortened = append(b.shortened, shortening{c, l.Not()})
			// A unit is not worth shortening, as it will be closed.
			case !b.notice(c):
				return false
			}
		}
	}
	return true
}

func (b *clauseBoard) assign(l formula.Lit) {
	b.visits += 2 + len(b.occurs.At(l)) + len(b.occurs.At(l.Not()))
	b.isTrue[l], b.assigned = true, append(b.assigned, l)
}

// notice takes a clause with at most one literal left, and reports whether the prover has it.
func (b *clauseBoard) notice(c dense.Clause) bool {
	for _, l := range b.lits(c) {
		if b.isTrue[l.Not()] {
			continue
		}
		if !b.isProvers(l.Var()) {
			b.assign(l.Not())
			return false
		}
		b.units = append(b.units, l)
		return true
	}
	return false
}

func (b *clauseBoard) close(c dense.Clause) {
	b.isClosed[c], b.closed = true, append(b.closed, c)
}

func (b *clauseBoard) undo() {
	to := b.marks[len(b.marks)-1]
	for _, l := range b.assigned[to.assigned:] {
		b.isTrue[l] = false
	}
	for _, c := range b.closed[to.closed:] {
		b.isClosed[c] = false
	}
	for _, s := range b.shortened[to.shortened:] {
		r := &b.rests[s.clause]
		r.sum, r.size = r.sum+b.codes[s.by], r.size+1
	}
	b.marks, b.key, b.open = b.marks[:len(b.marks)-1], to.key, len(b.rests)-to.closed
	b.assigned, b.closed, b.shortened, b.blockers = b.assigned[:to.assigned], b.closed[:to.closed], b.shortened[:to.shortened], b.blockers[:to.blockers]
}

// effects has the prover repair a blocked clause, unless a literal that is no deeper than
// the blocking one has made it true.
func (b *clauseBoard) effects(player formula.Quantifier, last formula.Depth) []effect {
	from := b.marks[len(b.marks)-1]
	effects, blockers := b.assigning(b.assigned[from.assigned:], player, last), b.blockers[from.blockers:]
	for i, c := range b.closed[len(b.closed)-len(blockers):] {
		if e := (effect{lit: blockers[i]}); player == b.prover && b.depths[e.lit.Var()] <= last {
			for _, l := range b.lits(c) {
				if l != e.lit && !b.isTrue[l.Not()] && b.depths[l.Var()] <= b.depths[e.lit.Var()] {
					e.unless = append(e.unless, l)
				}
			}
			effects = append(effects, e)
		}
	}
	return effects
}
