package dialect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/preprocess"
)

// Plan is what one call of a preprocessor asks for.
type Plan struct {
	// Out is empty if the formula is not wanted.
	In, Out   string
	Overcount bool
	// keepsMoves leaves the outermost block as it is, so that a winning move of the
	// result is one of the input. With maySettle, that block may go if this decides the formula.
	keepsMoves, maySettle bool
	// keepsCount repeats the input's number of variables in a settled result.
	keepsCount               bool
	printsVerdict, exitsZero bool
	// needsQBF has a DQBF expanded until its prefix is linear.
	needsQBF bool
	// longest, unless it is 0, is the most literals that a clause of the result has.
	longest int
}

// flagLookup returns the value of a switch or setting, which is empty unless given.
type flagLookup func(name string) string

func (value flagLookup) isOn(name string) bool {
	return value(name) != "" && value(name) != "0"
}

// Simplifies reports whether d is that of a preprocessor.
func (d *Dialect) Simplifies() bool { return d.plan != nil }

// Plan reads the command line of a preprocessor.
func (d *Dialect) Plan(flags *pflag.FlagSet, args []string) (Plan, error) {
	return d.plan(func(name string) string { return flags.Lookup(name).Value.String() }, args)
}

func planAsBloqqer(flags flagLookup, args []string) (Plan, error) {
	if len(args) > 2 || slices.Contains(args, "") {
		return Plan{}, errors.New("expected at most two file names: the input and the output")
	}
	args = append(args, files.Standard, files.Standard)
	p := Plan{In: args[0], Out: args[1], Overcount: flags.isOn("force"), keepsMoves: true, maySettle: !flags.isOn("partial-assignment"), keepsCount: true}
	if flags.isOn("n") || flags.isOn("no-output") || flags("output") == "0" {
		p.Out = ""
	}
	if flags("split") != "" {
		longest, err := strconv.Atoi(flags("split"))
		if err != nil {
			return Plan{}, fmt.Errorf("--split takes a number, not %q", flags("split"))
		}
		p.longest = max(longest, shortestSplit)
	}
	if flags.isOn("no-split") {
		p.longest = shortestSplit // "no-" gives each of Bloqqer's options its lowest value
	}
	return p, nil
}

func planAsHQSpre(flags flagLookup, args []string) (Plan, error) {
	if flags("infile") != "" {
		args = append(args, flags("infile"))
	}
	if len(args) != 1 {
		return Plan{}, errors.New("expected one input file")
	}
	method := cmp.Or(flags("to_qbf"), "no")
	if !slices.Contains([]string{"no", "var", "dep"}, method) {
		return Plan{}, fmt.Errorf("--to_qbf takes no, var or dep, not %q", method)
	}
	p := Plan{In: args[0], Out: flags("outfile"), Overcount: true, printsVerdict: true, needsQBF: method != "no"}
	if flags.isOn("pipe") {
		p.Out, p.printsVerdict, p.exitsZero = files.Standard, false, true
	}
	return p, nil
}

// Run simplifies within the limits, writes the result, and returns the exit code.
func (p Plan) Run(ctx context.Context, in cli.Input, limit cli.Limits) error {
	in.Path, in.Overcount = p.In, p.Overcount
	if err := in.CheckRewrite(p.Out); err != nil {
		return err
	}
	limited, release := limit.Impose(ctx)
	defer release()
	// Reading goes on past a limit, since the formula is then written as it is.
	given, err := process.Await(ctx, func() (*formula.DQBF, error) { return p.read(ctx, &in) })
	if err != nil {
		return err
	}
	result, err := process.Await(limited, func() (*formula.DQBF, error) { return p.simplify(limited, given, in.Prenex) })
	switch {
	case err == nil:
	case ctx.Err() != nil || limited.Err() == nil:
		return err
	case p.needsQBF && len(given.Dependencies) > 0:
		return fmt.Errorf("%w before the formula is a QBF", context.Cause(limited))
	default:
		cli.Warn("%v; the formula stays as it is", context.Cause(limited))
		result = given
	}
	verdict := result.Relaxation.Settled()
	err = cli.Output{Path: p.Out}.Write(ctx, cli.FormatOf(result), func(w io.Writer) error { return p.print(w, result, given.Relaxation.Head().DeclaredVars) })
	if err == nil && p.printsVerdict {
		err = files.Write(ctx, files.Standard, func(w io.Writer) error { return plainWords.print(w, verdict) })
	}
	if p.exitsZero {
		return err
	}
	return cmp.Or[error](err, cli.ExitFor(verdict))
}

// read returns the formula in clauses.
func (p Plan) read(ctx context.Context, in *cli.Input) (*formula.DQBF, error) {
	d, err := in.ReadDQBF(ctx)
	if err != nil {
		return nil, err
	}
	if p.keepsMoves && len(d.Dependencies) > 0 {
		return nil, henkin.Refusal("this dialect", d)
	}
	if c, isCircuit := d.Relaxation.(*formula.Circuit); isCircuit {
		d.Relaxation, err = circuit.ToCNF(ctx, c, in.Prenex)
	}
	return d, err
}

func (p Plan) simplify(ctx context.Context, d *formula.DQBF, growth circuit.PrenexOptions) (*formula.DQBF, error) {
	run := func(d *formula.DQBF, frozen []formula.Var) (*formula.DQBF, error) {
		result, err := preprocess.RunDQBF(ctx, d, preprocess.Options{Freeze: frozen, PartialMove: true})
		return result.Formula, err
	}
	if !p.keepsMoves {
		small, err := run(d, nil)
		if err != nil || !p.needsQBF || len(small.Dependencies) == 0 {
			return small, err
		}
		linear, err := preprocess.RunDQBF(ctx, small, preprocess.Options{Passes: []string{"expand"}, Prenex: growth})
		if err != nil {
			return nil, err
		}
		return run(linear.Formula, nil)
	}
	kept, err := run(d, d.Relaxation.Head().Prefix.Outermost().Vars)
	if err == nil && p.maySettle {
		if free, err := run(kept, nil); err == nil && free.Relaxation.Settled() != formula.Unknown {
			return free, nil
		}
	}
	return kept, err
}

// print writes no comments, since clients recognise a decided formula by its first line.
func (p Plan) print(w io.Writer, d *formula.DQBF, variables int64) (err error) {
	if !p.keepsCount {
		variables = 0
	}
	switch cnf := *d.Relaxation.(*formula.CNF); cnf.Settled() {
	case formula.True:
		_, err = fmt.Fprintf(w, "p cnf %d 0\n", variables)
	case formula.False:
		_, err = fmt.Fprintf(w, "p cnf %d 1\n0\n", variables)
	default:
		cnf.Notes, cnf.Names.Labels = nil, nil
		if p.longest > 0 {
			splitClauses(&cnf, p.longest)
		}
		err = emit.DQBF(w, &formula.DQBF{Relaxation: &cnf, Dependencies: d.Dependencies})
	}
	return err
}
