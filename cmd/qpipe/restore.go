package main

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/internal/files"
)

func newRestoreCommand() *cobra.Command {
	var r command.Restore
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
			r.In.Path = args[0]
			return r.Run(cmd.Context(), append(args, files.Standard)[1])
		},
	}
	r.In.AddFlags(cmd)
	r.Out.Register(cmd)
	cli.RegisterJSON(cmd, &r.AsJSON)
	r.Certificate.RegisterForm(cmd)
	cmd.Flags().StringVar(&r.Certificate.Path, "certificate", "", "restore a strategy, and write it to `FILE` as AIGER")
	return cmd
}
