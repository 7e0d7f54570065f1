package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// addNetlistFlags adds the flags that make a formula of an AIGER file. The order in which
// they are given is the order of the prefix.
func (in *Input) addNetlistFlags(flags *pflag.FlagSet) {
	add := func(name, usage string, set func(*parse.Netlist, string) error) {
		flags.Func(name, "AIGER: "+usage, func(text string) error {
			if text == "" {
				return errors.New("expected a name")
			}
			return set(in.ensureNetlist(), text)
		})
	}
	for _, q := range []formula.Quantifier{formula.Exists, formula.Forall} {
		add(q.String(), "the `INPUTS` of the next block, as in a,b or 'key*'; '*' is the rest", func(n *parse.Netlist, text string) error {
			n.Prefix = append(n.Prefix, parse.Ports{Quantifier: q, Patterns: naming.SplitPatterns(text)})
			return nil
		})
	}
	add("depend", "make inputs functions of only some universal ones, as in `y=a,b`", func(n *parse.Netlist, text string) error {
		holes, on, isPair := strings.Cut(text, "=")
		if !isPair || len(naming.SplitPatterns(holes)) == 0 {
			return errors.New("expected inputs, = and what they depend on, as in y=a,b")
		}
		n.Holes = append(n.Holes, parse.Hole{Patterns: naming.SplitPatterns(holes), On: naming.SplitPatterns(on)})
		return nil
	})
	add("goal", "the `OUTPUT` or bad state that must be true, or after a minus sign, false", func(n *parse.Netlist, text string) error {
		n.Goal = text
		return nil
	})
	add("map", "take names and subscripts from the `FILE` of Yosys's write_aiger -map", func(_ *parse.Netlist, path string) error {
		in.mapPath = path
		return nil
	})
	flags.BoolFunc("assert-constraints", "AIGER: make the constraints (assumptions) the goal, as Yosys's qbfsat does", func(text string) error {
		asserts, err := strconv.ParseBool(text)
		if asserts || in.netlist != nil {
			in.ensureNetlist().AssertConstraints = asserts
		}
		return err
	})
}

func (in *Input) ensureNetlist() *parse.Netlist {
	if in.netlist == nil {
		in.netlist = new(parse.Netlist)
	}
	return in.netlist
}

// readNetlist returns what the flags say of an AIGER file, or nil without them.
func (in *Input) readNetlist(ctx context.Context) (_ *parse.Netlist, err error) {
	if in.mapPath == "" {
		return in.netlist, nil
	}
	n := *in.netlist
	n.Map, err = ReadBeside(ctx, in, in.mapPath, func(ctx context.Context, r io.Reader, options parse.Options) ([]byte, error) {
		text, err := files.DecodeAll(ctx, r, options.MaxBytes)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", options.Name, err)
		}
		return text, nil
	})
	return &n, err
}
