package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

// Join is what the flags of join ask for.
type Join struct {
	Out                              cli.Output
	Certificate                      cli.Certificate
	Tree                             TreeFormat
	Limits                           cli.Limits
	WantsMove, Wait, Pending, AsJSON bool
}

// Run prints the answer, or the jobs that it still needs, or the tree.
func (j *Join) Run(ctx context.Context, dir string) error {
	j.WantsMove = j.WantsMove || j.AsJSON
	ctx, release := j.Limits.Impose(ctx)
	defer release()
	d, err := j.open(ctx, dir)
	if err == nil && j.Wait {
		line := cli.NewProgressLine()
		err = d.Watch(ctx, func(root *cluster.Node) { line.Show(treeSummary(root)) })
		line.Erase()
	}
	var a cluster.Answer
	if err == nil && j.Tree == "" {
		a, err = j.join(ctx, d)
	}
	if err != nil {
		return err
	}
	writing, release := cli.Linger(ctx)
	defer release()
	if j.Tree != "" {
		root, err := d.Tree()
		if err != nil {
			return err
		}
		return j.Out.WriteText(writing, j.Tree.draw(root))
	}
	if j.Pending {
		return j.Out.WriteText(writing, jobLines(d, a))
	}
	if len(a.Pending) > 0 {
		cli.Inform("%d of %d parts are still needed (%s); these lines run them:", len(a.Pending), max(d.Parts(), len(a.Pending)), countLacks(a.Pending))
		fmt.Fprint(os.Stderr, jobLines(d, a))
	}
	if a.Strategy != nil {
		if err := j.Certificate.WriteStrategy(writing, a.Strategy); err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
	}
	found := cli.Answer{Result: pipeline.Result{Verdict: a.Verdict, Move: a.Move}, Variables: a.Variables, Size: a.Size}
	found.Stopped = cmp.Or(context.Cause(ctx), cli.ErrPending)
	err = found.Write(writing, j.Out, j.AsJSON)
	return cmp.Or[error](err, cli.ExitFor(a.Verdict))
}

// join withholds the verdict if a limit keeps its move or strategy from being found.
func (j *Join) join(ctx context.Context, d *cluster.Directory) (cluster.Answer, error) {
	bare, err := d.Join(ctx, cluster.JoinOptions{VerdictOnly: true})
	if err != nil || bare.Verdict == formula.Unknown || !j.WantsMove && j.Certificate.Path == "" {
		return bare, err
	}
	a, err := process.Await(ctx, func() (cluster.Answer, error) { return d.Join(ctx, j.options()) })
	if err == nil || ctx.Err() == nil {
		return a, err
	}
	cli.Inform("the results decide the formula, but the move or the strategy is not ready: %v", context.Cause(ctx))
	return cluster.Answer{Variables: bare.Variables, Size: bare.Size}, nil
}

// open opens the directory, and refuses the mistakes that would otherwise show only after a long wait.
func (j *Join) open(ctx context.Context, dir string) (*cluster.Directory, error) {
	if j.Certificate.Path == files.Standard {
		return nil, errors.New("standard output is for the verdict: give the certificate a file")
	}
	var inputs []string
	for _, pattern := range []string{"manifest.json", "piped.txt", "whole.txt", "parts/*", "results/*", "splits/*", "strategies/*"} {
		found, _ := fs.Glob(os.DirFS(dir), pattern)
		for _, name := range found {
			inputs = append(inputs, filepath.Join(dir, name))
		}
	}
	if err := files.Check(inputs, j.Out.Path, j.Certificate.Path); err != nil {
		return nil, err
	}
	d, err := cluster.Open(dir)
	if err != nil {
		return nil, err
	}
	var f formula.Formula
	if j.Certificate.Path != "" {
		f, err = process.Await(ctx, func() (formula.Formula, error) { return d.Formula(ctx) })
	}
	// After a limit there is still an answer to give.
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	return d, j.Certificate.Check(f)
}

func (j *Join) options() cluster.JoinOptions {
	options := cluster.JoinOptions{VerdictOnly: !j.WantsMove}
	var once sync.Once
	inform := func(name string) {
		once.Do(func() {
			cli.Inform("solving part %s again, and any other that has left no strategy; split --strategies avoids that", name)
		})
	}
	if j.Certificate.Path != "" {
		options.Strategy = &cluster.StrategyOptions{Solve: pipeline.Options{Threads: runtime.GOMAXPROCS(0), Memory: j.Limits.SearchMemory()}, SolvesAgain: inform}
	}
	return options
}

// jobLines lists the jobs that are still needed. The one on the whole formula comes first,
// unless it is running.
func jobLines(d *cluster.Directory, a cluster.Answer) string {
	var text strings.Builder
	if root, err := d.Tree(); err == nil && len(a.Pending) > 0 && d.WholeLine() != "" && root.State != cluster.Running {
		fmt.Fprintln(&text, d.WholeLine())
	}
	for _, job := range a.Pending {
		fmt.Fprintln(&text, job.Line)
	}
	return text.String()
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
