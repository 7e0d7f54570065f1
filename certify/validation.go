package certify

import (
	"context"
	"io"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
)

// WriteValidation writes, as DIMACS, a formula that is unsatisfiable exactly if s
// wins f. It refuses s as [Check] does for its names and for what it reads.
func WriteValidation(ctx context.Context, w io.Writer, f formula.Formula, s *formula.Strategy, options Options) error {
	m, err := newMatch(ctx, f, s, options)
	if err != nil {
		return err
	}
	return newValidation(m).write(w)
}

// validation is the clause set that says: the winner follows the strategy, and
// loses. Its variables are the formula's, then one for each clause of a true CNF,
// then one for each gate of the graph.
type validation struct {
	*match
	// firstGate is a node, and beforeGates the variable before its own.
	firstGate   int
	beforeGates formula.Var
	// goal holds where a circuit is lost.
	goal aig.Signal
}

func newValidation(m *match) *validation {
	head := m.formula.Head()
	v := &validation{m, 1 + head.Prefix.Count(formula.Exists) + head.Prefix.Count(formula.Forall), head.MaxVar, aig.True}
	if _, isCircuit := m.formula.(*formula.Circuit); isCircuit {
		v.goal = m.lost()
	} else if m.winner == formula.Exists {
		v.beforeGates += formula.Var(m.formula.Size())
	}
	return v
}

func (v *validation) maxVar() formula.Var {
	return v.beforeGates + formula.Var(v.graph.Len()-v.firstGate)
}

func (v *validation) write(w io.Writer) error { return emit.DIMACS(w, v.maxVar(), v.clauses) }

// literal returns that of a signal which is no constant.
func (v *validation) literal(s aig.Signal) formula.Lit {
	if n := s.Node(); n >= v.firstGate {
		return (v.beforeGates + formula.Var(1+n-v.firstGate)).Pos().NotIf(s.Negated())
	}
	return v.graph.Input(s.Node()).Pos().NotIf(s.Negated())
}

// clauseOf spells signals in the memory of lits, unless their clause always holds.
func (v *validation) clauseOf(lits []formula.Lit, signals ...aig.Signal) (_ []formula.Lit, alwaysHolds bool) {
	lits = lits[:0]
	for _, s := range signals {
		if s == aig.True {
			return lits, true
		}
		if s != aig.False {
			lits = append(lits, v.literal(s))
		}
	}
	return formula.Normalize(lits)
}

// inputs returns what the gate at node n reads.
func (v *validation) inputs(n int) (a, b formula.Lit) {
	left, right, _ := v.graph.Gate(n)
	return v.literal(left), v.literal(right)
}

// define puts the three clauses of each gate from node first on.
func (v *validation) define(first int, put func(...formula.Lit)) {
	var lits []formula.Lit
	for n := first; n < v.graph.Len(); n++ {
		own := v.literal(aig.Signal(n << 1))
		a, b := v.inputs(n)
		lits = append(lits[:0], own, a.Not(), b.Not(), own.Not(), a, own.Not(), b)
		put(lits[:3]...)
		put(lits[3:5]...)
		put(lits[5:]...)
	}
}

// clauses yields the formula. It reuses the memory of each clause.
func (v *validation) clauses(yield func([]formula.Lit) bool) {
	wanted := true
	put := func(clause ...formula.Lit) { wanted = wanted && yield(clause) }
	v.assert(put)
	v.define(v.firstGate, put)
}

// assert puts the clauses that define no gate.
func (v *validation) assert(put func(...formula.Lit)) {
	var lits []formula.Lit
	putSignals := func(signals ...aig.Signal) {
		var alwaysHolds bool
		if lits, alwaysHolds = v.clauseOf(lits, signals...); !alwaysHolds {
			put(lits...)
		}
	}
	v.matrixClauses(put)
	putSignals(v.goal)
	for _, block := range v.formula.Head().Prefix {
		for _, variable := range block.Vars {
			own, value := v.graph.Var(variable), v.values[variable]
			putSignals(own, value.Not())
			putSignals(own.Not(), value)
		}
	}
}

// matrixClauses says of a false CNF that all clauses hold, and of a true one that
// some selector picks a clause whose literals are all false.
func (v *validation) matrixClauses(put func(...formula.Lit)) {
	f, isCNF := v.formula.(*formula.CNF)
	if !isCNF {
		return
	}
	set, selector := newLitSet(f.MaxVar), f.MaxVar
	var selectors []formula.Lit
	for clause := range f.Clauses.All() {
		selector++
		switch isTautology := set.fill(clause); {
		case isTautology:
		case v.winner == formula.Forall:
			put(set.lits...)
		default:
			selectors = append(selectors, selector.Pos())
			for _, l := range set.lits {
				put(selector.Neg(), l.Not())
			}
		}
	}
	if v.winner == formula.Exists {
		put(selectors...)
	}
}
