package certify

import (
	"context"
	"io"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// WriteValidation writes, as DIMACS, a formula that is unsatisfiable exactly if s
// wins f. It refuses s as [Check] does for its names and for what it reads.
func WriteValidation(ctx context.Context, w io.Writer, f formula.Formula, s *formula.Strategy, options Options) error {
	validation, err := validationOf(ctx, f, s, options)
	if err != nil {
		return err
	}
	return emit.DIMACS(w, validation.MaxVar, validation.Clauses.All())
}

// addCircuit gives the graph the gates of a circuit. It then has all gates of the
// kernel's validation formula, in the same order.
func (m *match) addCircuit(ctx context.Context) {
	if _, isCircuit := m.formula.(*formula.Circuit); isCircuit {
		m.matrix(ctx)
	}
}

// validation numbers the nodes of a graph as the kernel's validation formula does, so
// that a RUP proof can add gates to it. The variables are the formula's, then one for
// each clause of a true CNF, then one for each gate.
type validation struct {
	*match
	// selectors counts the variables between the inputs and the gates of the graph.
	selectors formula.Var
	// firstAdded is the first node that the kernel's formula lacks.
	firstAdded formula.Var
}

func newValidation(ctx context.Context, m *match) *validation {
	m.addCircuit(ctx)
	v := &validation{match: m, firstAdded: m.graph.Len()}
	if _, isCNF := m.formula.(*formula.CNF); isCNF && m.winner == formula.Exists {
		v.selectors = formula.Var(m.formula.Size())
	}
	return v
}

func (v *validation) maxVar() formula.Var { return v.graph.Len() - 1 + v.selectors }

// literal returns the formula's literal for a signal that is no constant.
func (v *validation) literal(s formula.Lit) formula.Lit {
	if v.graph.IsGate(s.Var()) {
		return s + v.selectors.Pos()
	}
	return s
}

// clauseOf spells signals in the memory of lits, unless their clause always holds.
func (v *validation) clauseOf(lits []formula.Lit, signals ...formula.Lit) (_ []formula.Lit, alwaysHolds bool) {
	lits = lits[:0]
	for _, s := range signals {
		if s == logic.True {
			return lits, true
		}
		if s != logic.False {
			lits = append(lits, v.literal(s))
		}
	}
	return formula.Normalize(lits)
}

// define puts the three clauses of each gate from node first on. The long one comes
// first, as that is how a proof introduces a variable.
func (v *validation) define(first formula.Var, put func(...formula.Lit)) {
	encoder, inputs := logic.Tseitin{Add: put}, make([]formula.Lit, 2)
	for n := first; n < v.graph.Len(); n++ {
		a, b, _ := v.graph.Fanins(n)
		inputs[0], inputs[1] = v.literal(a), v.literal(b)
		gate := formula.Gate{Var: v.literal(n.Pos()).Var(), Op: formula.And, Inputs: inputs}
		encoder.Define(gate, logic.Negative)
		encoder.Define(gate, logic.Positive)
	}
}
