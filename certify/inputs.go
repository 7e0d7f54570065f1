package certify

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// litSet is a set of literals that is filled and emptied often.
type litSet struct {
	has  []bool
	lits []formula.Lit
}

func newLitSet(maxVar formula.Var) litSet { return litSet{has: make([]bool, 2*int(maxVar)+2)} }

// fill replaces the content, and reports whether two literals are complementary.
func (s *litSet) fill(lits []formula.Lit) (isTautology bool) {
	for _, l := range s.lits {
		s.has[l] = false
	}
	s.lits = s.lits[:0]
	for _, l := range lits {
		if !s.has[l] {
			s.has[l], s.lits = true, append(s.lits, l)
			isTautology = isTautology || s.has[l.Not()]
		}
	}
	return isTautology
}

// mix spreads the bits of a literal, so that a sum of them hashes a set.
func mix(l formula.Lit) uint64 {
	x := (uint64(l) + 1) * 0x9e3779b97f4a7c15
	return (x ^ x>>29) * 0xbf58476d1ce4e5b9
}

// inputs finds the clause that a step repeats. Solvers may have reduced it, so the
// search goes by what reduction leaves. Tautologies must not be reduced, and are
// left out.
type inputs struct {
	clauses *formula.Clauses
	depths  []formula.Depth
	winner  formula.Quantifier
	// first leads from a hash to a clause, and next on to the others. Both count from 1.
	first             map[uint64]uint32
	next              []uint32
	stated, candidate litSet
}

func newInputs(head *formula.Header, clauses *formula.Clauses, winner formula.Quantifier) *inputs {
	in := &inputs{
		clauses: clauses, depths: head.Prefix.Depths(head.MaxVar), winner: winner,
		first: make(map[uint64]uint32, clauses.Len()), next: make([]uint32, clauses.Len()+1),
		stated: newLitSet(head.MaxVar), candidate: newLitSet(head.MaxVar),
	}
	for i := clauses.Len(); i > 0; i-- {
		if isTautology := in.candidate.fill(clauses.At(i - 1)); !isTautology {
			hash := in.hash(in.candidate.lits)
			in.first[hash], in.next[i] = uint32(i), in.first[hash]
		}
	}
	return in
}

// reach returns the depth beyond which reduction removes all of lits.
func (in *inputs) reach(lits []formula.Lit) (deepest formula.Depth) {
	for _, l := range lits {
		if depth := in.depths[l.Var()]; depth.Quantifier() != in.winner {
			deepest = max(deepest, depth)
		}
	}
	return deepest
}

func (in *inputs) hash(lits []formula.Lit) (sum uint64) {
	reach := in.reach(lits)
	for _, l := range lits {
		if in.depths[l.Var()] <= reach {
			sum += mix(l)
		}
	}
	return sum
}

func (in *inputs) find(stated []formula.Lit) ([]formula.Lit, error) {
	in.stated.fill(stated)
	for i := in.first[in.hash(in.stated.lits)]; i != 0; i = in.next[i] {
		clause := in.clauses.At(int(i - 1))
		in.candidate.fill(clause)
		reach := in.reach(clause)
		isAdded := func(l formula.Lit) bool { return !in.candidate.has[l] }
		isLost := func(l formula.Lit) bool { return !in.stated.has[l] && in.depths[l.Var()] <= reach }
		if !slices.ContainsFunc(stated, isAdded) && !slices.ContainsFunc(clause, isLost) {
			return clause, nil
		}
	}
	if in.winner == formula.Exists {
		return nil, errors.New("it has no premises, but is no term of the circuit's encoding")
	}
	return nil, errors.New("it has no premises, but is no clause of the formula")
}

// cover checks that an initial term satisfies every clause.
type cover struct {
	f       *formula.CNF
	negated litSet
	// witnesses holds the literal that last satisfied each clause, as the terms
	// of one search are much alike. A tautology has none.
	witnesses []formula.Lit
}

func newCover(f *formula.CNF) *cover {
	c := &cover{f, newLitSet(f.MaxVar), make([]formula.Lit, f.Size())}
	for i := range c.witnesses {
		if isTautology := c.negated.fill(f.Clauses.At(i)); !isTautology {
			c.witnesses[i] = formula.Var(0).Neg()
		}
	}
	return c
}

func (c *cover) check(negatedTerm []formula.Lit) ([]formula.Lit, error) {
	c.negated.fill(negatedTerm)
	inTerm := func(l formula.Lit) bool { return c.negated.has[l.Not()] }
	for i, witness := range c.witnesses {
		if witness == 0 || inTerm(witness) {
			continue
		}
		clause := c.f.Clauses.At(i)
		at := slices.IndexFunc(clause, inTerm)
		if at < 0 {
			return nil, fmt.Errorf("it is an initial term, but does not satisfy clause %d (%s)", i+1, abridge(litNames(c.f, clause)))
		}
		c.witnesses[i] = clause[at]
	}
	return negatedTerm, nil
}
