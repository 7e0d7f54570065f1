package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/preprocess"
)

func newRestoreCommand() *cobra.Command {
	var in input
	var out output
	var restored certificate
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
			ctx, from := cmd.Context(), append(args, files.Standard)[1]
			in.path = args[0]
			// Like a stage, it may rewrite the answer or the strategy in place.
			if err := cmp.Or(files.Check([]string{in.path, from}), files.Check(args[:1], out.path), restored.checkBeside(in.path, from, out.path)); err != nil {
				return err
			}
			restore := restoreAnswer
			if restored.path != "" || restored.numbered {
				restore = restored.restore
			}
			a, err := restore(ctx, &in, from)
			if err != nil {
				return err
			}
			return out.write(ctx, files.Text, a.Print)
		},
	}
	in.addFlags(cmd)
	out.register(cmd)
	restored.registerForm(cmd)
	cmd.Flags().StringVar(&restored.path, "certificate", "", "restore a strategy, and write it to `FILE` as AIGER")
	return cmd
}

// checkBeside lets the strategy share standard output with the verdict.
func (c *certificate) checkBeside(formulaPath, from, out string) error {
	if c.path == "" || c.path == files.Standard && out == files.Standard {
		return nil
	}
	return cmp.Or(files.Check([]string{formulaPath}, c.path, out), files.Check([]string{from}, out))
}

func (c *certificate) restore(ctx context.Context, in *input, from string) (none answer.Answer, _ error) {
	if err := c.check(nil); err != nil {
		return none, err
	}
	f, s, err := in.readCertified(ctx, in.path, from)
	if err == nil {
		s, err = pipeline.RestoreStrategy(ctx, f, s)
	}
	if errors.Is(err, preprocess.ErrStrategyLost) {
		err = fmt.Errorf("%w (\"qpipe preprocess --without hoist,expand\" keeps it)", err)
	}
	if err != nil {
		return none, err
	}
	return answer.For(f, pipeline.Result{Verdict: s.Verdict}), c.writeStrategy(ctx, s)
}

func restoreAnswer(ctx context.Context, in *input, path string) (answer.Answer, error) {
	f, err := in.read(ctx)
	if err != nil {
		return answer.Answer{}, err
	}
	result, err := readBeside(ctx, in, path, func(ctx context.Context, r io.Reader, options parse.Options) (result pipeline.Result, err error) {
		if result.Verdict, result.Assignment, err = parse.Solution(r, options.Name, f); err == nil {
			result.Move, err = pipeline.Restore(ctx, f, result.Verdict, result.Assignment)
		}
		return result, err
	})
	return answer.For(f, result), err
}
