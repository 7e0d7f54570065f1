package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/page"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/solve"
)

// Schemes names the relations, and PageSchemes those that a page shows by default.
var (
	Schemes     = []string{"trivial", "standard", "rrs", "tf", "pure", "learned"}
	PageSchemes = []string{"standard", "rrs", "tf", "pure"}
)

// pathRules has the schemes that paths define.
var pathRules = map[string]depscheme.Rule{
	"standard": depscheme.AnyPolarity, "rrs": depscheme.Reflexive, "tf": depscheme.TautologyFree, "pure": depscheme.UniversalPure,
}

var relationFormats = map[string]files.Format{
	"pairs": files.Text, "summary": files.Text, "json": files.JSON, "dot": files.Graphviz, "dqdimacs": files.DQDIMACS, "html": "HTML",
}

// Deps is what the flags of deps ask for.
type Deps struct {
	In           cli.Input
	Out          cli.Output
	Limits       cli.Limits
	Schemes      []string
	Format, Only string
	Why          []string
	OnGates      bool
}

func (r *Deps) checkFlags() error {
	for _, scheme := range r.Schemes {
		if !slices.Contains(Schemes, scheme) {
			return fmt.Errorf("unknown scheme %q: choose from %v", scheme, Schemes)
		}
	}
	switch asksWhy := r.Why != nil; {
	case asksWhy && (r.Format != "pairs" || r.Only != ""):
		return errors.New("--why goes with neither --format nor --var")
	case asksWhy && slices.Contains(r.Schemes, "learned"):
		return errors.New("--why needs a scheme: learned dependencies come from a search, not from a chain of clauses")
	case len(r.Schemes) == 0 && r.Format != "summary":
		return errors.New("--scheme names no scheme")
	case len(r.Schemes) > 1 && r.Format != "summary" && r.Format != "html" && !asksWhy:
		return fmt.Errorf("--format %s takes one scheme; only summary and html take several", r.Format)
	case r.Only != "" && r.Format != "pairs":
		return errors.New("--var goes with --format pairs")
	case r.Format == "dqdimacs" && r.Schemes[0] == "learned":
		return errors.New("learned dependencies are no dependency scheme: as DQDIMACS they could change the truth value")
	}
	return nil
}

// Run writes the relations of the formula.
func (r *Deps) Run(ctx context.Context) error {
	if err := r.checkFlags(); err != nil {
		return err
	}
	if !slices.Contains(r.Schemes, "learned") {
		return r.Limits.Run(ctx, func(ctx context.Context) error { return r.write(ctx, ctx) })
	}
	// A limit or a signal ends only the search, and what it has learned is still written.
	return r.Limits.RunAndLinger(ctx, r.write)
}

// write computes the relations and writes them. Learned dependencies are those found until search ends.
func (r *Deps) write(ctx, search context.Context) error {
	if err := r.In.CheckFiles(nil, r.Out.Path); err != nil {
		return err
	}
	s, err := r.read(ctx)
	if err != nil {
		return err
	}
	named, err := naming.Vars(s.shown, r.Only)
	if err != nil {
		return err
	}
	if r.Why != nil {
		return r.Out.Write(ctx, files.Text, func(w io.Writer) error { return s.explainNamed(w, r.Schemes, r.Why) })
	}
	relations := make([]depscheme.Relation, len(r.Schemes))
	for i, scheme := range r.Schemes {
		if relations[i], err = r.relation(ctx, s, scheme); err != nil {
			return err
		}
	}
	// The search comes last, as it takes all the time that is left.
	for i, scheme := range r.Schemes {
		if scheme != "learned" {
			continue
		}
		if relations[i], err = learnDependencies(ctx, search, s.shown); err != nil {
			return err
		}
	}
	return r.Out.Write(ctx, relationFormats[r.Format], func(w io.Writer) error {
		switch r.Format {
		case "summary":
			return r.summarise(ctx, w, s.shown, relations)
		case "json":
			return emit.RelationJSON(w, s.shown, relations[0], r.Schemes[0])
		case "dot":
			return emit.Dot(w, s.shown, relations[0])
		case "dqdimacs":
			return s.writeDQDIMACS(w, relations[0])
		case "html":
			return page.Write(ctx, w, s.page(r.In.Path, r.Schemes, relations))
		default:
			return writePairs(w, s.shown, relations[0], named)
		}
	})
}

func (r *Deps) relation(ctx context.Context, s *depsInput, scheme string) (depscheme.Relation, error) {
	switch {
	case scheme == "trivial":
		return depscheme.Trivial(s.shown), nil
	case scheme == "learned":
		return nil, nil
	// A page needs all pairs, which the search for paths lists faster than the standard scheme's forest.
	case scheme == "standard" && !s.onGates && r.Format != "html":
		return depscheme.NewStandard(s.clauses, s.options), nil
	}
	paths := s.paths(pathRules[scheme])
	if r.Only == "" {
		// Counting finds all pairs, in parallel.
		if _, err := paths.Count(ctx); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

func learnDependencies(ctx, search context.Context, f formula.Formula) (depscheme.Relation, error) {
	solver, err := solve.New(ctx, f, solve.Options{Dependencies: solve.Learn, VerdictOnly: true})
	if err != nil {
		return nil, err
	}
	defer solver.Close()
	if solver.Run(search, math.MaxInt64).Verdict == formula.Unknown {
		cli.Warn("%v; these are the dependencies learned so far", context.Cause(search))
	}
	return solver.Learned(), nil
}

func (r *Deps) summarise(ctx context.Context, w io.Writer, f formula.Formula, relations []depscheme.Relation) error {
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
