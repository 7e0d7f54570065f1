package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/parse"
)

// Input is the formula that a command reads, and the flags for reading it.
type Input struct {
	Path    string
	lenient bool
	// Overcount accepts fewer clauses than declared, as the original of a dialect does.
	Overcount bool
	maxBytes  Bytes
	Prenex    circuit.PrenexOptions
	// netlist is nil without the flags for AIGER.
	netlist *parse.Netlist
	mapPath string
}

// Register makes cmd take [FILE] and call run, or print its help if it would
// wait for a formula on a terminal.
func (in *Input) Register(cmd *cobra.Command, run func(context.Context) error) {
	in.AddFlags(cmd)
	cmd.Args = cobra.MaximumNArgs(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			in.Path = args[0]
		} else if IsTerminal(os.Stdin) {
			return cmd.Help()
		}
		return run(cmd.Context())
	}
}

// RegisterWith makes cmd take a formula and another file, which run gets.
func (in *Input) RegisterWith(cmd *cobra.Command, other string, run func(ctx context.Context, path string) error) {
	in.AddFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) != 2 {
			return fmt.Errorf("expected a formula and a %s: %s", other, cmd.UseLine())
		}
		in.Path = args[0]
		return run(cmd.Context(), args[1])
	}
}

// AddFlags is for a command that takes its arguments in its own way.
func (in *Input) AddFlags(cmd *cobra.Command) {
	in.Path, in.maxBytes = "-", parse.DefaultMaxBytes
	flags := cmd.Flags()
	flags.BoolVar(&in.lenient, "lenient", false, "accept QDIMACS or AIGER symbols that may be cut short")
	flags.Var(&in.maxBytes, "max-input", "limit on the input after decompression")
	flags.Int64Var(&in.Prenex.MaxGrowth, "max-growth", circuit.DefaultMaxGrowth, "limit on what prenexing may copy")
	AddChoice(cmd, &in.Prenex.Strategy, "prenex", "where quantifier gates go, early (up, the default) or late (down)", circuit.Strategies()...)
	in.addNetlistFlags(flags)
}

// Read reads a QBF.
func (in *Input) Read(ctx context.Context) (formula.Formula, error) {
	d, err := in.ReadDQBF(ctx)
	if err != nil {
		return nil, err
	}
	return RequireQBF(d, "this command")
}

// RequireQBF returns the QBF that d is, or says that something needs one.
func RequireQBF(d *formula.DQBF, what string) (formula.Formula, error) {
	switch {
	case len(d.Dependencies) > 0:
		return nil, fmt.Errorf(`%w ("qpipe preprocess --passes expand --no-record" makes a QBF of it)`, henkin.Refusal(what, d))
	case record.IsDQBF(d):
		return nil, fmt.Errorf("%w (with --no-record, a stage forgets that)", henkin.Refusal(what, d))
	}
	return d.Relaxation, nil
}

// ReadDQBF reads a formula that may have dependency sets.
func (in *Input) ReadDQBF(ctx context.Context) (*formula.DQBF, error) {
	netlist, err := in.readNetlist(ctx)
	if err != nil {
		return nil, err
	}
	return ReadBeside(ctx, in, in.Path, func(ctx context.Context, r io.Reader, options parse.Options) (*formula.DQBF, error) {
		var cut error
		options.Netlist = netlist
		options.Lenient = in.lenient || in.Overcount
		options.Warn = func(flaw *parse.Error) {
			if !in.lenient && errors.Is(flaw, parse.ErrCut) {
				cut = flaw
			} else if cut == nil {
				Warn("%v", flaw)
			}
		}
		d, err := parse.DQBF(ctx, r, options)
		switch {
		case err != nil || cut == nil:
			return d, hintAtFlags(err)
		// What carries our notes was written by us, with a true count.
		case !errors.Is(cut, files.ErrShortCount) || len(d.Relaxation.Head().Notes) > 0:
			return nil, cut
		}
		Warn("%v", cut)
		return d, nil
	})
}

// ReadFor is Read, once it is clear that the outputs can be written, and that none
// of them would replace the formula.
func (in *Input) ReadFor(ctx context.Context, outputs ...string) (formula.Formula, error) {
	if err := in.CheckFiles(nil, outputs...); err != nil {
		return nil, err
	}
	return in.Read(ctx)
}

// ReadDQBFFor is ReadFor for a formula that may have dependency sets.
func (in *Input) ReadDQBFFor(ctx context.Context, outputs ...string) (*formula.DQBF, error) {
	if err := in.CheckFiles(nil, outputs...); err != nil {
		return nil, err
	}
	return in.ReadDQBF(ctx)
}

// ReadCertified reads the formula and its certificate, which then claims a verdict. For a
// DQBF it returns the relaxation, once each function is known to keep to its own set.
func (in *Input) ReadCertified(ctx context.Context, certificate string) (formula.Formula, *formula.Strategy, error) {
	d, s, err := in.ReadCertifiedDQBF(ctx, certificate)
	if err != nil {
		return nil, nil, err
	}
	return d.Relaxation, s, nil
}

// ReadCertifiedDQBF is ReadCertified, but keeps the dependency sets.
func (in *Input) ReadCertifiedDQBF(ctx context.Context, certificate string) (*formula.DQBF, *formula.Strategy, error) {
	d, err := in.ReadDQBF(ctx)
	if err != nil {
		return nil, nil, err
	}
	s, err := ReadBeside(ctx, in, certificate, parse.AIGER)
	if err == nil {
		dropLevels(s)
		s.Verdict, err = certify.Claim(ctx, d.Relaxation, s, certify.Options{Prenex: in.Prenex})
	}
	if err == nil && len(d.Dependencies) > 0 {
		err = certify.CheckDependencies(ctx, d, s)
	}
	return d, s, err
}

// ReadBeside reads a file that goes with the formula, under the same limits.
func ReadBeside[T any](ctx context.Context, in *Input, path string, read func(context.Context, io.Reader, parse.Options) (T, error)) (T, error) {
	return process.Await(ctx, func() (none T, _ error) {
		file, name, err := files.Open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		return read(ctx, file, parse.Options{Name: name, MaxBytes: int64(in.maxBytes)})
	})
}

// VariablesNamed returns the variables of the prefix that a flag's lists of patterns name, each once.
func VariablesNamed(f formula.Formula, lists []string) ([]formula.Var, error) {
	return naming.Vars(f, lists...)
}
