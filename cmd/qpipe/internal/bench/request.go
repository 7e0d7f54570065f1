package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/internal/files"
)

// Request is what the flags ask for. Run fills in the commands and files of its plan.
type Request struct {
	Plan
	Lines           []string
	Cactus, Scatter cli.Output
}

// Run times the commands on the formulas at paths, and writes the results.
func (r *Request) Run(ctx context.Context, paths []string) error {
	if err := r.complete(paths); err != nil {
		return err
	}
	line := cli.NewProgressLine()
	results, err := r.Plan.Run(ctx, func(done, total int) {
		const width = 30
		filled := width * done / total
		line.Show(fmt.Sprintf("[%s%s] %d of %d runs", strings.Repeat("#", filled), strings.Repeat(".", width-filled), done, total))
	})
	line.Erase()
	if err != nil {
		return err
	}
	for _, warning := range results.Warnings() {
		cli.Warn("%s", warning)
	}
	// A closed standard output ends the program quietly, so it must not hide a lost chart.
	tableErr := files.Write(ctx, files.Standard, results.WriteTable)
	return cmp.Or(r.Cactus.Write(ctx, files.SVG, results.WriteCactus), r.Scatter.Write(ctx, files.SVG, results.WriteScatter), tableErr)
}

func (r *Request) complete(paths []string) (err error) {
	for _, text := range r.Lines {
		r.Commands = append(r.Commands, ParseCommand(text))
	}
	if len(r.Commands) == 0 {
		self, err := os.Executable()
		if err != nil {
			return err
		}
		r.Commands = []Command{{Name: "qpipe solve", Line: Quote(self) + " solve {}"}}
	}
	if r.Scatter.Path != "" && len(r.Commands) < 2 {
		return errors.New("--scatter needs two commands")
	}
	cli.Output{Path: r.Journal}.WarnOfEnding(files.CSV)
	r.Files, err = FindFormulas(paths)
	return cmp.Or(err, files.Check(r.Files, r.Journal, r.Cactus.Path, r.Scatter.Path))
}
