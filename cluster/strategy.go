package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

// strategyPath names a strategy by its sum, so that two jobs on one part cannot mix theirs up.
func (d *Directory) strategyPath(sum digest) string {
	return filepath.Join(d.path, strategiesDir, filepath.Base(string(sum))+".aig")
}

func (d *Directory) storeStrategy(s *formula.Strategy) (digest, error) {
	var text bytes.Buffer
	if err := errors.Join(emit.AIGER(&text, s, emit.AIGERFormatOf(".aig")), d.makeDir(strategiesDir)); err != nil {
		return "", err
	}
	sum := digestOf(text.Bytes())
	if err := files.WriteAll(context.Background(), d.strategyPath(sum), text.Bytes()); err != nil {
		return "", err
	}
	return sum, nil
}

// loadStrategy returns nil if the task's job has left none, or if that is damaged.
func (d *Directory) loadStrategy(ctx context.Context, t *task) *formula.Strategy {
	if t.stored.strategy == "" {
		return nil
	}
	text, err := files.ReadAll(ctx, d.strategyPath(t.stored.strategy))
	if err != nil || digestOf(text) != t.stored.strategy {
		return nil
	}
	s, _ := parse.AIGER(ctx, bytes.NewReader(text), parse.Options{MaxBytes: int64(len(text)) + 1})
	return s
}

// strategyBuilder makes the strategy for a directory that has a verdict.
type strategyBuilder struct {
	*Directory
	won     formula.Verdict
	options *StrategyOptions
}

func (c *strategyBuilder) strategy(ctx context.Context, whole *task) (*formula.Strategy, error) {
	given, err := c.Formula(ctx)
	if err != nil {
		return nil, err
	}
	s := c.loadStrategy(ctx, whole)
	if s != nil && c.manifest.IsPiped {
		return s, nil
	}
	f, err := circuit.EnsurePrenex(ctx, given, c.manifest.Prenex.options())
	if err == nil && s == nil {
		s, err = c.foldOrSolve(ctx, whole, f)
	}
	if err != nil {
		return nil, err
	}
	// A strategy that was not folded may have a variable that only the file has, or lack an unused one.
	s = logic.Adapt(s, f, 0).Export(f)
	if !c.manifest.IsPiped {
		return s, nil
	}
	return pipeline.RestoreStrategy(ctx, given, s)
}

// ofPart returns the strategy for a part, whose text is the one that its job has read.
func (c *strategyBuilder) ofPart(ctx context.Context, t *task, text []byte) (*formula.Strategy, error) {
	if s := c.loadStrategy(ctx, t); s != nil {
		return s, nil
	}
	f, err := parseText(ctx, t.File, text)
	if err != nil {
		return nil, err
	}
	return c.foldOrSolve(ctx, t, f)
}

func (c *strategyBuilder) foldOrSolve(ctx context.Context, t *task, f formula.Formula) (*formula.Strategy, error) {
	if t.division != nil && t.division.values[0] == c.won {
		if s, err := c.fold(ctx, t.division, f); !errors.Is(err, errOtherTree) {
			return s, err
		}
	}
	if c.options.SolvesAgain != nil {
		c.options.SolvesAgain(t.name)
	}
	return c.solve(ctx, f)
}

// solve finds a strategy for f itself, and not for the first formula of any record that f carries.
func (c *strategyBuilder) solve(ctx context.Context, f formula.Formula) (*formula.Strategy, error) {
	options := c.options.Solve
	options.Solve.Strategy = true
	result, err := pipeline.Solve(ctx, restrict(f, nil), options)
	switch {
	case err != nil:
		return nil, err
	case result.Verdict == formula.Unknown:
		return nil, errors.Join(errors.New("a part could not be solved again for its strategy"), context.Cause(ctx))
	case result.Verdict != c.won:
		return nil, fmt.Errorf("%w: a part that counts as %v is %v", errOtherTree, c.won, result.Verdict)
	}
	return result.Strategy, nil
}
