package qcdcl

// pairSet is a set of pairs of variables. Propagation asks it often, so it is
// a flat table with open addressing and not a map.
type pairSet struct {
	slots []pair
	size  int
}

type pair uint64

func pairOf(outer, inner variable) pair { return pair(outer)<<32 | pair(inner) }

func newPairSet() pairSet { return pairSet{slots: make([]pair, 1024)} }

// slotOf returns the slot that holds p, or the empty one where it belongs.
func (s *pairSet) slotOf(p pair) *pair {
	for i := int(p * 0x9e3779b97f4a7c15 >> 33); ; i++ {
		if slot := &s.slots[i&(len(s.slots)-1)]; *slot == p || *slot == 0 {
			return slot
		}
	}
}

func (s *pairSet) has(outer, inner variable) bool { return *s.slotOf(pairOf(outer, inner)) != 0 }

// add inserts a pair that the set does not hold yet.
func (s *pairSet) add(outer, inner variable) {
	*s.slotOf(pairOf(outer, inner)) = pairOf(outer, inner)
	s.size++
	if 3*s.size > len(s.slots) {
		former := s.slots
		s.slots = make([]pair, 2*len(former))
		for _, p := range former {
			if p != 0 {
				*s.slotOf(p) = p
			}
		}
	}
}
