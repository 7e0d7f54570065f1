package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
)

func newPlayCommand() *cobra.Command {
	var in cli.Input
	cmd := &cobra.Command{
		Use:   "play FORMULA CERTIFICATE",
		Short: "Play against a strategy, block by block",
		Long: `Play against a strategy, block by block.

Your moves come from standard input: a literal for each variable of your block,
such as "3 -4", on one line or several. A V before them and a 0 after them are
optional. Each answer is one V line, and the last line says who won. The exit
code is 0 if the strategy did, and 2 if a limit or a signal has ended the game.`,
		Example: "  qpipe solve --certificate game.aag game.qdimacs\n  echo 3 -4 | qpipe play game.qdimacs game.aag",
	}
	in.RegisterWith(cmd, "certificate", func(ctx context.Context, certificate string) error { return command.Play(ctx, &in, certificate) })
	return cmd
}
