package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// Certificates and proofs are files that go beside a formula.

// formulaAnd accepts the paths of a formula and of its evidence.
func formulaAnd(evidence string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 2 {
			return fmt.Errorf("expected a formula and a %s: %s", evidence, cmd.UseLine())
		}
		return nil
	}
}

// readBeside reads a file that goes with the formula, under the same limits.
func readBeside[T any](ctx context.Context, in *input, path string, read func(context.Context, io.Reader, parse.Options) (T, error)) (T, error) {
	return await.Value(ctx, func() (none T, _ error) {
		file, name, err := files.Open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		return read(ctx, file, parse.Options{Name: name, MaxBytes: int64(in.maxBytes)})
	})
}

// readCertified reads a formula and its certificate, which then claims a verdict.
func (in *input) readCertified(ctx context.Context, formulaPath, certificatePath string) (formula.Formula, *formula.Strategy, error) {
	in.path = formulaPath
	f, err := in.read(ctx)
	if err != nil {
		return nil, nil, err
	}
	s, err := readBeside(ctx, in, certificatePath, parse.AIGER)
	if err != nil {
		return nil, nil, err
	}
	s.Verdict, err = certify.Claim(ctx, f, s, certify.Options{Prenex: in.prenex})
	return f, s, err
}
