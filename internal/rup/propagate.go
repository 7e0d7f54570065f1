package rup

import (
	"math/bits"

	"github.com/qpipe/qpipe/formula"
)

func (c *Checker) isFalse(l formula.Lit) bool { return c.isTrue[l.Not()] }

// assign makes l true, unless it is false.
func (c *Checker) assign(l formula.Lit) (consistent bool) {
	if !c.isTrue[l] && !c.isFalse(l) {
		c.isTrue[l], c.trail = true, append(c.trail, l)
	}
	return c.isTrue[l]
}

// propagate takes the cheap work first. In a validation formula, thousands of gates
// read one input, and few lemmas need any of them.
func (c *Checker) propagate() (consistent bool) {
	for {
		for ; c.visited < len(c.trail); c.visited++ {
			l := c.trail[c.visited].Not()
			if !c.visitWatches(l) {
				return false
			}
			c.postponed.add(l, len(c.short[l]))
		}
		l, found := c.postponed.take()
		if !found {
			return true
		}
		for _, rest := range c.short[l] {
			if c.isFalse(rest[0]) && !c.assign(rest[1]) || c.isFalse(rest[1]) && !c.assign(rest[0]) {
				return false
			}
		}
	}
}

// visitWatches looks at the clauses that watch l, which has become false.
func (c *Checker) visitWatches(l formula.Lit) (consistent bool) {
	watches := c.watches[l]
	for i := 0; i < len(watches); {
		w := &watches[i]
		if c.isTrue[w.blocker] {
			i++
			continue
		}
		if clause := &c.clauses[w.clause]; clause.lits != nil {
			lits := clause.lits
			other := lits[0] ^ lits[1] ^ l
			if w.blocker = other; c.isTrue[other] || !c.findWatch(clause) {
				if i++; c.assign(other) {
					continue
				}
				c.watches[l] = watches
				return false
			}
			next := lits[2+clause.resume]
			lits[0], lits[1], lits[2+clause.resume] = other, next, l
			c.watches[next] = append(c.watches[next], *w)
		}
		*w, watches = watches[len(watches)-1], watches[:len(watches)-1]
	}
	c.watches[l] = watches
	return true
}

// findWatch moves resume to an unwatched literal that is not false.
func (c *Checker) findWatch(clause *clause) bool {
	rest := clause.lits[2:]
	for range rest {
		if !c.isFalse(rest[clause.resume]) {
			return true
		}
		if clause.resume++; clause.resume == len(rest) {
			clause.resume = 0
		}
	}
	return false
}

// agenda is a queue of literals for each order of magnitude of their cost.
type agenda struct {
	queues   [32][]formula.Lit
	taken    [32]int
	nonEmpty uint32
}

func (a *agenda) add(l formula.Lit, cost int) {
	// Below this, the order of arrival serves better than the cost.
	const cheap = 16
	if cost > 0 {
		rank := bits.Len(uint(cost / cheap))
		a.queues[rank] = append(a.queues[rank], l)
		a.nonEmpty |= 1 << rank
	}
}

func (a *agenda) take() (l formula.Lit, found bool) {
	if a.nonEmpty == 0 {
		return 0, false
	}
	rank := bits.TrailingZeros32(a.nonEmpty)
	l = a.queues[rank][a.taken[rank]]
	if a.taken[rank]++; a.taken[rank] == len(a.queues[rank]) {
		a.empty(rank)
	}
	return l, true
}

func (a *agenda) empty(rank int) {
	a.queues[rank], a.taken[rank] = a.queues[rank][:0], 0
	a.nonEmpty &^= 1 << rank
}

func (a *agenda) clear() {
	for a.nonEmpty != 0 {
		a.empty(bits.TrailingZeros32(a.nonEmpty))
	}
}
