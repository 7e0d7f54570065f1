package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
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

// checkDistinct makes sure that no stream is used twice, and that no output would
// replace another file of the command. An empty path stands for no file.
func checkDistinct(inputs []string, outputs ...string) error {
	isTwice := func(paths []string) bool { return slices.Contains(paths[slices.Index(paths, "-")+1:], "-") }
	if isTwice(inputs) {
		return errors.New("only one file can be standard input")
	}
	if isTwice(outputs) {
		return errors.New("only one file can be standard output, where the certificate goes without -o")
	}
	for i, path := range outputs {
		if info, err := os.Stat(path); path == "" || path == "-" || err == nil && !info.Mode().IsRegular() {
			continue
		}
		if err := checkNoneOf(slices.Concat(inputs, outputs[:i]), path); err != nil {
			return err
		}
	}
	return nil
}

func checkNoneOf(taken []string, path string) error {
	if slices.ContainsFunc(taken, func(other string) bool { return isSameFile(path, other) }) {
		return fmt.Errorf("%s cannot be two files of one command", path)
	}
	return nil
}

func isSameFile(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(x, y) || filepath.Clean(a) == filepath.Clean(b)
}

// readBeside reads a file that goes with the formula, under the same limits.
func readBeside[T any](ctx context.Context, in *input, path string, read func(context.Context, io.Reader, parse.Options) (T, error)) (T, error) {
	return await.Value(ctx, func() (none T, _ error) {
		options := parse.Options{Name: "<stdin>", MaxBytes: int64(in.maxBytes)}
		if path == "-" {
			return read(ctx, os.Stdin, options)
		}
		file, err := os.Open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		options.Name = path
		return read(ctx, file, options)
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

func writeCertificate(ctx context.Context, path string, s *formula.Strategy) error {
	out := output{path}
	return out.write(ctx, func(w io.Writer) error { return emit.AIGER(w, s, emit.AIGERFormatOf(path)) })
}
