package command

import (
	"cmp"
	"context"
	"io"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/dqbf"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

// Restore is what the flags of restore ask for.
type Restore struct {
	In          cli.Input
	Out         cli.Output
	Certificate cli.Certificate
	AsJSON      bool
}

// Run restores the answer or the strategy in a file. The result may replace that file.
func (r *Restore) Run(ctx context.Context, path string) error {
	restore, rewritten, other := r.move, r.Out.Path, ""
	if r.Certificate.Path != "" {
		restore, rewritten, other = r.strategy, r.Certificate.Path, r.Out.Path
	}
	if other == files.Standard {
		other = "" // the verdict may follow a strategy there
	}
	if err := cmp.Or(r.Certificate.Check(nil), r.In.CheckFiles([]string{path}, other), r.In.CheckFiles(nil, rewritten, other)); err != nil {
		return err
	}
	f, result, err := restore(ctx, path)
	if err != nil {
		return err
	}
	return cli.AnswerFor(f, result).Write(ctx, r.Out, r.AsJSON)
}

func (r *Restore) strategy(ctx context.Context, path string) (_ formula.Formula, none pipeline.Result, _ error) {
	d, s, err := r.In.ReadCertified(ctx, path)
	if err == nil {
		s, err = dqbf.RestoreStrategy(ctx, d, s)
	}
	if err != nil {
		return nil, none, err
	}
	return d.Relaxation, pipeline.Result{Verdict: s.Verdict}, r.Certificate.WriteStrategy(ctx, s)
}

func (r *Restore) move(ctx context.Context, path string) (f formula.Formula, result pipeline.Result, err error) {
	if f, err = r.In.Read(ctx); err != nil {
		return nil, result, err
	}
	result, err = cli.ReadBeside(ctx, &r.In, path, func(ctx context.Context, text io.Reader, options parse.Options) (result pipeline.Result, err error) {
		result.Verdict, result.Assignment, err = parse.Solution(text, options.Name, f)
		if err == nil {
			result.Move, err = pipeline.Restore(ctx, f, result.Verdict, result.Assignment)
		}
		return result, err
	})
	return f, result, err
}
