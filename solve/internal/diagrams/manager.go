package diagrams

import (
	"math"
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/base/tune"
)

// MaxVars bounds the number of variables.
const MaxVars = 1 << 18

// Ref is a function: node n or its complement, as 2n or 2n+1. Equal functions
// have equal references.
type Ref uint32

// The constants.
const (
	False Ref = iota
	True
)

// Not returns the complement.
func (r Ref) Not() Ref { return r ^ 1 }

// NotIf returns the complement if negate holds.
func (r Ref) NotIf(negate bool) Ref {
	if negate {
		return r ^ 1
	}
	return r
}

type nodeID uint32

func (r Ref) node() nodeID { return nodeID(r >> 1) }

// node tests a variable. Its low edge is never complemented. A free one has no variable.
type node struct {
	v         formula.Var
	low, high Ref
	next      nodeID
}

// Level is a variable's place in the order, from the top.
type Level uint32

// subtable chains the nodes of one variable, so that sifting can reach them.
type subtable struct {
	buckets []nodeID
	count   int
}

// Manager owns reduced ordered binary decision diagrams (Bryant) with complemented
// edges, which share their nodes and their order of variables.
//
// Nodes carry no reference counts. They stay until the caller names its roots to
// [Manager.Collect]. An operation recurses once for each variable, of which there
// are at most [MaxVars].
type Manager struct {
	meter  *effort.Meter
	nodes  []node
	free   nodeID
	live   int
	tables []subtable
	levels []Level
	order  []formula.Var
	cache  []cached

	// room is how many more nodes may be made. born lists those made since Allow.
	room   int
	born   []Ref
	failed bool

	quantified quantifiedSet
	// stamps marks nodes for one traversal, and counts their parents during sifting.
	stamps, varStamps []uint32
	stamp             uint32
}

// NewManager returns a manager without variables.
func NewManager(meter *effort.Meter) *Manager {
	return &Manager{
		meter: meter, nodes: make([]node, 1), stamps: make([]uint32, 1), varStamps: make([]uint32, 1),
		tables: make([]subtable, 1), levels: []Level{math.MaxUint32}, cache: make([]cached, 1<<8),
	}
}

// Clone returns a manager with the same references, which counts its work on meter.
func (m *Manager) Clone(meter *effort.Meter) *Manager {
	clone := &Manager{
		meter: meter, nodes: slices.Clone(m.nodes), free: m.free, live: m.live, tables: slices.Clone(m.tables),
		levels: slices.Clone(m.levels), order: slices.Clone(m.order), cache: make([]cached, len(m.cache)),
		stamps: make([]uint32, len(m.stamps)), varStamps: make([]uint32, len(m.varStamps)),
	}
	for v := range clone.tables {
		clone.tables[v].buckets = slices.Clone(m.tables[v].buckets)
	}
	meter.Spend(len(m.nodes) + len(m.tables))
	return clone
}

// NewVar adds a variable at a level, and moves the later ones down. Variables
// count from 1.
func (m *Manager) NewVar(at Level) formula.Var {
	v := formula.Var(len(m.levels))
	m.tables, m.levels = append(m.tables, subtable{buckets: make([]nodeID, 2)}), append(m.levels, 0)
	m.varStamps, m.order = append(m.varStamps, 0), slices.Insert(m.order, int(at), v)
	for i, moved := range m.order[at:] {
		m.levels[moved] = at + Level(i)
	}
	m.meter.Spend(20 + (len(m.order)-int(at))/4)
	return v
}

// Level returns that of v. The variable 0 of the constants is below all others.
func (m *Manager) Level(v formula.Var) Level { return m.levels[v] }

// Len bounds half of each reference.
func (m *Manager) Len() int { return len(m.nodes) }

// Live returns the number of nodes, garbage included.
func (m *Manager) Live() int { return m.live }

// Bytes estimates the memory in use.
func (m *Manager) Bytes() int64 { return int64(28*cap(m.nodes) + 16*len(m.cache) + 4*cap(m.born)) }

// Top returns the first variable that f tests, or 0.
func (m *Manager) Top(f Ref) formula.Var { return m.nodes[f.node()].v }

// Branches returns f under both values of its top variable.
func (m *Manager) Branches(f Ref) (low, high Ref) {
	n := &m.nodes[f.node()]
	return n.low ^ f&1, n.high ^ f&1
}

// under returns f under both values of v, above which f tests nothing.
func (m *Manager) under(f Ref, v formula.Var) (low, high Ref) {
	if m.Top(f) != v {
		return f, f
	}
	return m.Branches(f)
}

// Allow lets the next operations make so many nodes.
func (m *Manager) Allow(nodes int) { m.room, m.born, m.failed = nodes, m.born[:0], false }

// Failed reports whether an operation has run out of nodes or steps since Allow.
// All results since then are meaningless.
func (m *Manager) Failed() bool { return m.failed }

// Lit returns the function that is true when l is.
func (m *Manager) Lit(l formula.Lit) Ref { return m.make(l.Var(), False, True).NotIf(l.Negated()) }

// make returns the function that is high if v is true, and else low.
func (m *Manager) make(v formula.Var, low, high Ref) Ref {
	f, isNew := m.intern(v, low, high)
	if isNew {
		m.born = append(m.born, f)
		m.failed = m.failed || len(m.born) > m.room
		if m.live > 2*len(m.cache) && len(m.cache) < maxCache {
			m.cache = make([]cached, 4*len(m.cache))
		}
	}
	return f
}

func (m *Manager) intern(v formula.Var, low, high Ref) (f Ref, isNew bool) {
	if low == high {
		return low, false
	}
	sign := low & 1
	low, high = low^sign, high^sign
	for id := *m.tables[v].bucket(low, high); id != 0; id = m.nodes[id].next {
		if n := &m.nodes[id]; n.low == low && n.high == high {
			return Ref(id<<1) ^ sign, false
		}
	}
	id := m.free
	if id == 0 {
		id, m.nodes, m.stamps = nodeID(len(m.nodes)), append(m.nodes, node{}), append(m.stamps, 0)
	}
	m.free, m.nodes[id] = m.nodes[id].next, node{v: v, low: low, high: high}
	m.live++
	m.link(id)
	return Ref(id<<1) ^ sign, true
}

func (t *subtable) bucket(low, high Ref) *nodeID {
	return &t.buckets[(uint64(low)<<32|uint64(high))*0x9e3779b97f4a7c15>>bits.LeadingZeros64(uint64(len(t.buckets)-1))]
}

func (m *Manager) link(id nodeID) {
	n := &m.nodes[id]
	t := &m.tables[n.v]
	if t.count >= len(t.buckets) {
		m.resize(t, 2*t.count)
	}
	t.count++
	head := t.bucket(n.low, n.high)
	n.next, *head = *head, id
}

func (m *Manager) resize(t *subtable, size int) {
	old := t.buckets
	t.buckets = make([]nodeID, 2<<bits.Len(uint(size/2)))
	m.meter.Spend(len(old) + 2*t.count)
	for _, id := range old {
		for id != 0 {
			n := &m.nodes[id]
			head := t.bucket(n.low, n.high)
			id, n.next, *head = n.next, *head, id
		}
	}
}

// Walk visits each node of the roots once, after its branches, as the reference
// that is not complemented.
func (m *Manager) Walk(visit func(Ref), roots ...Ref) {
	if m.stamp == math.MaxUint32 {
		clear(m.stamps)
		clear(m.varStamps)
		m.stamp = 0
	}
	m.stamp++
	m.stamps[0] = m.stamp
	for _, root := range roots {
		m.walk(root.node(), visit)
	}
}

func (m *Manager) walk(id nodeID, visit func(Ref)) {
	if m.stamps[id] != m.stamp {
		m.stamps[id] = m.stamp
		m.meter.Spend(4)
		m.walk(m.nodes[id].low.node(), visit)
		m.walk(m.nodes[id].high.node(), visit)
		visit(Ref(id << 1))
	}
}

// Size counts the nodes of f.
func (m *Manager) Size(f Ref) (size int) {
	m.Walk(func(Ref) { size++ }, f)
	return size
}

// Support lists the variables of f, and counts its nodes.
func (m *Manager) Support(f Ref) (vars []formula.Var, size int) {
	m.Walk(func(r Ref) {
		size++
		if v := m.Top(r); m.varStamps[v] != m.stamp {
			m.varStamps[v], vars = m.stamp, append(vars, v)
		}
	}, f)
	return vars, size
}

// Collect frees all nodes but those of the roots, whose references stay valid.
func (m *Manager) Collect(roots []Ref) {
	m.Walk(func(Ref) {}, roots...)
	clear(m.cache)
	for v := range m.tables {
		clear(m.tables[v].buckets)
		m.tables[v].count = 0
	}
	m.free, m.live, m.born = 0, 0, m.born[:0]
	m.meter.Spend(2*len(m.nodes) + len(m.tables) + len(m.cache)/4)
	for id := nodeID(len(m.nodes) - 1); id > 0; id-- {
		if m.stamps[id] == m.stamp {
			m.live++
			m.link(id)
		} else {
			m.free, m.nodes[id] = id, node{next: m.free}
		}
	}
	if tune.Invariants {
		m.checkNodes()
	}
}

// Compact is Collect, but moves the nodes together, and renews the roots' references.
func (m *Manager) Compact(roots []Ref) {
	nodes, moved := make([]node, 1), make([]Ref, len(m.nodes))
	renew := func(f Ref) Ref { return moved[f.node()] ^ f&1 }
	m.Walk(func(f Ref) {
		n := m.nodes[f.node()]
		moved[f.node()], nodes = Ref(len(nodes)<<1), append(nodes, node{v: n.v, low: renew(n.low), high: renew(n.high)})
	}, roots...)
	for i, root := range roots {
		roots[i] = renew(root)
	}
	m.nodes, m.stamps, m.cache = nodes, make([]uint32, len(nodes)), make([]cached, 2<<bits.Len(uint(min(len(nodes), maxCache/4))))
	m.Collect(roots)
}
