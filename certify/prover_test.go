package certify_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
)

// prover refutes a tiny formula by saturation in a random order, one rule to a
// step. Its proofs merge and reduce in ways that no search would.
type prover struct {
	depths   []formula.Depth
	relation depscheme.Relation
	text     strings.Builder
	steps    int
}

// derived is a step, with a bit for each literal.
type derived struct {
	id   int
	lits uint64
}

func litsOf(set uint64) (lits []formula.Lit) {
	for ; set != 0; set &= set - 1 {
		lits = append(lits, formula.Lit(bits.TrailingZeros64(set)))
	}
	return lits
}

func (p *prover) isUniversal(l formula.Lit) bool {
	return p.depths[l.Var()].Quantifier() == formula.Forall
}

func (p *prover) write(lits uint64, premises ...int) derived {
	p.steps++
	fmt.Fprintln(&p.text, strings.NewReplacer("[", "", "]", "").Replace(fmt.Sprint(p.steps, litsOf(lits), 0, premises, 0)))
	return derived{p.steps, lits}
}

func (p *prover) reduce(c derived) derived {
	lits := litsOf(c.lits)
	kept := c.lits
	for _, u := range lits {
		if p.isUniversal(u) && !slices.ContainsFunc(lits, func(e formula.Lit) bool { return p.relation.Depends(u.Var(), e.Var()) }) {
			kept &^= 1 << u
		}
	}
	if kept == c.lits {
		return c
	}
	return p.write(kept, c.id)
}

func (p *prover) resolve(a, b derived) (resolvent uint64, isLegal bool) {
	var pivots, merged []formula.Lit
	for _, l := range litsOf(a.lits) {
		switch {
		case b.lits>>l.Not()&1 == 0:
		case p.isUniversal(l):
			merged = append(merged, l)
		default:
			pivots = append(pivots, l)
		}
	}
	if len(pivots) != 1 || slices.ContainsFunc(merged, func(u formula.Lit) bool { return p.relation.Depends(u.Var(), pivots[0].Var()) }) {
		return 0, false
	}
	return (a.lits | b.lits) &^ (3 << pivots[0].Var().Pos()), true
}

// refute returns a QRP trace, or "" if it finds none soon.
func refute(random *rand.Rand, f *formula.CNF, relation depscheme.Relation) string {
	p := prover{depths: f.Prefix.Depths(f.MaxVar), relation: relation}
	fmt.Fprintf(&p.text, "p qrp %d %d\n", f.MaxVar, f.Size())
	var waiting, active []derived
	seen := map[uint64]bool{}
	for clause := range f.Clauses.All() {
		var set uint64
		for _, l := range clause {
			set |= 1 << l
		}
		waiting = append(waiting, p.reduce(p.write(set)))
	}
	for len(waiting) > 0 && p.steps < 1500 {
		at := 0
		for range 6 {
			if other := random.IntN(len(waiting)); bits.OnesCount64(waiting[other].lits) < bits.OnesCount64(waiting[at].lits) {
				at = other
			}
		}
		given := waiting[at]
		if waiting = slices.Delete(waiting, at, at+1); given.lits == 0 {
			return p.text.String() + "r UNSAT\n"
		}
		if slices.ContainsFunc(active, func(c derived) bool { return c.lits&^given.lits == 0 }) {
			continue
		}
		for _, partner := range active {
			if resolvent, isLegal := p.resolve(given, partner); isLegal && !seen[resolvent] {
				seen[resolvent] = true
				waiting = append(waiting, p.reduce(p.write(resolvent, given.id, partner.id)))
			}
		}
		active = append(active, given)
	}
	return ""
}

// splitCNF grows clauses from the empty one, by resolution and reduction in
// reverse. It also undoes reductions that the prefix forbids, so the formula may be
// true, or easy only with a scheme.
func splitCNF(random *rand.Rand) *formula.CNF {
	f := &formula.CNF{Header: formula.Header{MaxVar: formula.Var(12 + random.IntN(19))}}
	var players [2][]formula.Var
	for v := formula.Var(1); v <= f.MaxVar; v++ {
		q := formula.Exists
		if v%4 == 0 {
			q = formula.Forall
		}
		f.Prefix, players[q] = f.Prefix.Append(q, v), append(players[q], v)
	}
	pick := func(q formula.Quantifier) formula.Lit {
		return players[q][random.IntN(len(players[q]))].Pos().NotIf(random.IntN(2) == 0)
	}
	clauses := []uint64{0}
	for range 6 + random.IntN(12) {
		at, pivot := random.IntN(len(clauses)), pick(formula.Exists)
		if clauses[at]>>pivot.Var().Pos()&3 != 0 {
			continue
		}
		halves := [2]uint64{1 << pivot, 1 << pivot.Not()}
		for _, l := range litsOf(clauses[at]) {
			halves[random.IntN(2)] |= 1 << l
		}
		if u := pick(formula.Forall); clauses[at]>>u.Var().Pos()&3 == 0 && (u > pivot || random.IntN(4) == 0) {
			halves[0], halves[1] = halves[0]|1<<u, halves[1]|1<<u.Not()
		}
		clauses[at], clauses = halves[0], append(clauses, halves[1])
	}
	for _, clause := range clauses {
		f.Clauses.Add(litsOf(clause)...)
	}
	return f
}

// chainCNF ties a universal variable to a chain of random gates, much as QParity
// does. Its short refutations merge literals.
func chainCNF(random *rand.Rand) *formula.CNF {
	f := new(formula.CNF)
	add := func(q formula.Quantifier) formula.Lit {
		f.MaxVar++
		f.Prefix = f.Prefix.Append(q, f.MaxVar)
		return f.MaxVar.Pos().NotIf(random.IntN(2) == 0)
	}
	var moves []formula.Lit
	for range 4 + random.IntN(4) {
		moves = append(moves, add(formula.Quantifier(random.IntN(3)/2)))
	}
	moves = append(moves, add(formula.Forall))
	random.Shuffle(len(moves), func(i, j int) { moves[i], moves[j] = moves[j], moves[i] })
	last := add(formula.Exists)
	f.Clauses.Add(last, moves[0])
	f.Clauses.Add(last.Not(), moves[0].Not())
	for _, move := range moves[1:] {
		gate := add(formula.Exists)
		if random.IntN(2) == 0 {
			moves = append(moves, add(formula.Forall))
		}
		table := []int{0b0110, 0b0110, 0b0001, 0b1110}[random.IntN(4)]
		for row := range 4 {
			clause := []formula.Lit{last.NotIf(row&1 == 1), move.NotIf(row&2 == 2), gate.NotIf(table>>row&1 == 0)}
			if extra := moves[random.IntN(len(moves))]; random.IntN(6) == 0 && extra.Var() != move.Var() {
				clause = append(clause, extra.NotIf(random.IntN(2) == 0))
			}
			f.Clauses.Add(clause...)
		}
		last = gate
	}
	f.Clauses.Add(last)
	return f
}

// parityRefutation returns the linear long-distance refutation of
// instance.QParity(n), as in section 7.2 of Peitl's thesis. From t and -t with z
// merged, it derives the same for the parity variable before t.
func parityRefutation(n int) string {
	var text strings.Builder
	f := instance.QParity(n)
	fmt.Fprintf(&text, "p qrp %d %d\n", f.MaxVar, f.Size())
	steps := 0
	step := func(lits string, premises ...int) int {
		steps++
		fmt.Fprintln(&text, steps, lits, 0, strings.Trim(fmt.Sprint(premises), "[]"), 0)
		return steps
	}
	for clause := range f.Clauses.All() {
		step(strings.Trim(fmt.Sprint(clause), "[]"))
	}
	z := n + 1
	positive, negative := steps-1, steps
	for i := n - 1; i > 0; i-- {
		before, x, first := z+i-1, i+1, 4*i-3
		if i == 1 {
			before = 1
		}
		clause := func(lits ...int) string { return strings.Trim(fmt.Sprint(append(lits, z, -z)), "[]") }
		half := func(parity, x, input, partner int) int {
			if i < n-1 {
				return step(clause(parity, x), input, partner)
			}
			return step(fmt.Sprint(parity, x, map[int]int{positive: -z, negative: z}[partner]), input, partner)
		}
		positive, negative = step(clause(before), half(before, x, first, positive), half(before, -x, first+1, negative)),
			step(clause(-before), half(-before, x, first+2, negative), half(-before, -x, first+3, positive))
	}
	step("", positive, negative)
	return text.String() + "r UNSAT\n"
}
