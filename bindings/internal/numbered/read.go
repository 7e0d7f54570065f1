package numbered

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/lookup"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

// Read returns a solver for the prenex form of the formula in a file. The options are the
// command's flags for reading, without their dashes, such as "forall=a,b".
func Read(path string, options ...string) (*Solver, error) {
	var reading parse.Options
	for _, option := range options {
		if err := setOption(&reading, option); err != nil {
			return nil, err
		}
	}
	f, err := parse.File(context.Background(), path, reading)
	if err != nil {
		return nil, hintAtOptions(err)
	}
	s := New()
	if s.core, err = pipeline.NewIncremental(context.Background(), f); err != nil {
		return nil, err
	}
	names := f.Head().Names
	if c, isCircuit := f.(*formula.Circuit); isCircuit && !c.IsPrenex() {
		names = s.core.Formula().Head().Names
	}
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

func setOption(reading *parse.Options, option string) (err error) {
	if option == "lenient" {
		reading.Lenient = true
		return nil
	}
	if reading.Netlist == nil {
		reading.Netlist = new(parse.Netlist)
	}
	n := reading.Netlist
	name, value, _ := strings.Cut(option, "=")
	holes, on, isPair := strings.Cut(value, "=")
	switch {
	case option == "assert-constraints":
		n.AssertConstraints = true
	case name == "exists" && value != "":
		n.Prefix = append(n.Prefix, parse.Ports{Quantifier: formula.Exists, Patterns: lookup.Split(value)})
	case name == "forall" && value != "":
		n.Prefix = append(n.Prefix, parse.Ports{Quantifier: formula.Forall, Patterns: lookup.Split(value)})
	case name == "depend" && isPair && holes != "":
		n.Holes = append(n.Holes, parse.Hole{Patterns: lookup.Split(holes), On: lookup.Split(on)})
	case name == "goal" && value != "":
		n.Goal = value
	case name == "map":
		n.Map, err = os.ReadFile(value)
	default:
		err = fmt.Errorf("%q is no option: expected exists=INPUTS, forall=INPUTS, depend=INPUTS=INPUTS, goal=OUTPUT, "+
			"map=FILE, assert-constraints or lenient", option)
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
