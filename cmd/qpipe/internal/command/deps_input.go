package command

import (
	"context"
	"io"
	"path/filepath"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/page"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/logic"
)

// depsInput is the input in the shapes that the schemes need.
type depsInput struct {
	// shown has the variables that the relations are between.
	shown formula.Formula
	// For a circuit, clauses is its Tseitin encoding, and options hide the gates.
	circuit *formula.Circuit
	clauses *formula.CNF
	options depscheme.Options
	onGates bool
}

func (r *Deps) read(ctx context.Context) (*depsInput, error) {
	f, err := r.In.Read(ctx)
	if err == nil {
		f, err = circuit.EnsurePrenex(ctx, f, r.In.Prenex)
	}
	if err != nil {
		return nil, err
	}
	if cnf, isCNF := f.(*formula.CNF); isCNF {
		if !r.OnGates {
			return &depsInput{shown: f, clauses: cnf}, nil
		}
		found, err := circuit.Reconstruct(ctx, cnf)
		if err != nil {
			return nil, err
		}
		f = found.Circuit
	}
	s := &depsInput{shown: f, onGates: r.OnGates}
	// Both calls take the given circuit, since prenexing a constant twice would give it another gate.
	given := f.(*formula.Circuit)
	if s.circuit, err = circuit.Prenex(ctx, given, r.In.Prenex); err != nil {
		return nil, err
	}
	if s.clauses, err = circuit.ToCNF(ctx, given, r.In.Prenex); err != nil {
		return nil, err
	}
	if r.Format == "dqdimacs" && !s.onGates {
		s.shown = s.clauses
		return s, nil
	}
	for _, gate := range s.circuit.Gates {
		s.options.Hidden = append(s.options.Hidden, gate.Var)
	}
	return s, nil
}

func (s *depsInput) paths(rule depscheme.Rule) *depscheme.ResolutionPaths {
	if s.onGates {
		return depscheme.NewGatePaths(s.circuit, rule)
	}
	return depscheme.NewPaths(s.clauses, rule, s.options)
}

func (s *depsInput) page(path string, schemes []string, relations []depscheme.Relation) page.Content {
	content := page.Content{Title: filepath.Base(path), Prefix: s.shown.Head().Prefix, Clauses: s.clauses, Named: s.clauses}
	if path == files.Standard {
		content.Title = "standard input"
	}
	if s.circuit != nil {
		content.Named = s.circuit
	}
	if s.onGates {
		encoding := logic.EncodeNNF(s.circuit)
		content.Clauses, content.Meaning = encoding.CNF, encoding.Meaning
	}
	for i, name := range schemes {
		content.Schemes = append(content.Schemes, page.Scheme{Name: name, Relation: relations[i]})
	}
	return content
}

func (s *depsInput) writeDQDIMACS(w io.Writer, r depscheme.Relation) error {
	if !s.onGates {
		return emit.DQDIMACS(w, s.clauses, r)
	}
	return emit.DQDIMACS(w, s.clauses, newWithGates(s.circuit, r))
}
