package certify

import (
	"sync"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/qres"
)

// axioms is what a proof of a prenex formula may start from.
type axioms struct {
	// CNF is the formula, or the conjunctive form of a circuit.
	*formula.CNF
	source formula.Formula
	// negatedTerms is the disjunctive form of a circuit, in which the variables
	// above the circuit's own are twins of its gates.
	negatedTerms *formula.Clauses
}

func newAxioms(f formula.Formula) *axioms {
	c, isCircuit := f.(*formula.Circuit)
	if !isCircuit {
		return &axioms{CNF: f.(*formula.CNF), source: f}
	}
	d := circuit.ToDual(c)
	head := formula.Header{MaxVar: d.MaxVar, Prefix: d.Prefix, Names: c.Names.Extend(d.MaxVar)}
	return &axioms{&formula.CNF{Header: head, Clauses: d.Clauses}, c, &d.NegatedTerms}
}

// numbering returns a function from a trace's numbers to variables, or to 0.
func (a *axioms) numbering() func(number formula.Var) formula.Var {
	if len(a.Names.Numbers) == 0 {
		return func(number formula.Var) formula.Var {
			if number > a.MaxVar {
				return 0
			}
			return number
		}
	}
	variables := make(map[formula.Var]formula.Var, a.MaxVar)
	for v := formula.Var(1); v <= a.MaxVar; v++ {
		variables[formula.Var(a.Names.Number(v))] = v
	}
	return func(number formula.Var) formula.Var { return variables[number] }
}

func (a *axioms) rules(verdict formula.Verdict) qres.Rules {
	rules := qres.Rules{Prefix: a.Prefix, MaxVar: a.MaxVar, Winner: logic.Winner(verdict), Negate: verdict == formula.True, Name: a.LitName}
	switch {
	case verdict == formula.False:
		paths := sync.OnceValue(func() *depscheme.ResolutionPaths { return depscheme.NewResolutionPaths(a.CNF, depscheme.Options{}) })
		rules.Depends = func(outer, inner formula.Var) bool {
			// The scheme keeps what it finds, and there are fewer outer variables to ask about.
			if !paths().Known(outer) && !paths().Known(inner) {
				paths().Dependents(outer)
			}
			return paths().Depends(outer, inner)
		}
		rules.Input = newInputs(&a.Header, &a.Clauses, rules.Winner).find
	case a.negatedTerms != nil:
		rules.Input = newInputs(&a.Header, a.negatedTerms, rules.Winner).find
	default:
		rules.Input = newCover(a.CNF).check
	}
	return rules
}

// original returns the gate whose twin v is, or else v.
func (a *axioms) original(v formula.Var) formula.Var {
	if c, isCircuit := a.source.(*formula.Circuit); isCircuit {
		return logic.Original(c, v)
	}
	return v
}

// strategy spells the functions of a proof in the formula's own variables.
func (a *axioms) strategy(fs logic.Functions) *formula.Strategy {
	if c, isCircuit := a.source.(*formula.Circuit); isCircuit {
		fs = fs.WithoutTwins(c)
	}
	return fs.Closed(a.source).Export(a.source)
}
