package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/preprocess"
)

func newRestoreCommand() *cobra.Command {
	var in input
	var out output
	var certificate string
	cmd := &cobra.Command{
		Use:   "restore SIMPLIFIED [ANSWER]",
		Short: "Map another solver's answer back to the original formula",
		Long: `Map another solver's answer back to the original formula.

SIMPLIFIED is what qpipe wrote, with its record. ANSWER, or standard input, is
what the solver printed for it. The result is as from "qpipe solve --qdo".

With --certificate, ANSWER is the solver's strategy as AIGER, and FILE gets the
strategy for the original formula.`,
		Example: "  qpipe in.qdimacs -o small.qdimacs\n  depqbf --qdo small.qdimacs | qpipe restore small.qdimacs",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, from := cmd.Context(), append(args, "-")[1]
			if in.path = args[0]; in.path == "-" && from == "-" {
				return errors.New("only one of the formula and the answer can be standard input")
			}
			if certificate != "" {
				f, s, err := restoreCertificate(ctx, &in, from, certificate)
				if err != nil {
					return err
				}
				return out.write(ctx, answer.For(f, pipeline.Result{Verdict: s.Verdict}).Print)
			}
			f, err := in.read(ctx)
			if err != nil {
				return err
			}
			result, err := await.Value(ctx, func() (pipeline.Result, error) { return restoreAnswer(ctx, f, from) })
			if err != nil {
				return err
			}
			return out.write(ctx, answer.For(f, result).Print)
		},
	}
	in.addFlags(cmd)
	out.register(cmd)
	cmd.Flags().StringVar(&certificate, "certificate", "", "restore a strategy, and write it to `FILE` as AIGER")
	return cmd
}

func restoreCertificate(ctx context.Context, in *input, from, to string) (formula.Formula, *formula.Strategy, error) {
	f, s, err := in.readCertified(ctx, in.path, from)
	if err == nil {
		s, err = pipeline.RestoreStrategy(ctx, f, s)
	}
	if errors.Is(err, preprocess.ErrStrategyLost) {
		err = fmt.Errorf("%w (\"qpipe preprocess --without hoist,expand\" keeps it)", err)
	}
	if err != nil {
		return nil, nil, err
	}
	return f, s, writeCertificate(ctx, to, s)
}

func restoreAnswer(ctx context.Context, f formula.Formula, path string) (result pipeline.Result, err error) {
	file, name := os.Stdin, "<stdin>"
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return result, err
		}
		defer file.Close()
		name = path
	}
	if result.Verdict, result.Assignment, err = parse.Solution(file, name, f); err == nil {
		result.Move, err = pipeline.Restore(ctx, f, result.Verdict, result.Assignment)
	}
	return result, err
}
