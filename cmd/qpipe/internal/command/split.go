package command

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
)

// Split is what the flags of split ask for.
type Split struct {
	In cli.Input
	// Limits bound each job, and OwnLimits the splitting.
	Limits, OwnLimits cli.Limits
	Options           cluster.Options
	Budget            cli.Seconds
	Dir               string
}

// Run splits the formula.
func (s *Split) Run(ctx context.Context) (err error) {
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
	s.Options.Budget = time.Duration(s.Budget)
	return s.OwnLimits.Run(ctx, s.split)
}

func (s *Split) split(ctx context.Context) error {
	f, err := s.In.Read(ctx)
	if err != nil {
		return err
	}
	d, err := cluster.Split(ctx, f, s.Dir, s.Options)
	switch {
	case err != nil:
	case d.Parts() == 0:
		cli.Inform("look-ahead has decided the formula: there are no jobs, and join has the answer")
	case d.Parts() < s.Options.Parts:
		cli.Inform("look-ahead has settled all but %d of the parts", d.Parts())
	}
	return err
}
