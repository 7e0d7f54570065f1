package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/internal/base/process"
)

// The causes with which a context ends.
var (
	ErrTimeout = errors.New("the time limit is reached")
	ErrMemory  = errors.New("the memory limit is reached")
)

// Limits are the values of --timeout and --memory.
type Limits struct {
	Timeout Seconds
	Memory  Bytes
}

// EnforceLimits adds the flags to cmd and to its subcommands, and runs each through
// [Limits.Run]. It skips a command that has --timeout already, since that one prints a
// result at a limit, and so calls [Limits.Impose] itself.
func EnforceLimits(cmd *cobra.Command) {
	for _, below := range cmd.Commands() {
		EnforceLimits(below)
	}
	if cmd.Hidden || cmd.Flags().Lookup("timeout") != nil {
		return
	}
	var l Limits
	l.Register(cmd)
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return l.Run(cmd.Context(), func(ctx context.Context) error {
			cmd.SetContext(ctx)
			return run(cmd, args)
		})
	}
}

// Register adds the flags.
func (l *Limits) Register(cmd *cobra.Command) {
	cmd.Flags().Var(&l.Timeout, "timeout", "give up after this wall time, as in 30 (seconds), 500ms or 2h")
	cmd.Flags().Var(&l.Memory, "memory", "give up above this much memory, as in 512 (MiB), 64M or 4G (default: most of what the system allows)")
}

// Stopped is the error of work that a limit or a signal has ended.
type Stopped struct{ Cause error }

func (s Stopped) Error() string { return s.Cause.Error() }
func (s Stopped) Unwrap() error { return s.Cause }

// Run returns soon after a limit or a signal, even if work does not. The error is then
// [Stopped], and the program must exit.
func (l *Limits) Run(ctx context.Context, work func(context.Context) error) error {
	ctx, release := l.Impose(ctx)
	defer release()
	return asStopped(ctx, process.Leave(ctx, ErrMemory, work))
}

// RunAndLinger is [Limits.Run] for work that still has a result to write at a limit. Its
// search ends somewhat before the time limit, and its writing a moment after any limit.
func (l *Limits) RunAndLinger(ctx context.Context, work func(writing, search context.Context) error) error {
	limited, release := l.Impose(ctx)
	defer release()
	writing, release := Linger(limited)
	defer release()
	search := limited
	if l.Timeout > 0 {
		search, release = context.WithTimeoutCause(limited, time.Duration(float64(l.Timeout)**searchTimeShare), ErrTimeout)
		defer release()
	}
	return asStopped(limited, process.Leave(writing, nil, func(ctx context.Context) error { return work(ctx, search) }))
}

// SearchMemory returns the bytes that the searches may use, or 0 without --memory. The
// rest is for the forms of the formula, and for what the estimates miss.
func (l *Limits) SearchMemory() int64 { return int64(float64(l.Memory) * *searchMemoryShare) }

// asStopped blames the limit or the signal for any error that comes after it.
func asStopped(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return Stopped{context.Cause(ctx)}
	}
	return err
}

// Impose returns a context that ends when a limit is reached.
func (l *Limits) Impose(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	if l.Timeout > 0 {
		time.AfterFunc(time.Duration(l.Timeout), func() { cancel(ErrTimeout) })
	}
	process.PaceCollector()
	go watchMemory(ctx, int64(l.Memory), cancel)
	return ctx, func() { cancel(nil) }
}
