package session

import (
	"math/big"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// costBound is a formula whose first move must keep within a cost. Assumptions set the
// limit, so one session serves all limits.
//
// The weights are added bit by bit. Each column is sorted, and every second output is
// a carry to the next. A tare rounds the limit up to a multiple of the top column's
// weight, so that one output of that column tells whether the cost is too high.
type costBound struct {
	formula formula.Formula
	// unit divides all weights.
	unit *big.Int
	// tare has a variable for each column but the top one, and picks one for each output of that.
	tare, picks []formula.Var
}

// newCostBound takes limits below a cost. In the formula of a universal player on clauses, a
// move above the limit stands for the one with no penalty at all.
func newCostBound(f formula.Formula, penalties []penalty, cost *big.Int) *costBound {
	b := &costBound{unit: new(big.Int)}
	for _, p := range penalties {
		b.unit.GCD(nil, nil, b.unit, p.weight)
	}
	head := *f.Head()
	n := counter{logic.NewNetlist(head.MaxVar)}
	outputs := b.addUp(n, penalties)
	var excesses []formula.Lit
	for _, output := range outputs[:b.outputFor(new(big.Int).Sub(cost, b.unit))+1] {
		b.picks = append(b.picks, n.NewVar())
		excesses = append(excesses, n.and(b.picks[len(b.picks)-1].Pos(), output))
	}
	first := head.Prefix[0]
	head.Prefix = formula.Prefix{first, {Quantifier: first.Quantifier, Vars: slices.Concat(b.tare, b.picks)}}.Concat(head.Prefix[1:])
	b.formula = barring(f, logic.Prune(n.Circuit(head, n.Add(0, formula.Or, excesses...))), penalties)
	return b
}

// addUp returns the top column: its output i is true if the sum reaches i+1 times its weight.
func (b *costBound) addUp(n counter, penalties []penalty) []formula.Lit {
	total, bits := new(big.Int), 0
	var columns [][]formula.Lit
	for _, p := range penalties {
		weight := new(big.Int).Quo(p.weight, b.unit)
		total.Add(total, weight)
		columns = append(columns, make([][]formula.Lit, max(weight.BitLen()-len(columns), 0))...)
		for i := range weight.BitLen() {
			if weight.Bit(i) == 1 {
				columns[i], bits = append(columns[i], p.lit), bits+1
			}
		}
	}
	if bits > *mostSorted {
		columns = append(columns, make([][]formula.Lit, total.BitLen()+1-len(columns))...)
	}
	var carries []formula.Lit
	for _, column := range columns[:len(columns)-1] {
		b.tare = append(b.tare, n.NewVar())
		column = append(column, b.tare[len(b.tare)-1].Pos())
		if bits > *mostSorted {
			carries = n.carries(append(column, carries...))
		} else {
			carries = everySecond(n.merge(n.sort(column), carries), 1)
		}
	}
	if bits > *mostSorted {
		return n.sort(carries)
	}
	return n.merge(n.sort(columns[len(columns)-1]), carries)
}

func (b *costBound) outputFor(limit *big.Int) int {
	units := new(big.Int).Quo(limit, b.unit)
	return int(units.Rsh(units, uint(len(b.tare))).Int64())
}

// atMost returns the assumptions for a limit. The tare is the complement of its low bits.
func (b *costBound) atMost(limit *big.Int) (assumptions []formula.Lit) {
	units, picked := new(big.Int).Quo(limit, b.unit), b.outputFor(limit)
	for i, v := range b.tare {
		assumptions = append(assumptions, v.Pos().NotIf(units.Bit(i) == 1))
	}
	for i, v := range b.picks {
		assumptions = append(assumptions, v.Pos().NotIf(i != picked))
	}
	return assumptions
}

// barring returns f under the prefix of excess, without the moves that make that circuit true.
func barring(f formula.Formula, excess *formula.Circuit, penalties []penalty) formula.Formula {
	cnf, isCNF := f.(*formula.CNF)
	if !isCNF {
		c, both := f.(*formula.Circuit), *excess
		both.Gates, both.Output = slices.Concat(c.Gates, excess.Gates), c.Output
		return restrictedCircuit(&both, [][]formula.Lit{{excess.Output.Not()}})
	}
	images := logic.Identity(cnf.MaxVar)
	if cnf.Prefix[0].Quantifier == formula.Exists {
		joined := withGates(cnf, excess, images)
		joined.Clauses.Add(excess.Output.Not())
		return joined
	}
	for _, p := range penalties {
		images[p.lit.Var()] = addGate(excess, formula.And, p.lit, excess.Output.Not()).NotIf(p.lit.Negated())
	}
	return withGates(cnf, excess, images)
}

// counter builds the circuits that count true literals. A sorted list has those first.
type counter struct{ *logic.Netlist }

func (n counter) and(a, b formula.Lit) formula.Lit { return n.Add(0, formula.And, a, b) }

func (n counter) or(a, b formula.Lit) formula.Lit { return n.Add(0, formula.Or, a, b) }

func (n counter) sort(lits []formula.Lit) []formula.Lit {
	if len(lits) < 2 {
		return lits
	}
	return n.merge(n.sort(lits[:len(lits)/2]), n.sort(lits[len(lits)/2:]))
}

// merge is Batcher's odd-even merge, for lists of any length.
func (n counter) merge(a, b []formula.Lit) []formula.Lit {
	if len(a) == 0 || len(b) == 0 {
		return slices.Concat(a, b)
	}
	if len(a) == 1 && len(b) == 1 {
		return []formula.Lit{n.or(a[0], b[0]), n.and(a[0], b[0])}
	}
	even, odd := n.merge(everySecond(a, 0), everySecond(b, 0)), n.merge(everySecond(a, 1), everySecond(b, 1))
	merged, even := even[:1:1], even[1:]
	pairs := min(len(even), len(odd))
	for i := range pairs {
		merged = append(merged, n.or(even[i], odd[i]), n.and(even[i], odd[i]))
	}
	return slices.Concat(merged, even[pairs:], odd[pairs:])
}

func everySecond(lits []formula.Lit, start int) (picked []formula.Lit) {
	for i := start; i < len(lits); i += 2 {
		picked = append(picked, lits[i])
	}
	return picked
}

// carries returns literals of which half as many are true, rounded down.
func (n counter) carries(column []formula.Lit) (carries []formula.Lit) {
	for len(column) > 2 {
		a, b, c := column[0], column[1], column[2]
		differ := n.Add(0, formula.Xor, a, b)
		carries, column = append(carries, n.or(n.and(a, b), n.and(differ, c))), append(column[3:], n.Add(0, formula.Xor, differ, c))
	}
	if len(column) == 2 {
		carries = append(carries, n.and(column[0], column[1]))
	}
	return carries
}
