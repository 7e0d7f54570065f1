package diagrams

import (
	"math/bits"

	"github.com/qpipe/qpipe/formula"
)

// operation tells results in the cache apart. Each set of quantified variables
// gets a new one.
type operation uint32

const (
	and operation = iota + 1
	cofactor
	firstExists
)

// cached is a result that the next one with the same hash may push out.
type cached struct {
	op           operation
	f, g, result Ref
}

const maxCache = 1 << 22

func (m *Manager) slot(op operation, f, g Ref) *cached {
	hash := (uint64(f)<<32 | uint64(g) + uint64(op)*0x5bd1e995) * 0x9e3779b97f4a7c15
	return &m.cache[hash>>bits.LeadingZeros64(uint64(len(m.cache)-1))]
}

// recall finds the result of earlier work, or of work that must stop.
func (m *Manager) recall(op operation, f, g Ref) (result Ref, isKnown bool) {
	if c := m.slot(op, f, g); c.f == f && c.g == g && c.op == op {
		return c.result, true
	}
	m.meter.Spend(stepsPerNode)
	m.failed = m.failed || m.meter.Spent()
	return False, m.failed
}

const stepsPerNode = 24

func (m *Manager) remember(op operation, f, g, result Ref) Ref {
	if !m.failed {
		*m.slot(op, f, g) = cached{op, f, g, result}
	}
	return result
}

func (m *Manager) topOf(f, g Ref) formula.Var {
	a, b := m.Top(f), m.Top(g)
	if m.levels[b] < m.levels[a] {
		return b
	}
	return a
}

// And returns the conjunction.
func (m *Manager) And(f, g Ref) Ref {
	f, g = min(f, g), max(f, g)
	switch {
	case f == True, f == g:
		return g
	case f == False, f == g.Not():
		return False
	}
	if result, isKnown := m.recall(and, f, g); isKnown {
		return result
	}
	v := m.topOf(f, g)
	f0, f1 := m.under(f, v)
	g0, g1 := m.under(g, v)
	return m.remember(and, f, g, m.make(v, m.And(f0, g0), m.And(f1, g1)))
}

// Or returns the disjunction.
func (m *Manager) Or(f, g Ref) Ref { return m.And(f.Not(), g.Not()).Not() }

// Ite returns then where condition holds, and otherwise elsewhere.
func (m *Manager) Ite(condition, then, otherwise Ref) Ref {
	return m.Or(m.And(condition, then), m.And(condition.Not(), otherwise))
}

// Cofactor returns f with l true.
func (m *Manager) Cofactor(f Ref, l formula.Lit) Ref {
	n := &m.nodes[f.node()]
	switch {
	case n.v == l.Var() && l.Negated():
		return n.low ^ f&1
	case n.v == l.Var():
		return n.high ^ f&1
	case m.levels[n.v] > m.levels[l.Var()]:
		return f
	}
	result, isKnown := m.recall(cofactor, f&^1, Ref(l))
	if !isKnown {
		v, low, high := n.v, n.low, n.high
		result = m.remember(cofactor, f&^1, Ref(l), m.make(v, m.Cofactor(low, l), m.Cofactor(high, l)))
	}
	return result ^ f&1
}

// quantifiedSet holds the variables whose entry is op. None is below last.
type quantifiedSet struct {
	op   operation
	of   []operation
	last Level
}

// AndExists returns the conjunction of f and g with vars existentially
// quantified, without building the conjunction first.
func (m *Manager) AndExists(f, g Ref, vars ...formula.Var) Ref {
	q := &m.quantified
	q.op, q.last, q.of = max(q.op+1, firstExists), 0, append(q.of, make([]operation, len(m.levels)-len(q.of))...)
	for _, v := range vars {
		q.of[v], q.last = q.op, max(q.last, m.levels[v])
	}
	return m.andExists(f, g)
}

func (m *Manager) andExists(f, g Ref) Ref {
	f, g = min(f, g), max(f, g)
	q, v := &m.quantified, m.topOf(f, g)
	if f == False || f == g.Not() || m.levels[v] > q.last {
		return m.And(f, g)
	}
	result, isKnown := m.recall(q.op, f, g)
	if isKnown {
		return result
	}
	f0, f1 := m.under(f, v)
	g0, g1 := m.under(g, v)
	result = m.andExists(f0, g0)
	if q.of[v] != q.op {
		result = m.make(v, result, m.andExists(f1, g1))
	} else if result != True {
		result = m.Or(result, m.andExists(f1, g1))
	}
	return m.remember(q.op, f, g, result)
}
