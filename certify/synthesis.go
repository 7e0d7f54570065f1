package certify

import (
	"context"
	"errors"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/scoping"
)

// ErrNoRelation says that a formula's prefix is not that of a relation.
var ErrNoRelation = errors.New("functions for a relation need the prefix: forall inputs, exists outputs")

// CheckSynthesis is [Check] for the functions of a relation, and for their domain.
func CheckSynthesis(ctx context.Context, f formula.Formula, s *formula.Synthesis, options Options) error {
	duty, err := Obligation(ctx, f, s, options)
	if err != nil {
		return err
	}
	return Check(ctx, duty, s.Flat(), options)
}

// Obligation returns a formula that s.Flat() wins exactly if s is right for the
// relation ∀X ∃Y φ in f. X includes the shown variables, or else the free ones. With d for the domain, it is
//
//	∀X ∃Y,d ∀Y'. (d → φ(X,Y)) ∧ (φ(X,Y') → d)
//
// So a counterexample is an input at which the functions fail within the domain, or
// one outside it, with a solution in Y'. Those have the names of Y with a prime, or if that is
// taken, what [formula.Namespace.Invent] makes of it.
func Obligation(ctx context.Context, f formula.Formula, s *formula.Synthesis, options Options) (*formula.Circuit, error) {
	f, err := circuit.EnsurePrenex(ctx, f, options.Prenex)
	if err == nil {
		err = f.Validate()
	}
	if err != nil {
		return nil, err
	}
	f, isRelation := logic.AsRelation(scoping.BindShownPorts(f, s.Functions))
	if !isRelation {
		return nil, ErrNoRelation
	}
	c, isCircuit := f.(*formula.Circuit)
	if !isCircuit {
		c = circuit.FromCNF(f.(*formula.CNF))
	}
	var outputs []formula.Var
	if last := len(c.Prefix) - 1; last >= 0 && c.Prefix[last].Quantifier == formula.Exists {
		outputs = c.Prefix[last].Vars
	}
	n, own, other, copies := logic.Twice(c, outputs)
	domain, head := n.NewVar(), formula.Header{DeclaredVars: c.DeclaredVars}
	head.Prefix = c.Prefix.Concat(nil).Append(formula.Exists, domain).Append(formula.Forall, copies...)

	flat := s.Flat()
	labels, used := make([]string, domain+1), flat.Namespace()
	for _, block := range c.Prefix {
		for _, v := range block.Vars {
			used.Take(f.LitName(v.Pos()))
			if isCircuit && c.Names.Labelled(v) {
				labels[v] = c.Names.Labels[v]
			}
		}
	}
	for i, v := range copies {
		labels[v] = used.Invent(f.LitName(outputs[i].Pos()) + "'")
	}
	labels[domain] = flat.Outputs[len(s.Functions.Outputs)].Name
	head.Names = formula.Names{Numbers: c.Names.Numbers, Labels: labels}
	isSound, isComplete := n.Add(0, formula.Or, domain.Neg(), own), n.Add(0, formula.Or, domain.Pos(), other.Not())
	return n.Circuit(head, n.Add(0, formula.And, isSound, isComplete)), nil
}
