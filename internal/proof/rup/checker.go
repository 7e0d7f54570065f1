// Package rup checks clausal proofs by reverse unit propagation: a lemma holds if
// its negation propagates to a conflict. It shares nothing with the SAT solver.
package rup

import (
	"hash/maphash"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Checker holds a formula and the lemmas that have followed from it.
type Checker struct {
	refuted bool
	isTrue  []bool // by literal
	trail   []formula.Lit
	// visited counts the literals of the trail whose watches have been seen.
	visited int

	// short holds the clauses of the gates under each of their literals, by the
	// other two.
	short     [][][2]formula.Lit
	postponed agenda

	clauses []clause
	watches [][]watch
	// lemmas finds a lemma by its literals, for deletion.
	lemmas  map[uint64][]uint32
	seed    maphash.Seed
	scratch []formula.Lit
}

// clause has its watched literals first, and none once it is deleted.
type clause struct {
	lits []formula.Lit
	// resume is where the last search for a watch stopped.
	resume int
}

type watch struct {
	clause  uint32
	blocker formula.Lit
}

// maxClauses is how many a watch can tell apart. Later ones are forgotten, so a
// proof that needs them fails. Only tests change it.
var maxClauses int64 = 1 << 32

// never is the literal that pads short clauses. Its complement is true throughout.
const never = formula.Lit(0)

// New returns a checker without clauses, with the variables up to maxVar.
func New(maxVar formula.Var) *Checker {
	size := 2*int(maxVar) + 2
	c := &Checker{
		isTrue: make([]bool, size), short: make([][][2]formula.Lit, size), watches: make([][]watch, size),
		lemmas: map[uint64][]uint32{}, seed: maphash.MakeSeed(),
	}
	c.isTrue[never.Not()] = true
	return c
}

// Assume adds a clause of the formula.
func (c *Checker) Assume(clause ...formula.Lit) {
	if lits, isOpen := c.simplify(c.normalize(clause)); isOpen {
		c.watch(lits)
	}
}

// MaxVar returns the highest variable.
func (c *Checker) MaxVar() formula.Var { return formula.Var(len(c.isTrue)/2 - 1) }

// Define adds a variable that stands for the conjunction of a and b.
func (c *Checker) Define(a, b formula.Lit) {
	c.isTrue, c.short, c.watches = append(c.isTrue, false, false), append(c.short, nil, nil), append(c.watches, nil, nil)
	own := c.MaxVar().Pos()
	c.assumeShort(own, a.Not(), b.Not())
	c.assumeShort(own.Not(), a)
	c.assumeShort(own.Not(), b)
}

// Add reports whether a lemma follows, and then keeps it.
func (c *Checker) Add(lemma []formula.Lit) bool {
	if !c.refuted && !c.follows(lemma) {
		return false
	}
	sorted, isTautology := c.normalize(lemma)
	key := c.key(sorted)
	if lits, isOpen := c.simplify(sorted, isTautology); isOpen {
		c.lemmas[key] = append(c.lemmas[key], c.watch(lits))
	}
	return true
}

// Delete drops a lemma. The formula and what has been propagated from lemmas
// stay, which is sound since all of it follows. For the same reason a hash of the
// literals may stand for them.
func (c *Checker) Delete(lemma []formula.Lit) {
	sorted, _ := c.normalize(lemma)
	key := c.key(sorted)
	copies := c.lemmas[key]
	if len(copies) == 0 {
		return
	}
	c.clauses[copies[0]].lits = nil
	c.lemmas[key] = copies[1:]
	if len(copies) == 1 {
		delete(c.lemmas, key)
	}
}

func (c *Checker) normalize(lits []formula.Lit) (sorted []formula.Lit, isTautology bool) {
	c.scratch = append(c.scratch[:0], lits...)
	return formula.Normalize(c.scratch)
}

func (c *Checker) key(sorted []formula.Lit) (sum uint64) {
	for _, l := range sorted {
		sum += maphash.Comparable(c.seed, l)
	}
	return sum
}

func (c *Checker) assumeShort(clause ...formula.Lit) {
	lits, _ := c.simplify(c.normalize(clause))
	var padded [3]formula.Lit
	for i, l := range padded[:copy(padded[:], lits)] {
		c.short[l] = append(c.short[l], [2]formula.Lit{padded[(i+1)%3], padded[(i+2)%3]})
	}
}

// simplify drops a new clause's false literals, and propagates it if one is left. If
// more are, it returns them to be stored.
func (c *Checker) simplify(lits []formula.Lit, isTautology bool) (_ []formula.Lit, isOpen bool) {
	lits = slices.DeleteFunc(lits, c.isFalse)
	switch {
	case isTautology, c.refuted, slices.ContainsFunc(lits, func(l formula.Lit) bool { return c.isTrue[l] }):
	case len(lits) == 0:
		c.refuted = true
	case len(lits) == 1:
		c.assign(lits[0])
		c.refuted = !c.propagate()
	default:
		return lits, int64(len(c.clauses)) < maxClauses
	}
	return nil, false
}

func (c *Checker) watch(lits []formula.Lit) uint32 {
	index := uint32(len(c.clauses))
	c.clauses = append(c.clauses, clause{lits: slices.Clone(lits)})
	c.watches[lits[0]] = append(c.watches[lits[0]], watch{index, lits[1]})
	c.watches[lits[1]] = append(c.watches[lits[1]], watch{index, lits[0]})
	return index
}

func (c *Checker) follows(lits []formula.Lit) bool {
	settled := len(c.trail)
	consistent := true
	for _, l := range lits {
		consistent = consistent && c.assign(l.Not())
	}
	consistent = consistent && c.propagate()
	for _, l := range c.trail[settled:] {
		c.isTrue[l] = false
	}
	c.trail, c.visited = c.trail[:settled], settled
	return !consistent
}
