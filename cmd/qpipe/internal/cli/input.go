package cli

import (
	"cmp"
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
	// Overcount accepts fewer clauses than declared, as the tool behind a dialect does.
	Overcount bool
	maxBytes  Bytes
	Prenex    circuit.PrenexOptions
	// netlist is nil without the flags for AIGER.
	netlist *parse.Netlist
	mapPath string
}

// Register makes cmd take [FILE] and call run. If cmd would have to wait for a formula
// on a terminal, it prints its help instead.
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

// RequireQBF returns d as a QBF, or else an error which says that what needs one.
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
			return d, err
		// Only qpipe writes notes, and its headers are right, so a short file with notes is cut.
		case !errors.Is(cut, files.ErrShortCount) || len(d.Relaxation.Head().Notes) > 0:
			return nil, cut
		}
		Warn("%v", cut)
		return d, nil
	})
}

// CheckFiles is [files.Check] for a command that reads the formula, its map and these
// other inputs: each output can be written, and would replace none of them.
func (in *Input) CheckFiles(inputs []string, outputs ...string) error {
	return files.Check(append([]string{in.Path, in.mapPath}, inputs...), outputs...)
}

// CheckRewrite is CheckFiles for an output that may replace the formula.
func (in *Input) CheckRewrite(output string) error {
	return cmp.Or(in.CheckFiles(nil), files.Check([]string{in.mapPath}, output))
}

// ReadCertified reads the formula and its certificate, and sets the verdict that this claims.
// For a DQBF, it checks that each function reads only its own dependency set.
func (in *Input) ReadCertified(ctx context.Context, certificate string) (*formula.DQBF, *formula.Strategy, error) {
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

// dropLevels removes the levels from the symbols, so that a certificate may name its variables as QAIGER does.
func dropLevels(s *formula.Strategy) {
	for i, symbol := range s.Inputs {
		s.Inputs[i], _ = naming.CutLevel(symbol)
	}
	for i, output := range s.Outputs {
		s.Outputs[i].Name, _ = naming.CutLevel(output.Name)
	}
}
