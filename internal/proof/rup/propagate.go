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
	c.postponed.clear()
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
			w.blocker = other
			if c.isTrue[other] || !c.findWatch(clause) {
				i++
				if c.assign(other) {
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
		clause.resume++
		if clause.resume == len(rest) {
			clause.resume = 0
		}
	}
	return false
}

// agenda has a queue of literals for each order of magnitude of their cost, and
// gives each queue an equal share of the work. What follows from a costly literal
// stays in its queue. So such a literal neither holds up the cheap ones, nor waits
// behind an endless chain of them.
type agenda struct {
	queues   [32]queue
	nonEmpty uint32
	// current is the queue that was last served.
	current int
}

type queue struct {
	tasks        []task
	taken, spent int
}

type task struct {
	lit  formula.Lit
	cost uint32
}

// cheap is the cost below which only the order of arrival counts.
const cheap = 16

func (a *agenda) add(l formula.Lit, cost int) {
	if cost > 0 {
		rank := max(bits.Len(uint(cost/cheap)), a.current)
		a.queues[rank].tasks = append(a.queues[rank].tasks, task{l, uint32(cost)})
		a.nonEmpty |= 1 << rank
	}
}

// due is the work that q will have done after its next task.
func (q *queue) due() int { return q.spent + int(q.tasks[q.taken].cost) }

func (a *agenda) take() (l formula.Lit, found bool) {
	if a.nonEmpty == 0 {
		return 0, false
	}
	a.current = bits.TrailingZeros32(a.nonEmpty)
	for others := a.nonEmpty & (a.nonEmpty - 1); others != 0; others &= others - 1 {
		if other := bits.TrailingZeros32(others); a.queues[other].due() < a.queues[a.current].due() {
			a.current = other
		}
	}
	q := &a.queues[a.current]
	l, q.spent = q.tasks[q.taken].lit, q.due()
	q.taken++
	if q.taken == len(q.tasks) {
		q.tasks, q.taken = q.tasks[:0], 0
		a.nonEmpty &^= 1 << a.current
	}
	return l, true
}

func (a *agenda) clear() {
	for i := range a.queues {
		a.queues[i] = queue{tasks: a.queues[i].tasks[:0]}
	}
	a.nonEmpty, a.current = 0, 0
}
