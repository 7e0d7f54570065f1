package diagrams

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Sift collects garbage, and then moves one variable after the other to the level
// at which the diagrams are smallest (Rudell), for about so many steps. The roots'
// references stay valid. What a failed operation has built counts too, as that is
// where the order is at fault.
func (m *Manager) Sift(roots []Ref, steps int64) {
	end := m.meter.Steps + steps
	all := slices.Concat(roots, m.born)
	m.Collect(all)
	s := sifter{Manager: m}
	s.countParents(all)
	vars := slices.DeleteFunc(slices.Clone(m.order), func(v formula.Var) bool { return m.tables[v].count == 0 })
	for _, v := range vars {
		s.used, s.slots = append(s.used, v), append(s.slots, m.levels[v])
	}
	slices.SortStableFunc(vars, func(a, b formula.Var) int { return cmp.Compare(m.tables[b].count, m.tables[a].count) })
	for _, v := range vars {
		if m.meter.Steps > end || m.meter.Spent() {
			break
		}
		s.sift(v)
	}
	clear(m.stamps)
	m.Collect(roots)
}

// sifter keeps the number of each node's parents in its stamp.
type sifter struct {
	*Manager
	// used lists the variables that have nodes, in order, and slots their levels.
	used   []formula.Var
	slots  []Level
	moving []nodeID
}

func (s *sifter) countParents(roots []Ref) {
	clear(s.stamps)
	for _, root := range roots {
		s.stamps[root.node()]++
	}
	for _, n := range s.nodes {
		s.stamps[n.low.node()]++
		s.stamps[n.high.node()]++
	}
	for v := range s.tables {
		if t := &s.tables[v]; len(t.buckets) > 4*t.count+4 {
			s.resize(t, t.count)
		}
	}
}

// sift tries the nearer end first, and turns back once the diagrams have grown.
func (s *sifter) sift(v formula.Var) {
	at, _ := slices.BinarySearch(s.slots, s.levels[v])
	best, least := at, s.live
	move := func(target int, isExploring bool) {
		for at != target && (!isExploring || s.live <= least+least/8) {
			if target < at {
				at--
				s.swap(at)
			} else {
				s.swap(at)
				at++
			}
			if isExploring && s.live < least {
				best, least = at, s.live
			}
		}
	}
	start, near, far := at, 0, len(s.used)-1
	if 2*at > far {
		near, far = far, near
	}
	move(near, true)
	move(start, false)
	move(far, true)
	move(best, false)
}

// swap exchanges two neighbours in the order. Each node keeps its function.
func (s *sifter) swap(at int) {
	upper, lower := s.used[at], s.used[at+1]
	t := &s.tables[upper]
	s.moving = s.moving[:0]
	for i := range t.buckets {
		for link := &t.buckets[i]; *link != 0; {
			if n := &s.nodes[*link]; s.Top(n.low) == lower || s.Top(n.high) == lower {
				s.moving, *link = append(s.moving, *link), n.next
			} else {
				link = &n.next
			}
		}
	}
	s.meter.Spend(6 + len(t.buckets)/2 + 2*t.count + 20*len(s.moving))
	t.count -= len(s.moving)
	for _, id := range s.moving {
		old := s.nodes[id]
		f00, f01 := s.under(old.low, lower)
		f10, f11 := s.under(old.high, lower)
		low, high := s.acquire(upper, f00, f10), s.acquire(upper, f01, f11)
		s.nodes[id] = node{v: lower, low: low, high: high}
		s.link(id)
		s.release(old.low.node())
		s.release(old.high.node())
	}
	if shrunk := &s.tables[lower]; len(shrunk.buckets) > 8*shrunk.count+8 {
		s.resize(shrunk, shrunk.count)
	}
	s.used[at], s.used[at+1] = lower, upper
	s.levels[lower], s.levels[upper] = s.slots[at], s.slots[at+1]
	s.order[s.slots[at]], s.order[s.slots[at+1]] = lower, upper
}

func (s *sifter) acquire(v formula.Var, low, high Ref) Ref {
	f, isNew := s.intern(v, low, high)
	if isNew {
		s.stamps[low.node()]++
		s.stamps[high.node()]++
	}
	s.stamps[f.node()]++
	return f
}

// release frees a node with its last parent. Its branches have new parents by then.
func (s *sifter) release(id nodeID) {
	s.stamps[id]--
	if s.stamps[id] > 0 || id == 0 {
		return
	}
	n := s.nodes[id]
	link := s.tables[n.v].bucket(n.low, n.high)
	for *link != id {
		link = &s.nodes[*link].next
	}
	*link = n.next
	s.tables[n.v].count--
	s.stamps[n.low.node()]--
	s.stamps[n.high.node()]--
	s.free, s.nodes[id] = id, node{next: s.free}
	s.live--
}
