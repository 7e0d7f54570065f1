package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

type joiner struct {
	out                output
	limits             limits.Limits
	qdo, wait, pending bool
}

func newJoinCommand() *cobra.Command {
	var j joiner
	cmd := &cobra.Command{
		Use:   "join DIR",
		Short: "Give the answer for a split formula",
		Long: `Give the answer for a split formula, from the results that are in DIR.

It prints and exits as "qpipe solve" does: 10 for true, 20 for false and 0 for
unknown. It needs only as many results as decide the formula. Until then, it
lists the jobs that are still needed on standard error.`,
		Example:           "  qpipe join --wait --qdo work\n  qpipe join --pending work | parallel",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeDirectory,
		RunE:              func(cmd *cobra.Command, args []string) error { return j.run(cmd.Context(), args[0]) },
	}
	j.out.register(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&j.qdo, "qdo", false, "print a winning value for each outermost variable, if their player wins")
	flags.BoolVar(&j.wait, "wait", false, "wait for a verdict, or until each job that is needed has given up")
	flags.Var(&j.limits.Timeout, "timeout", "stop waiting after this wall time, as in 30 (seconds) or 2h")
	flags.BoolVar(&j.pending, "pending", false, "print only the jobs that are still needed, as in jobs.txt, and exit 0")
	cmd.MarkFlagsMutuallyExclusive("pending", "qdo")
	return cmd
}

func (j *joiner) run(ctx context.Context, dir string) error {
	if j.limits.Timeout > 0 && !j.wait {
		return errors.New("--timeout needs --wait")
	}
	inputs, _ := filepath.Glob(filepath.Join(dir, "*", "*"))
	if err := files.Check(append(inputs, filepath.Join(dir, "manifest.json"), filepath.Join(dir, "piped.txt")), j.out.path); err != nil {
		return err
	}
	d, err := cluster.Open(dir)
	if err != nil {
		return err
	}
	if j.wait {
		waiting, release := j.limits.Impose(ctx)
		defer release()
		if err := d.Wait(waiting); err != nil {
			return err
		}
	}
	a, err := d.Join(ctx, cluster.JoinOptions{VerdictOnly: !j.qdo})
	if err != nil {
		return err
	}
	ctx, release := limits.Linger(ctx)
	defer release()
	if j.pending {
		return j.out.write(ctx, files.Text, func(w io.Writer) error { return printJobs(w, a.Pending) })
	}
	if len(a.Pending) > 0 {
		progress.Inform("%d of %d parts are still needed (%s); these lines run them:", len(a.Pending), d.Parts(), countLacks(a.Pending))
		_ = printJobs(os.Stderr, a.Pending)
	}
	err = j.out.write(ctx, files.Text, answer.Answer{Result: pipeline.Result{Verdict: a.Verdict, Move: a.Move}, Variables: a.Variables, Size: a.Size}.Print)
	return cmp.Or[error](err, answer.ExitFor(a.Verdict))
}

func printJobs(w io.Writer, jobs []cluster.Job) error {
	for _, job := range jobs {
		if _, err := fmt.Fprintln(w, job.Line); err != nil {
			return err
		}
	}
	return nil
}

func countLacks(jobs []cluster.Job) string {
	counts := map[cluster.Lack]int{}
	for _, job := range jobs {
		counts[job.Lack]++
	}
	var phrases []string
	for _, lack := range slices.Sorted(maps.Keys(counts)) {
		phrases = append(phrases, fmt.Sprint(counts[lack], " ", lack))
	}
	return strings.Join(phrases, ", ")
}
