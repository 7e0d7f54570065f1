package positions

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// blocking removes the blocked clauses of each position, which keeps its value (QBCE, by
// Biere, Lonsing and Seidl). That drops the definitions that nothing reads any more, as
// when a player has cheated, and it settles variables that are defined in one direction.
//
// A claim is that a literal blocks a clause. A witness against it is an open clause with
// the negation, whose resolvent is no tautology. As two open clauses that clash do so in
// every position, the possible witnesses are known from the start. Each claim watches one.
type blocking struct {
	claims    []claim
	witnesses []dense.Clause
	// watches lists the claims by the clause that they watch.
	watches [][]watch
	// blockers is a trail. It has the literal for each clause that was closed as blocked.
	blockers []formula.Lit
}

// claim has its possible witnesses from first to end, and watches the one at a place.
type claim struct{ first, at, end uint32 }

type watch struct {
	lit    formula.Lit
	clause dense.Clause
	claim  uint32
}

func (k *blocking) bytes() int64 {
	return int64(36*len(k.claims) + 4*cap(k.witnesses) + 24*len(k.watches))
}

// watchClaims closes the clauses that have no witness at all.
func (b *clauseBoard) watchClaims() {
	b.watches = make([][]watch, len(b.rests))
	isNegated := make([]bool, len(b.isTrue))
	for c := range dense.Clause(len(b.rests)) {
		if b.meter.Spent() {
			return
		}
		for _, l := range b.lits(c) {
			isNegated[l.Not()] = true
		}
		for _, l := range b.lits(c) {
			if !b.isClosed[c] && b.isProvers(l.Var()) && !b.isAssigned(l) && len(b.occurs.At(l.Not())) <= *maxWitnesses {
				b.addClaim(c, l, isNegated)
			}
		}
		for _, l := range b.lits(c) {
			isNegated[l.Not()] = false
		}
	}
}

func (b *clauseBoard) addClaim(c dense.Clause, blocker formula.Lit, isNegated []bool) {
	first := uint32(len(b.witnesses))
	for _, other := range b.occurs.At(blocker.Not()) {
		isWitness := !b.isClosed[other]
		for _, l := range b.lits(other) {
			if isNegated[l] && l != blocker.Not() && b.depths[l.Var()] <= b.depths[blocker.Var()] {
				isWitness = false
				break
			}
		}
		b.meter.Spend(1 + len(b.lits(other))/visitsPerStep)
		if isWitness {
			b.witnesses = append(b.witnesses, other)
		}
	}
	end := uint32(len(b.witnesses))
	if first == end {
		b.block(c, blocker)
		return
	}
	b.watches[b.witnesses[first]] = append(b.watches[b.witnesses[first]], watch{blocker, c, uint32(len(b.claims))})
	b.claims = append(b.claims, claim{first, first, end})
}

func (b *clauseBoard) block(c dense.Clause, blocker formula.Lit) {
	b.close(c)
	b.blockers = append(b.blockers, blocker)
}

// removeBlocked visits the claims of the clauses that were closed from a place on. One
// that is moot or comes true keeps its witness, which undo opens again in time.
func (b *clauseBoard) removeBlocked(from int) {
	isClosed, isTrue := b.isClosed, b.isTrue
	for ; from < len(b.closed) && len(b.closed) < len(isClosed); from++ {
		watches := b.watches[b.closed[from]]
		b.visits += 1 + len(watches)
		for i := len(watches) - 1; i >= 0; i-- {
			w := watches[i]
			if isClosed[w.clause] || isTrue[w.lit.Not()] {
				continue
			}
			other, isFound := b.nextWitness(&b.claims[w.claim])
			if !isFound {
				b.block(w.clause, w.lit)
				continue
			}
			b.watches[other] = append(b.watches[other], w)
			watches[i], watches = watches[len(watches)-1], watches[:len(watches)-1]
			b.watches[b.closed[from]] = watches
		}
	}
}

func (b *clauseBoard) nextWitness(c *claim) (witness dense.Clause, isFound bool) {
	for at := c.at + 1; ; at++ {
		if at == c.end {
			at = c.first
		}
		if at == c.at {
			return 0, false
		}
		b.visits++
		witness = b.witnesses[at]
		if !b.isClosed[witness] {
			c.at = at
			return witness, true
		}
	}
}
