package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/lookup"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// input is the formula that a command reads, and the flags for reading it.
type input struct {
	path    string
	lenient bool
	// overcount accepts fewer clauses than declared, as the original of a dialect does.
	overcount bool
	maxBytes  flagtype.Bytes
	prenex    circuit.PrenexOptions
}

// register makes cmd take [FILE] and call run, or print its help if it would
// wait for a formula on a terminal.
func (in *input) register(cmd *cobra.Command, run func(context.Context) error) {
	in.addFlags(cmd)
	cmd.Args = cobra.MaximumNArgs(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			in.path = args[0]
		} else if progress.IsTerminal(os.Stdin) {
			return cmd.Help()
		}
		return run(cmd.Context())
	}
}

func (in *input) addFlags(cmd *cobra.Command) {
	in.path, in.maxBytes = "-", parse.DefaultMaxBytes
	flags := cmd.Flags()
	flags.BoolVar(&in.lenient, "lenient", false, "accept QDIMACS that may be cut short")
	flags.Var(&in.maxBytes, "max-input", "limit on the input after decompression")
	flags.Int64Var(&in.prenex.MaxGrowth, "max-growth", circuit.DefaultMaxGrowth, "limit on what prenexing may copy")
	flagtype.AddChoice(cmd, &in.prenex.Strategy, "prenex", "where quantifier gates go, early (up, the default) or late (down)", circuit.Strategies()...)
}

func (in *input) read(ctx context.Context) (formula.Formula, error) {
	return readBeside(ctx, in, in.path, func(ctx context.Context, r io.Reader, options parse.Options) (formula.Formula, error) {
		var cut error
		options.Lenient = in.lenient || in.overcount
		options.Warn = func(flaw *parse.Error) {
			if !in.lenient && errors.Is(flaw, parse.ErrCut) {
				cut = flaw
			} else if cut == nil {
				progress.Warn("%v", flaw)
			}
		}
		f, err := parse.Read(ctx, r, options)
		switch {
		case err != nil || cut == nil:
			return f, err
		// What carries our notes was written by us, with a true count.
		case !errors.Is(cut, files.ErrShortCount) || len(f.Head().Notes) > 0:
			return nil, cut
		}
		progress.Warn("%v", cut)
		return f, nil
	})
}

// readPrenex leaves a formula that is prenex already as it is.
func (in *input) readPrenex(ctx context.Context) (formula.Formula, error) {
	f, err := in.read(ctx)
	if err != nil {
		return nil, err
	}
	return circuit.EnsurePrenex(ctx, f, in.prenex)
}

// variablesNamed looks up variables of the prefix by their numbers or names.
func variablesNamed(f formula.Formula, names []string) ([]formula.Var, error) {
	if len(names) == 0 {
		return nil, nil
	}
	named := lookup.VarsByName(f)
	vars := make([]formula.Var, len(names))
	for i, name := range names {
		if vars[i] = named[strings.TrimSpace(name)]; vars[i] == 0 {
			return nil, fmt.Errorf("the formula has no variable %q", name)
		}
	}
	return vars, nil
}
