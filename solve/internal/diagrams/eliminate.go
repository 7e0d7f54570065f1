package diagrams

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
)

// Eliminate builds the diagrams, and removes variables until none is left or the meter
// is spent. In a partial matrix, it also stops once a few results were too large.
func (s *Matrix) Eliminate() {
	s.build(s.split())
	for reduced, failures := 0, 0; !s.isOver(); {
		if reduced < len(s.conjuncts) {
			s.reduce(conjunctID(reduced))
			reduced++
			continue
		}
		v := s.nextCandidate()
		if tune.Invariants {
			s.checkBuckets()
			tune.Assert(v != 0 || s.isPartial || len(s.isConjunct) == 0, "a whole elimination leaves no conjunct")
		}
		if v == 0 || failures == *patience {
			return
		}
		if !s.eliminateBucket(v) {
			failures++
		}
	}
}

// attempt is compute, but in a partial matrix it gives up on a result that is too large.
func (s *Matrix) attempt(room int, operations func() Ref) (f Ref, fits bool) {
	if !s.isPartial {
		f = s.compute(operations)
		return f, !s.meter.Spent()
	}
	if s.Manager.Live() > s.capacity {
		s.Manager.Collect(s.roots())
		s.capacity = max(s.capacity, 3*s.Manager.Live())
	}
	s.Manager.Allow(room)
	f = operations()
	return f, !s.Manager.Failed()
}

// eliminateBucket replaces the conjuncts of a variable by their conjunction, with
// the variable quantified. Others of its block that occur only there go with it.
func (s *Matrix) eliminateBucket(v formula.Var) (fits bool) {
	bucket := slices.Clone(s.with(v))
	slices.SortStableFunc(bucket, func(a, b conjunctID) int { return cmp.Compare(s.conjuncts[a].size, s.conjuncts[b].size) })
	if s.isPartial && s.hasGoal(bucket) {
		return false
	}
	room := *stepNodes
	if int(s.vars[v].depth) >= len(s.head.Prefix) {
		room = *innerStepNodes
	}
	s.held = []Ref{True}
	defer func() { s.held = nil }()
	product, last := &s.held[0], s.conjuncts[bucket[len(bucket)-1]].f
	for _, id := range bucket[:len(bucket)-1] {
		*product, fits = s.attempt(room, func() Ref { return s.Manager.And(*product, s.conjuncts[id].f) })
		if !fits {
			return false
		}
	}
	local := s.localTo(bucket, s.vars[v].depth)
	rest, fits := s.attempt(room, func() Ref { return s.Manager.AndExists(*product, last, local...) })
	if fits && len(local) > 1 && s.wantsFunction(v) {
		// Several functions are read off the whole conjunction. Without room for that, v goes alone.
		s.held = []Ref{*product, rest}
		if whole, isMade := s.attempt(*witnessSlack*room, func() Ref { return s.Manager.And(*product, last) }); isMade {
			s.recordWitness(local, whole)
		} else {
			local = []formula.Var{v}
			rest, fits = s.attempt(room, func() Ref { return s.Manager.AndExists(*product, last, v) })
		}
	}
	if !fits {
		return false
	}
	if len(local) == 1 {
		s.recordChoice(v, bucket)
	}
	for _, id := range bucket {
		s.remove(id)
	}
	s.add(rest)
	s.eliminated += int64(len(local))
	return true
}

// hasGoal reports whether a sorted bucket would mix the opponent's moves into a large conjunct
// that reads only the prover's, over several turns. A search has more use for that as it is.
func (s *Matrix) hasGoal(bucket []conjunctID) bool {
	isOpponents := func(v formula.Var) bool { return !s.IsProvers(v) }
	largest, rest, isMixed := s.conjuncts[bucket[len(bucket)-1]], 0, false
	for _, id := range bucket[:len(bucket)-1] {
		rest, isMixed = rest+s.conjuncts[id].size, isMixed || slices.ContainsFunc(s.conjuncts[id].support, isOpponents)
	}
	return isMixed && largest.size > rest && !slices.ContainsFunc(largest.support, isOpponents) &&
		slices.ContainsFunc(largest.support, func(v formula.Var) bool { return s.vars[v].depth+formula.Depth(*manyBlocks-1) <= largest.deepest })
}

// localTo returns the variables of a depth that occur in no conjunct outside the bucket.
func (s *Matrix) localTo(bucket []conjunctID, depth formula.Depth) (local []formula.Var) {
	weights := map[formula.Var]int64{}
	for _, id := range bucket {
		c := &s.conjuncts[id]
		for _, v := range c.support {
			weights[v] += int64(c.size)
			if s.vars[v].depth == depth && weights[v] == s.vars[v].weight {
				local = append(local, v)
			}
		}
	}
	return local
}

// reduce is universal reduction: it quantifies the opponent's variables that come
// after all the prover's in a conjunct. In a partial matrix, the two cofactors of a
// variable stay apart if their conjunction is larger.
func (s *Matrix) reduce(id conjunctID) {
	c := s.conjuncts[id]
	if c.deepest == 0 || c.deepest.Quantifier() == s.prover {
		return
	}
	trailing := slices.DeleteFunc(slices.Clone(c.support), func(v formula.Var) bool { return s.vars[v].depth < c.deepest })
	maySplit := s.isPartial && len(trailing) <= *maxSplitBlock
	if maySplit {
		trailing = []formula.Var{slices.MinFunc(trailing, func(a, b formula.Var) int { return cmp.Compare(s.Manager.Level(a), s.Manager.Level(b)) })}
	}
	both, fits := s.attempt(*stepNodes+c.size, func() Ref { return s.Manager.AndExists(c.f.Not(), True, trailing...).Not() })
	parts := []Ref{both}
	if maySplit && (!fits || s.Manager.Size(both) > c.size) {
		s.Manager.Allow(2 * c.size)
		parts = []Ref{s.Manager.Cofactor(c.f, trailing[0].Neg()), s.Manager.Cofactor(c.f, trailing[0].Pos())}
	} else if !fits {
		return
	}
	if len(trailing) == 1 {
		s.recordReduction(trailing[0], c.f)
	} else if s.wantsFunction(trailing[0]) {
		s.recordWitness(trailing, c.f.Not())
	}
	s.remove(id)
	for _, f := range parts {
		s.add(f)
	}
}
