package command

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/scoping"
)

// readClaim returns a strategy, the formula that it must win, and what to say if it does.
// For the functions of a relation, that formula is their obligation.
func (c *Check) readClaim(ctx context.Context, certificate string) (_ formula.Formula, _ *formula.Strategy, success string, _ error) {
	d, s, err := c.In.ReadCertified(ctx, certificate)
	if err != nil {
		return nil, nil, "", err
	}
	if !hasDomain(d.Relaxation, s) {
		if c.Inputs != nil {
			err = errors.New(`--inputs goes with a file from "qpipe solve --functions"`)
		}
		return d.Relaxation, s, fmt.Sprintf("the strategy wins: the formula is %v", s.Verdict), err
	}
	synthesis, err := formula.SynthesisOf(s)
	if err != nil {
		return nil, nil, "", err
	}
	f, err := cli.RequireQBF(d, "a domain")
	if err == nil {
		f, err = circuit.EnsurePrenex(ctx, f, c.In.Prenex)
	}
	if err == nil {
		f = scoping.BindShownPorts(f, synthesis.Functions)
		err = chooseInputs(f, synthesis.Functions, c.Inputs)
	}
	if err == nil {
		f, err = certify.Obligation(ctx, f, synthesis, certify.Options{})
	}
	return f, synthesis.Flat(), "the functions satisfy the formula wherever that is possible, and their domain says where", err
}

// hasDomain reports whether the last output of s is the domain of a relation, and not a
// variable with a name like that. If there are both, earlier releases wrote the name twice.
func hasDomain(f formula.Formula, s *formula.Strategy) bool {
	last := len(s.Outputs) - 1
	if last < 0 || !naming.MayBeDomain(s.Outputs[last].Name) {
		return false
	}
	name, rest := s.Outputs[last].Name, formula.Strategy{Inputs: s.Inputs, Outputs: s.Outputs[:last]}
	return rest.Namespace()[name] || !isVariable(f, name)
}

// isVariable reports whether a circuit has this variable, in its prefix or in a quantifier gate.
func isVariable(f formula.Formula, name string) bool {
	c, isCircuit := f.(*formula.Circuit)
	return isCircuit && slices.Contains(c.Names.Labels, name) &&
		!slices.ContainsFunc(c.Gates, func(g formula.Gate) bool { return c.Names.Label(g.Var) == name })
}

// chooseInputs marks the inputs of the relation in f. They are those of the flag, or else
// those that the formula names, or else those that the functions read.
func chooseInputs(f formula.Formula, functions *formula.Strategy, flag cli.Shown) error {
	if err := flag.Apply(f); err != nil {
		return err
	}
	head, named := f.Head(), naming.VarsByName(f)
	if head.Shown == nil && head.Free == nil && head.Prefix.Count(formula.Forall) == 0 {
		flag.WarnOfNone(functions)
		for _, name := range functions.Inputs {
			head.Shown = append(head.Shown, named[name])
		}
	}
	relation, isRelation := logic.AsRelation(f)
	depths := relation.Head().Prefix.Depths(head.MaxVar)
	for _, output := range functions.Outputs {
		if v := named[output.Name]; isRelation && v != 0 && depths[v].Quantifier() == formula.Forall {
			return fmt.Errorf("%w: it has a function for the input %s (--inputs names other inputs, and --inputs '' none)", certify.ErrNames, output.Name)
		}
	}
	return nil
}
