package session

import (
	"slices"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// query asks who wins if the outermost player must satisfy some literals and clauses.
// For the universal player of a CNF, there is one clause at most.
type query struct {
	assumptions []formula.Lit
	clauses     [][]formula.Lit
}

func (q query) equals(other query) bool {
	return slices.Equal(q.assumptions, other.assumptions) && slices.EqualFunc(q.clauses, other.clauses, slices.Equal)
}

// applyTo returns the formula that is left under q, with the same outermost block.
func (q query) applyTo(f formula.Formula) formula.Formula {
	cnf, isCNF := f.(*formula.CNF)
	switch {
	case len(q.clauses) == 0:
	case !isCNF:
		f = restrictedCircuit(f.(*formula.Circuit), q.clauses)
	case cnf.Prefix.Outermost().Quantifier == formula.Exists:
		more := copyOf(cnf)
		for _, clause := range q.clauses {
			more.Clauses.Add(clause...)
		}
		f = more
	case len(q.clauses[0]) == 0:
		f = restrictedCircuit(circuit.FromCNF(cnf), q.clauses)
	default:
		f = steered(cnf, q.clauses[0])
	}
	if len(q.assumptions) > 0 {
		f = logic.Cofactor(f, q.assumptions...)
	}
	return f
}

func copyOf(f *formula.CNF) *formula.CNF {
	other := &formula.CNF{Header: f.Header}
	for clause := range f.Clauses.All() {
		other.Clauses.Add(clause...)
	}
	return other
}

func restrictedCircuit(c *formula.Circuit, clauses [][]formula.Lit) *formula.Circuit {
	// With the players swapped, the output is what the universal one wants.
	more, isSwapped := *c, c.Prefix.Outermost().Quantifier == formula.Forall
	more.Gates = slices.Clip(c.Gates)
	wanted := []formula.Lit{c.Output.NotIf(isSwapped)}
	for _, clause := range clauses {
		wanted = append(wanted, addGate(&more, formula.Or, clause...))
	}
	more.Output = addGate(&more, formula.And, wanted...).NotIf(isSwapped)
	more.Names = c.Names.Extend(more.MaxVar)
	return &more
}

func addGate(c *formula.Circuit, op formula.Op, inputs ...formula.Lit) formula.Lit {
	c.MaxVar++
	c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: op, Inputs: inputs})
	return c.MaxVar.Pos()
}

// steered makes the universal player satisfy a clause, whose last variable is not
// assumed. A way out in each clause of f would hide all gates from reconstruction. So
// f reads the clause's last literal as true wherever the others are false.
func steered(f *formula.CNF, clause []formula.Lit) formula.Formula {
	more := &formula.Circuit{Header: f.Header}
	last := clause[len(clause)-1]
	image := addGate(more, formula.Or, last, addGate(more, formula.Or, clause[:len(clause)-1]...).Not())
	images := logic.Identity(f.MaxVar)
	images[last.Var()] = image.NotIf(last.Negated())
	return withGates(f, more, images)
}

// withGates returns f over the images of its variables. These may read the gates of
// more, which in turn read the outermost block, and get their values right after it.
func withGates(f *formula.CNF, more *formula.Circuit, images logic.Images) *formula.CNF {
	joined := &formula.CNF{Header: more.Header}
	var lits []formula.Lit
	for clause := range f.Clauses.All() {
		lits = images.Append(lits[:0], clause)
		joined.Clauses.Add(lits...)
	}
	gates, encoder := formula.Block{Quantifier: formula.Exists}, logic.Tseitin{Add: joined.Clauses.Add}
	for _, gate := range more.Gates {
		gates.Vars = append(gates.Vars, gate.Var)
		encoder.Define(gate, logic.Both)
	}
	joined.Prefix = more.Prefix[:1].Concat(formula.Prefix{gates}).Concat(more.Prefix[1:])
	joined.Names = f.Names.Extend(joined.MaxVar)
	return joined
}

// mend turns a winning move of q.applyTo(f) into one of f.
func (q query) mend(outermost formula.Block, move []formula.Lit) []formula.Lit {
	values := map[formula.Var]formula.Lit{}
	for _, l := range slices.Concat(move, q.assumptions) {
		values[l.Var()] = l
	}
	for _, clause := range q.clauses {
		if !slices.ContainsFunc(clause, func(l formula.Lit) bool { return values[l.Var()] == l }) {
			values[clause[len(clause)-1].Var()] = clause[len(clause)-1]
		}
	}
	mended := make([]formula.Lit, len(outermost.Vars))
	for i, v := range outermost.Vars {
		mended[i] = values[v]
	}
	return mended
}
