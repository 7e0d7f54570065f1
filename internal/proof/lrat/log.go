// Package lrat builds proofs with hints. Its callers say which clauses and gates a lemma
// follows from, and it works out the order in which they propagate.
//
// Nothing here is trusted: package kernel replays what it writes.
package lrat

import (
	"context"
	"errors"
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// ID numbers the axioms from 1, and then the lemmas. As a hint, a negative one opens a
// case of RAT.
type ID int32

// Trivial stands for a clause that always holds, and so needs no number.
const Trivial ID = 0

// Log is a proof in memory. It may hold lemmas that lead nowhere. A clause that it is
// given may have the constants of package logic.
type Log struct {
	// Empty is the empty clause, once a lemma is that.
	Empty ID
	// Err tells that some lemma did not follow or found no room, or that the context has ended.
	Err error

	watch  *effort.Meter
	axioms *formula.CNF
	byHash map[uint64]ID
	lemmas formula.Clauses
	hints  []ID
	ends   []int
	propagator
}

// ErrTooLarge tells that a proof has more clauses or variables than LRAT checkers take.
var ErrTooLarge = errors.New("the proof is too large")

// New starts a refutation. [Log.Axiom] searches only the first indexed clauses.
func New(ctx context.Context, axioms *formula.CNF, indexed int) *Log {
	g := &Log{watch: effort.Aside(ctx), axioms: axioms, byHash: make(map[uint64]ID, indexed), ends: []int{0}}
	g.isFalse, g.isNeeded = make([]bool, 2*int(axioms.MaxVar)+2), make([]bool, axioms.MaxVar+1)
	for i := 0; i < indexed && !g.stops(10); i++ {
		g.byHash[hash(axioms.Clauses.At(i))] = ID(i + 1)
	}
	if empty := g.Axiom(); empty != Trivial {
		g.Derive(nil, empty)
	}
	return g
}

// stops counts steps, and fails the proof once its context has ended.
func (g *Log) stops(steps int) bool {
	if g.watch.SpentAfter(steps) && g.Err == nil {
		g.Err = g.watch.Context().Err()
	}
	return g.watch.Spent()
}

func hash(clause []formula.Lit) (sum uint64) {
	for _, l := range clause {
		x := (uint64(l) + 1) * 0x9e3779b97f4a7c15
		x = (x ^ x>>29) * 0xbf58476d1ce4e5b9
		sum += x ^ x>>32
	}
	return sum
}

// Axiom finds a clause of the formula. For any other clause it returns [Trivial].
func (g *Log) Axiom(clause ...formula.Lit) ID {
	if lits, holds := normal(&g.scratch, clause); !holds {
		return g.byHash[hash(lits)]
	}
	return Trivial
}

// normal returns a clause in order and without constants, in the memory of buffer.
func normal(buffer *[]formula.Lit, clause []formula.Lit) (_ []formula.Lit, alwaysHolds bool) {
	*buffer = append(append((*buffer)[:0], 0), clause...)
	lits, alwaysHolds := formula.Normalize(*buffer)
	return lits[1:], alwaysHolds
}

// Clause returns an axiom or a lemma.
func (g *Log) Clause(id ID) []formula.Lit {
	if int(id) <= g.axioms.Size() {
		return g.axioms.Clauses.At(int(id) - 1)
	}
	return g.lemmas.At(g.index(id))
}

// index is negative for an axiom.
func (g *Log) index(id ID) int { return int(max(id, -id)) - g.axioms.Size() - 1 }

// NewVar returns a variable for [Log.Extend].
func (g *Log) NewVar() formula.Var {
	g.isFalse, g.isNeeded = append(g.isFalse, false, false), append(g.isNeeded, false)
	return formula.Var(len(g.isNeeded) - 1)
}

// add makes a lemma of a clause, and of the hints since the last one.
func (g *Log) add(clause []formula.Lit) ID {
	if g.axioms.Size()+g.lemmas.Len() >= math.MaxInt32-1 || len(g.isNeeded) > math.MaxInt32 {
		return g.fail(ErrTooLarge)
	}
	g.lemmas.Add(clause...)
	g.ends = append(g.ends, len(g.hints))
	id := ID(g.axioms.Size() + g.lemmas.Len())
	if len(clause) == 0 && g.Empty == Trivial {
		g.Empty = id
	}
	return id
}

func (g *Log) fail(err error) ID {
	g.hints = g.hints[:g.ends[len(g.ends)-1]]
	if g.Err == nil {
		g.Err = err
	}
	return Trivial
}
