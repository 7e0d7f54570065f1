package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/solve"
)

var schemeNames = []string{"trivial", "standard", "rrs", "learned"}

var depsFormats = map[string]files.Format{"pairs": files.Text, "summary": files.Text, "json": files.JSON, "dot": files.Graphviz, "dqdimacs": files.DQDIMACS}

type analyser struct {
	in      input
	out     output
	limits  limits.Limits
	schemes []string
	format  string
	only    string
}

func newDepsCommand() *cobra.Command {
	a := analyser{format: "pairs"}
	cmd := &cobra.Command{
		Use:   "deps [FILE]",
		Short: "Print which variables depend on which",
		Long: `Print which variables depend on which.

Schemes:
  trivial    every pair that the prefix allows
  standard   pairs that a chain of clauses connects
  rrs        pairs that resolution paths connect in both polarities
  learned    pairs that the search needs, until its verdict or a limit

Formats:
  pairs      a line "x y" for each y that depends on x
  summary    the number of pairs, for several schemes side by side
  json       each variable with those that it depends on
  dot        a Graphviz picture, grouped by block and class
  dqdimacs   the formula for a DQBF solver`,
		Example: "  qpipe deps --scheme standard,rrs --format summary in.qdimacs\n  qpipe deps --format dot in.qcir | dot -Tsvg > deps.svg",
	}
	a.in.register(cmd, a.run)
	a.out.register(cmd)
	a.limits.Register(cmd)
	cmd.Flags().StringSliceVar(&a.schemes, "scheme", []string{"standard"}, "trivial, standard, rrs or learned; several for a summary")
	flagtype.Complete(cmd, "scheme", schemeNames)
	flagtype.AddChoice(cmd, &a.format, "format", "what to write", "pairs", "summary", "json", "dot", "dqdimacs")
	cmd.Flags().StringVar(&a.only, "var", "", "write only the pairs that contain this `variable`")
	return cmd
}

func (a *analyser) checkFlags() error {
	for _, scheme := range a.schemes {
		if !slices.Contains(schemeNames, scheme) {
			return fmt.Errorf("unknown scheme %q: choose from %v", scheme, schemeNames)
		}
	}
	switch {
	case len(a.schemes) != 1 && a.format != "summary":
		return fmt.Errorf("--format %s takes one scheme; only summary takes several", a.format)
	case a.only != "" && a.format != "pairs":
		return errors.New("--var goes with --format pairs")
	case a.format == "dqdimacs" && a.schemes[0] == "learned":
		return errors.New("learned dependencies are no dependency scheme: as DQDIMACS they could change the truth value")
	}
	return files.Check([]string{a.in.path}, a.out.path)
}

func (a *analyser) run(ctx context.Context) error {
	if err := a.checkFlags(); err != nil {
		return err
	}
	f, err := a.in.readPrenex(ctx)
	if c, isCircuit := f.(*formula.Circuit); err == nil && isCircuit && a.format == "dqdimacs" {
		f, err = circuit.ToCNF(ctx, c, a.in.prenex)
	}
	if err != nil {
		return err
	}
	only, err := variablesNamed(f, strings.Fields(a.only))
	if err != nil {
		return err
	}
	relations := make([]depscheme.Relation, len(a.schemes))
	for i, scheme := range a.schemes {
		if relations[i], err = a.relation(ctx, f, scheme); err != nil {
			return err
		}
	}
	if slices.Contains(a.schemes, "learned") {
		var release func()
		ctx, release = limits.Linger(ctx) // a signal ends the search, not the output
		defer release()
	}
	return a.out.write(ctx, depsFormats[a.format], func(w io.Writer) error {
		switch a.format {
		case "summary":
			return a.summarise(ctx, w, f, relations)
		case "json":
			return emit.RelationJSON(w, f, relations[0], a.schemes[0])
		case "dot":
			return emit.Dot(w, f, relations[0])
		case "dqdimacs":
			return emit.DQDIMACS(w, f.(*formula.CNF), relations[0])
		default:
			return emit.Pairs(w, f, relations[0], cmp.Or(only...))
		}
	})
}

func (a *analyser) relation(ctx context.Context, f formula.Formula, scheme string) (depscheme.Relation, error) {
	switch scheme {
	case "trivial":
		return depscheme.Trivial(f), nil
	case "learned":
		return a.learn(ctx, f)
	}
	cnf, options, err := clausesOf(ctx, f, a.in.prenex)
	if err != nil {
		return nil, err
	}
	if scheme == "standard" {
		return depscheme.NewStandard(cnf, options), nil
	}
	paths := depscheme.NewResolutionPaths(cnf, options)
	if a.only == "" {
		ctx, release := a.limits.Impose(ctx)
		defer release()
		// Counting finds all pairs, in parallel.
		if _, err := paths.Count(ctx); err != nil {
			return nil, context.Cause(ctx)
		}
	}
	return paths, nil
}

// clausesOf encodes a circuit, with its gates hidden.
func clausesOf(ctx context.Context, f formula.Formula, prenex circuit.PrenexOptions) (*formula.CNF, depscheme.Options, error) {
	var options depscheme.Options
	c, isCircuit := f.(*formula.Circuit)
	if !isCircuit {
		return f.(*formula.CNF), options, nil
	}
	c, err := circuit.Prenex(ctx, c, prenex)
	if err != nil {
		return nil, options, err
	}
	for _, gate := range c.Gates {
		options.Hidden = append(options.Hidden, gate.Var)
	}
	cnf, err := circuit.ToCNF(ctx, c, prenex)
	return cnf, options, err
}

func (a *analyser) learn(ctx context.Context, f formula.Formula) (depscheme.Relation, error) {
	ctx, release := a.limits.Impose(ctx)
	defer release()
	solver, err := solve.New(context.WithoutCancel(ctx), f, solve.Options{Dependencies: solve.Learn, VerdictOnly: true})
	if err != nil {
		return nil, err
	}
	defer solver.Close()
	if solver.Run(ctx, math.MaxInt64).Verdict == formula.Unknown {
		progress.Warn("%v; these are the dependencies learned so far", context.Cause(ctx))
	}
	return solver.Learned(), nil
}

func (a *analyser) summarise(ctx context.Context, w io.Writer, f formula.Formula, relations []depscheme.Relation) error {
	all, err := depscheme.Trivial(f).Count(ctx)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "scheme\tpairs\tratio")
	for i, r := range relations {
		pairs, err := r.Count(ctx)
		if err != nil {
			return err
		}
		ratio := 1.0
		if all > 0 {
			ratio = float64(pairs) / float64(all)
		}
		fmt.Fprintf(table, "%s\t%d\t%.4f\n", a.schemes[i], pairs, ratio)
	}
	return table.Flush()
}
