package circuit

import (
	"context"
	"errors"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// Reconstruction is a circuit found in a clause set.
type Reconstruction struct {
	// Circuit has the truth value of the clauses, and uses their variables. Its
	// output is the conjunction of the clauses that define nothing.
	Circuit *formula.Circuit
	// Repairs gives values to the outermost variables that became gates. Go
	// through it backwards, and make the first literal of each false clause true.
	Repairs formula.Clauses
	// Definitions is Repairs for the variables of all blocks.
	Definitions formula.Clauses
	// Patterns, Forced and OneSided count the gates by how they were found.
	Patterns, Forced, OneSided int
}

// Reconstruct replaces existential variables by the gates that clauses define:
// and, or, xor, ite and equivalence gates in their usual encodings, any other
// definition that a small SAT call proves, and one-sided definitions. No gate
// reads a variable of a deeper block than its own.
func Reconstruct(ctx context.Context, f *formula.CNF) (Reconstruction, error) {
	if err := f.Validate(); err != nil {
		return Reconstruction{}, err
	}
	return reconstruct(ctx, f, nil)
}

// reconstruct takes the dependency sets of a DQBF, or nil.
func reconstruct(ctx context.Context, f *formula.CNF, sets *henkin.Prefix) (Reconstruction, error) {
	r := reconstructor{
		depth: f.Prefix.Depths(f.MaxVar), isGate: make([]bool, f.MaxVar+1), sets: sets,
		meter: effort.Allow(ctx, *baseSteps+*stepsPerLiteral*int64(len(f.Clauses.Lits()))), watch: effort.Watch(ctx),
	}
	defer func() {
		r.meter.Spend(10 * len(f.Clauses.Lits()))
		r.meter.Report()
	}()
	for _, phase := range []func(){
		func() { r.load(f) }, func() { r.findTwoSided(f.Prefix) }, r.findOneSided, func() { r.build(f.Header) }, r.listRepairs,
	} {
		phase()
		if err := ctx.Err(); err != nil {
			return Reconstruction{}, err
		}
	}
	return r.Reconstruction, nil
}

// stepsPerGate is about what it takes to hash or to encode one.
const stepsPerGate = 20

type clauseID = dense.Clause

// definition makes a variable a gate. If it has no pattern, output is true
// exactly when all other literals of one of the clauses are false.
type definition struct {
	output  formula.Lit
	clauses []clauseID // those with output in them
	pattern *logic.Definition
}

type reconstructor struct {
	Reconstruction
	// meter is the budget of the SAT calls. watch is spent once the context ends, and then stops each phase.
	meter, watch *effort.Meter
	depth        []formula.Depth
	sets         *henkin.Prefix
	clauses      formula.Clauses
	occurs       dense.Occurrences
	deepest      []formula.Depth // by clause

	isGate  []bool
	defined []definition
	// absorbed marks clauses that hold once the gates replace their variables.
	absorbed []bool

	finder logic.DefinitionFinder
	views  [][]formula.Lit
}

func (r *reconstructor) load(f *formula.CNF) {
	r.clauses = formula.ClausesOf(make([]formula.Lit, 0, len(f.Clauses.Lits())), make([]int, 0, f.Size()))
	var lits []formula.Lit
	for clause := range f.Clauses.All() {
		if r.watch.SpentAfter(len(clause)) {
			return
		}
		var isTautology bool
		lits, isTautology = formula.Normalize(append(lits[:0], clause...))
		if !isTautology {
			r.clauses.Add(lits...)
		}
	}
	r.occurs = dense.IndexClauses(f.MaxVar, r.clauses.Len(), r.clauses.At)
	r.absorbed, r.deepest = make([]bool, r.clauses.Len()), make([]formula.Depth, r.clauses.Len())
	for id := range clauseID(r.clauses.Len()) {
		for _, l := range r.lits(id) {
			r.deepest[id] = max(r.deepest[id], r.depth[l.Var()])
		}
	}
}

func (r *reconstructor) lits(id clauseID) []formula.Lit { return r.clauses.At(int(id)) }

// stopsAt counts a visit to each clause of v, and reports whether to stop.
func (r *reconstructor) stopsAt(v formula.Var) bool {
	return r.watch.SpentAfter(1 + 4*len(r.occurs.Span(v.Pos(), v.Neg()+1)))
}

// mayDefine reports whether a clause has only variables that v may read.
func (r *reconstructor) mayDefine(id clauseID, v formula.Var) bool {
	if r.sets != nil {
		return !slices.ContainsFunc(r.lits(id), func(l formula.Lit) bool { return !r.sets.Sees(v, l.Var()) })
	}
	return r.deepest[id] <= r.depth[v]
}

// define adds a definition after those of its inputs, and absorbs its clauses.
func (r *reconstructor) define(d definition) {
	r.isGate[d.output.Var()] = true
	r.defined = append(r.defined, d)
	for _, id := range d.clauses {
		r.absorbed[id] = true
	}
}

func (r *reconstructor) build(head formula.Header) {
	b, images := logic.NewNetlist(head.MaxVar), logic.Identity(head.MaxVar)
	var inputs, conjuncts []formula.Lit
	// without returns the disjunction of a clause's literals, but for one.
	without := func(id clauseID, skipped formula.Lit) formula.Lit {
		inputs = inputs[:0]
		for _, l := range r.lits(id) {
			if l != skipped {
				inputs = append(inputs, images.Of(l))
			}
		}
		return b.Add(0, formula.Or, inputs...)
	}
	for _, d := range r.defined {
		if r.watch.SpentAfter(stepsPerGate * len(d.clauses)) {
			return
		}
		// The gate takes its variable's name, so it must be the positive literal.
		v, op, negate := d.output.Var(), formula.Or, d.output.Negated()
		conjuncts = conjuncts[:0]
		if d.pattern != nil {
			op, conjuncts = d.pattern.Op, images.Append(conjuncts, d.pattern.Inputs)
		} else {
			for _, id := range d.clauses {
				conjuncts = append(conjuncts, without(id, d.output).Not())
			}
		}
		if negate {
			op = formula.And + formula.Or - op
			for i, l := range conjuncts {
				conjuncts[i] = l.Not()
			}
		}
		images[v] = b.Add(v, op, conjuncts...)
	}
	conjuncts = conjuncts[:0]
	for id, isAbsorbed := range r.absorbed {
		if r.watch.SpentAfter(stepsPerGate) {
			return
		}
		if !isAbsorbed {
			conjuncts = append(conjuncts, without(clauseID(id), 0))
		}
	}
	head.Prefix, head.Notes = head.Prefix.Filter(func(v formula.Var) bool { return !r.isGate[v] }), nil
	head.Shown, head.ShownUnused, head.Free = nil, nil, nil
	head.DeclaredVars = 0
	r.Circuit = logic.Prune(b.Circuit(head, b.Add(0, formula.And, conjuncts...)))
}

func (r *reconstructor) listRepairs() {
	var repair []formula.Lit
	for _, d := range slices.Backward(r.defined) {
		for _, id := range d.clauses {
			repair = append(repair[:0], r.lits(id)...)
			repair[slices.Index(repair, d.output)], repair[0] = repair[0], d.output
			r.Definitions.Add(repair...)
		}
		r.Definitions.Add(d.output.Not())
	}
	for repair := range r.Definitions.All() {
		if r.depth[repair[0].Var()] == 1 {
			r.Repairs.Add(repair...)
		}
	}
}

// ReconstructDQBF is [Reconstruct] for a DQBF in clauses. A gate reads only what its
// variable depends on. The Reconstruction's circuit is the relaxation of the result.
func ReconstructDQBF(ctx context.Context, d *formula.DQBF) (*formula.DQBF, Reconstruction, error) {
	if err := d.Validate(); err != nil {
		return nil, Reconstruction{}, err
	}
	sets := henkin.Of(d)
	flat, isCNF := sets.Flat(d.Relaxation).(*formula.CNF)
	if !isCNF {
		return nil, Reconstruction{}, errors.New("the DQBF is a circuit already")
	}
	found, err := reconstruct(ctx, flat, sets)
	if err != nil {
		return nil, Reconstruction{}, err
	}
	return sets.Over(found.Circuit), found, nil
}
