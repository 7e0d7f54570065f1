package circuit

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// In the encoding of Plaisted and Greenbaum, a gate only implies its function:
// the clauses with the gate's negation define it, and all others read it. Its
// player loses nothing by making it true whenever the definition allows.
//
// Such gates are found from the output downwards, as in the gate recognition of
// Iser, Manthey and Sinz. A clause is placed once it is a constraint or part of
// a definition. A literal becomes a gate when all its clauses are placed and
// none of its negation's are.
type topDown struct {
	*reconstructor
	isPlaced []bool
	unplaced []int32 // by literal
	// isRead marks the inputs of two-sided gates, which have no single polarity.
	isRead  []bool
	pending []formula.Lit
}

func (r *reconstructor) findOneSided() {
	d := topDown{reconstructor: r, isPlaced: make([]bool, r.clauses.Len()), unplaced: make([]int32, 2*len(r.depth)), isRead: make([]bool, len(r.depth))}
	for _, l := range r.clauses.Lits() {
		d.unplaced[l]++
	}
	var roots []rootRank
	for id := range clauseID(r.clauses.Len()) {
		if r.absorbed[id] {
			d.isPlaced[id] = true
			for _, l := range r.lits(id) {
				d.isRead[l.Var()] = true
			}
		} else if len(r.lits(id)) > 0 {
			roots = append(roots, rankOf(id, r.lits(id)))
		}
	}
	slices.Sort(roots)
	first := len(r.defined)
	for _, rank := range roots {
		if root := clauseID(rank); !d.isPlaced[root] && !r.watch.Spent() {
			d.place(root)
			d.descend()
		}
	}
	slices.Reverse(r.defined[first:])
	r.OneSided = len(r.defined) - first
}

// rootRank orders the clauses that may be constraints. Its lower half is the clause.
type rootRank uint64

// Unit clauses are the surest roots. Encoders tend to number outputs last.
func rankOf(id clauseID, lits []formula.Lit) rootRank {
	return rootRank(min(len(lits)-1, 1))<<63 | rootRank(formula.MaxVar-lits[len(lits)-1].Var())<<32 | rootRank(id)
}

func (d *topDown) place(id clauseID) {
	d.watch.Spend(4 * len(d.lits(id)))
	d.isPlaced[id] = true
	for _, l := range d.lits(id) {
		d.unplaced[l]--
		if d.unplaced[l] == 0 {
			d.pending = append(d.pending, l)
		}
	}
}

func (d *topDown) descend() {
	for len(d.pending) > 0 && !d.watch.Spent() {
		l := d.pending[len(d.pending)-1]
		d.pending = d.pending[:len(d.pending)-1]
		v, body := l.Var(), d.occurs.At(l.Not())
		if d.isGate[v] || d.isRead[v] || d.depth[v].Quantifier() == formula.Forall || len(body) == 0 ||
			slices.ContainsFunc(body, func(id clauseID) bool { return d.isPlaced[id] || !d.mayDefine(id, v) }) {
			continue
		}
		d.define(definition{output: l.Not(), clauses: body})
		for _, id := range body {
			d.place(id)
		}
	}
}
