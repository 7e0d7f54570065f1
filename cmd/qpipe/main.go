// Qpipe simplifies, analyses and solves quantified Boolean formulas.
//
//	qpipe in.qdimacs | qpipe solve
//
// Run "qpipe help" for the commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/parse"
)

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	root := newRootCommand()
	root.SetArgs(withDialectFirst(os.Args[0], os.Args[1:]))
	err := profiled(func() error { return root.ExecuteContext(ctx) })
	var code answer.Exit
	switch {
	case err == nil, errors.Is(err, syscall.EPIPE):
		return 0
	case errors.As(err, &code):
		return int(code)
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	}
	fmt.Fprintf(os.Stderr, "qpipe: %v%s\n", err, hintFor(err))
	return 1
}

// hintFor names the flag that gets past an error.
func hintFor(err error) string {
	switch {
	case errors.Is(err, parse.ErrCut):
		return " (--lenient accepts it)"
	case errors.Is(err, parse.ErrTooLarge):
		return " (--max-input raises it)"
	case errors.Is(err, circuit.ErrGrowth):
		return " (--max-growth raises it)"
	}
	return ""
}
