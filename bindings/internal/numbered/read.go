package numbered

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

// Read returns a solver for the prenex form of the formula in a file. The options are the
// command's flags for reading, without their dashes, such as "forall=a,b".
func Read(path string, options ...string) (*Solver, error) {
	var r reading
	for _, option := range options {
		if err := r.set(option); err != nil {
			return nil, err
		}
	}
	f, err := r.read(context.Background(), path)
	if err != nil {
		return nil, err
	}
	s, names := New(), f.Head().Names
	if s.core, err = pipeline.NewIncremental(context.Background(), f); err != nil {
		return nil, err
	}
	const literalsPerItem = 4
	s.literals = literalsPerItem * f.Size()
	s.shown, s.inputs = f.Head().Shown, f.Head().Free
	for _, block := range s.core.Prefix() {
		s.innermost = s.innermost.Next(block.Quantifier)
		for _, v := range block.Vars {
			number := Lit(names.Number(v))
			s.bind(number, v)
			if names.Labelled(v) {
				s.names[number], s.byName[names.Label(v)] = names.Label(v), number
			}
		}
	}
	return s, nil
}

type reading struct {
	parse.Options
	shown []string
}

func (r *reading) read(ctx context.Context, path string) (formula.Formula, error) {
	f, err := parse.File(ctx, path, r.Options)
	if err != nil {
		return nil, hintAtOptions(err)
	}
	f = scoping.BindShown(f)
	if r.shown != nil {
		if f.Head().Shown, err = naming.Vars(f, r.shown...); err != nil {
			return nil, err
		}
	}
	return circuit.EnsurePrenex(ctx, f, circuit.PrenexOptions{})
}

func (r *reading) set(option string) error {
	switch name, value, _ := strings.Cut(option, "="); {
	case option == "lenient":
		r.Lenient = true
	case (name == "show" || name == "inputs") && value != "":
		r.shown = append(r.shown, value)
	default:
		r.Netlist = cmp.Or(r.Netlist, new(parse.Netlist))
		return setNetlistOption(r.Netlist, option)
	}
	return nil
}

func setNetlistOption(n *parse.Netlist, option string) (err error) {
	name, value, _ := strings.Cut(option, "=")
	holes, on, isPair := strings.Cut(value, "=")
	switch {
	case option == "assert-constraints":
		n.AssertConstraints = true
	case name == "exists" && value != "":
		n.Prefix = append(n.Prefix, parse.Ports{Quantifier: formula.Exists, Patterns: naming.SplitPatterns(value)})
	case name == "forall" && value != "":
		n.Prefix = append(n.Prefix, parse.Ports{Quantifier: formula.Forall, Patterns: naming.SplitPatterns(value)})
	case name == "depend" && isPair && holes != "":
		n.Holes = append(n.Holes, parse.Hole{Patterns: naming.SplitPatterns(holes), On: naming.SplitPatterns(on)})
	case name == "goal" && value != "":
		n.Goal = value
	case name == "map":
		n.Map, err = os.ReadFile(value)
	default:
		err = fmt.Errorf("%q is no option: expected exists=INPUTS, forall=INPUTS, depend=INPUTS=INPUTS, goal=OUTPUT, "+
			"map=FILE, assert-constraints, show=VARIABLES, inputs=VARIABLES or lenient", option)
	}
	return err
}

func hintAtOptions(err error) error {
	switch {
	case errors.Is(err, parse.ErrNoPrefix):
		return fmt.Errorf("%w: give QAIGER symbols, or a prefix by the options exists and forall", err)
	case errors.Is(err, parse.ErrOnlyConstraints):
		return fmt.Errorf("%w: give the option assert-constraints", err)
	case errors.Is(err, parse.ErrNoGoal):
		return fmt.Errorf("%w by the option goal", err)
	}
	return err
}
