// Package deps is the work of "qpipe deps": it computes relations and writes them.
package deps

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

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/inout"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/solve"
)

// Schemes names the relations.
var Schemes = []string{"trivial", "standard", "rrs", "learned"}

var formats = map[string]files.Format{"pairs": files.Text, "summary": files.Text, "json": files.JSON, "dot": files.Graphviz, "dqdimacs": files.DQDIMACS}

// Request is what the flags ask for.
type Request struct {
	In           inout.Input
	Out          inout.Output
	Limits       limits.Limits
	Schemes      []string
	Format, Only string
}

func (r *Request) checkFlags() error {
	for _, scheme := range r.Schemes {
		if !slices.Contains(Schemes, scheme) {
			return fmt.Errorf("unknown scheme %q: choose from %v", scheme, Schemes)
		}
	}
	switch {
	case len(r.Schemes) != 1 && r.Format != "summary":
		return fmt.Errorf("--format %s takes one scheme; only summary takes several", r.Format)
	case r.Only != "" && r.Format != "pairs":
		return errors.New("--var goes with --format pairs")
	case r.Format == "dqdimacs" && r.Schemes[0] == "learned":
		return errors.New("learned dependencies are no dependency scheme: as DQDIMACS they could change the truth value")
	}
	return nil
}

// Run writes the relations of the formula.
func (r *Request) Run(ctx context.Context) error {
	if err := r.checkFlags(); err != nil {
		return err
	}
	f, err := r.In.ReadFor(ctx, r.Out.Path)
	if err == nil {
		f, err = circuit.EnsurePrenex(ctx, f, r.In.Prenex)
	}
	if c, isCircuit := f.(*formula.Circuit); err == nil && isCircuit && r.Format == "dqdimacs" {
		f, err = circuit.ToCNF(ctx, c, r.In.Prenex)
	}
	if err != nil {
		return err
	}
	only, err := inout.VariablesNamed(f, strings.Fields(r.Only))
	if err != nil {
		return err
	}
	relations := make([]depscheme.Relation, len(r.Schemes))
	for i, scheme := range r.Schemes {
		if relations[i], err = r.relation(ctx, f, scheme); err != nil {
			return err
		}
	}
	if slices.Contains(r.Schemes, "learned") {
		var release func()
		ctx, release = limits.Linger(ctx) // a signal ends the search, not the output
		defer release()
	}
	return r.Out.Write(ctx, formats[r.Format], func(w io.Writer) error {
		switch r.Format {
		case "summary":
			return r.summarise(ctx, w, f, relations)
		case "json":
			return emit.RelationJSON(w, f, relations[0], r.Schemes[0])
		case "dot":
			return emit.Dot(w, f, relations[0])
		case "dqdimacs":
			return emit.DQDIMACS(w, f.(*formula.CNF), relations[0])
		default:
			return emit.Pairs(w, f, relations[0], cmp.Or(only...))
		}
	})
}

func (r *Request) relation(ctx context.Context, f formula.Formula, scheme string) (depscheme.Relation, error) {
	switch scheme {
	case "trivial":
		return depscheme.Trivial(f), nil
	case "learned":
		return r.learn(ctx, f)
	}
	// The schemes know only clauses, so a circuit is encoded, with its gates hidden.
	var options depscheme.Options
	cnf, isCNF := f.(*formula.CNF)
	if !isCNF {
		c, err := circuit.Prenex(ctx, f.(*formula.Circuit), r.In.Prenex)
		if err == nil {
			cnf, err = circuit.ToCNF(ctx, c, r.In.Prenex)
		}
		if err != nil {
			return nil, err
		}
		for _, gate := range c.Gates {
			options.Hidden = append(options.Hidden, gate.Var)
		}
	}
	if scheme == "standard" {
		return depscheme.NewStandard(cnf, options), nil
	}
	paths := depscheme.NewResolutionPaths(cnf, options)
	if r.Only == "" {
		ctx, release := r.Limits.Impose(ctx)
		defer release()
		// Counting finds all pairs, in parallel.
		if _, err := paths.Count(ctx); err != nil {
			return nil, context.Cause(ctx)
		}
	}
	return paths, nil
}

func (r *Request) learn(ctx context.Context, f formula.Formula) (depscheme.Relation, error) {
	ctx, release := r.Limits.Impose(ctx)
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

func (r *Request) summarise(ctx context.Context, w io.Writer, f formula.Formula, relations []depscheme.Relation) error {
	all, err := depscheme.Trivial(f).Count(ctx)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "scheme\tpairs\tratio")
	for i, relation := range relations {
		pairs, err := relation.Count(ctx)
		if err != nil {
			return err
		}
		ratio := 1.0
		if all > 0 {
			ratio = float64(pairs) / float64(all)
		}
		fmt.Fprintf(table, "%s\t%d\t%.4f\n", r.Schemes[i], pairs, ratio)
	}
	return table.Flush()
}
