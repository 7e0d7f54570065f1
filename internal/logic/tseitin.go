package logic

import "github.com/qpipe/qpipe/formula"

// Tseitin spells gates as clauses.
type Tseitin struct {
	// Add receives each clause, with the gate's own literal first. It must not keep it.
	Add    func(...formula.Lit)
	clause []formula.Lit
}

// CountInputs counts the inputs of all gates.
func CountInputs(gates []formula.Gate) (count int) {
	for _, gate := range gates {
		count += len(gate.Inputs)
	}
	return count
}

// RoomFor returns an empty list that can hold both sides of all gates, and a unit.
func RoomFor(gates []formula.Gate) formula.Clauses {
	inputs := CountInputs(gates)
	return formula.ClausesOf(make([]formula.Lit, 0, 3*inputs+len(gates)+1), make([]int, 0, inputs+len(gates)+1))
}

// Define adds the clauses by which a true gate implies its definition
// (Positive), by which a false one refutes it (Negative), or both.
func (t *Tseitin) Define(gate formula.Gate, sides Polarity) {
	if sides&Positive != 0 {
		t.imply(gate, false)
	}
	if sides&Negative != 0 {
		t.imply(gate, true)
	}
}

func (t *Tseitin) imply(gate formula.Gate, negated bool) {
	guard, in := gate.Var.Neg().NotIf(negated), gate.Inputs
	switch {
	case gate.Op == formula.Xor:
		t.put(guard, in[0], in[1].NotIf(negated))
		t.put(guard, in[0].Not(), in[1].NotIf(!negated))
	case gate.Op == formula.Ite:
		t.put(guard, in[0].Not(), in[1].NotIf(negated))
		t.put(guard, in[0], in[2].NotIf(negated))
	case (gate.Op == formula.And) != negated:
		for _, l := range in {
			t.put(guard, l.NotIf(negated))
		}
	default:
		t.clause = append(t.clause[:0], guard)
		for _, l := range in {
			t.clause = append(t.clause, l.NotIf(negated))
		}
		t.Add(t.clause...)
	}
}

// put keeps a short clause off the heap.
func (t *Tseitin) put(lits ...formula.Lit) {
	t.clause = append(t.clause[:0], lits...)
	t.Add(t.clause...)
}
