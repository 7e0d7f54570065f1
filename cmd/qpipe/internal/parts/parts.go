// Package parts is the work of "qpipe split", "qpipe job" and "qpipe join".
package parts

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
	"strconv"
	"strings"
	"time"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/inout"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

// Splitter is what the flags of split ask for.
type Splitter struct {
	In      inout.Input
	Limits  limits.Limits
	Options cluster.Options
	Dir     string
}

// Run splits the formula.
func (s *Splitter) Run(ctx context.Context) (err error) {
	switch {
	case s.Options.Parts < 1:
		return errors.New("--parts must be given, and at least 1")
	case s.Dir == "":
		return errors.New("--dir must name a new or empty directory")
	case s.Options.Threads < 1:
		return errors.New("--threads must be at least 1")
	}
	if s.Options.Program == "" {
		s.Options.Program, err = os.Executable()
	} else if filepath.Base(s.Options.Program) != s.Options.Program {
		s.Options.Program, err = filepath.Abs(s.Options.Program)
	}
	if err != nil {
		return err
	}
	s.Options.Prenex, s.Options.Timeout, s.Options.Memory = s.In.Prenex, time.Duration(s.Limits.Timeout), int64(s.Limits.Memory)
	f, err := s.In.Read(ctx)
	if err != nil {
		return err
	}
	d, err := cluster.Split(ctx, f, s.Dir, s.Options)
	switch {
	case err != nil:
	case d.Parts() == 0:
		progress.Inform("look-ahead has decided the formula: there are no jobs, and join has the answer")
	case d.Parts() < s.Options.Parts:
		progress.Inform("look-ahead has settled all but %d of the parts", d.Parts())
	}
	return err
}

// Worker is what the flags of job ask for.
type Worker struct {
	Limits  limits.Limits
	Threads int
	Verbose bool
}

// Run solves one part.
func (w *Worker) Run(ctx context.Context, dir, number string) error {
	part, err := strconv.Atoi(number)
	if err != nil {
		return fmt.Errorf("%q is not the number of a part", number)
	}
	if w.Threads < 1 {
		return errors.New("--threads must be at least 1")
	}
	ctx, release := w.Limits.Impose(ctx)
	defer release()
	d, err := cluster.Open(dir)
	if err != nil {
		return err
	}
	outcome, err := d.Run(ctx, part, pipeline.Options{Threads: w.Threads, Memory: int64(w.Limits.Memory) / 2})
	switch {
	case err != nil:
	case outcome == cluster.Stopped:
		// The routes can also run out of memory one by one.
		progress.Inform("part %d: %s: %v", part, outcome, cmp.Or(context.Cause(ctx), limits.ErrMemory))
	case w.Verbose:
		progress.Inform("part %d: %s", part, outcome)
	}
	return err
}

// Joiner is what the flags of join ask for.
type Joiner struct {
	Out                      inout.Output
	Limits                   limits.Limits
	WantsMove, Wait, Pending bool
}

// Run prints the answer, or the jobs that it still needs.
func (j *Joiner) Run(ctx context.Context, dir string) error {
	if j.Limits.Timeout > 0 && !j.Wait {
		return errors.New("--timeout needs --wait")
	}
	inputs, _ := filepath.Glob(filepath.Join(dir, "*", "*"))
	if err := files.Check(append(inputs, filepath.Join(dir, "manifest.json"), filepath.Join(dir, "piped.txt")), j.Out.Path); err != nil {
		return err
	}
	d, err := cluster.Open(dir)
	if err != nil {
		return err
	}
	if j.Wait {
		waiting, release := j.Limits.Impose(ctx)
		defer release()
		if err := d.Wait(waiting); err != nil {
			return err
		}
	}
	a, err := d.Join(ctx, cluster.JoinOptions{VerdictOnly: !j.WantsMove})
	if err != nil {
		return err
	}
	ctx, release := limits.Linger(ctx)
	defer release()
	if j.Pending {
		return j.Out.Write(ctx, files.Text, func(w io.Writer) error { return printJobs(w, a.Pending) })
	}
	if len(a.Pending) > 0 {
		progress.Inform("%d of %d parts are still needed (%s); these lines run them:", len(a.Pending), d.Parts(), countLacks(a.Pending))
		_ = printJobs(os.Stderr, a.Pending)
	}
	err = j.Out.Write(ctx, files.Text, answer.Answer{Result: pipeline.Result{Verdict: a.Verdict, Move: a.Move}, Variables: a.Variables, Size: a.Size}.Print)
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
