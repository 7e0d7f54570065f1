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
	"strings"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/inout"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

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
	var inputs []string
	for _, pattern := range []string{"manifest.json", "piped.txt", "parts/*", "results/*"} {
		found, _ := filepath.Glob(filepath.Join(dir, pattern))
		inputs = append(inputs, found...)
	}
	if err := files.Check(inputs, j.Out.Path); err != nil {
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
	printJobs := func(w io.Writer) (err error) {
		for i := 0; i < len(a.Pending) && err == nil; i++ {
			_, err = fmt.Fprintln(w, a.Pending[i].Line)
		}
		return err
	}
	if j.Pending {
		return j.Out.Write(ctx, files.Text, printJobs)
	}
	if len(a.Pending) > 0 {
		progress.Inform("%d of %d parts are still needed (%s); these lines run them:", len(a.Pending), d.Parts(), countLacks(a.Pending))
		_ = printJobs(os.Stderr)
	}
	err = j.Out.Write(ctx, files.Text, answer.Answer{Result: pipeline.Result{Verdict: a.Verdict, Move: a.Move}, Variables: a.Variables, Size: a.Size}.Print)
	return cmp.Or[error](err, answer.ExitFor(a.Verdict))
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
