package main

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
)

func newJoinCommand() *cobra.Command {
	var j command.Join
	cmd := &cobra.Command{
		Use:   "join DIR",
		Short: "Give the answer for a split formula",
		Long: `Give the answer for a split formula, from the results that are in DIR.

It prints and exits as "qpipe solve" does: 10 for true, 20 for false and 0 for
unknown. It needs only as many results as decide the formula. Until then, it
lists the jobs that are still needed on standard error.`,
		Example:           "  qpipe join --wait --qdo work\n  qpipe join --pending work | parallel\n  qpipe join --tree dot work | dot -Tsvg > tree.svg",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeDirectory,
		RunE:              func(cmd *cobra.Command, args []string) error { return j.Run(cmd.Context(), args[0]) },
	}
	j.Out.Register(cmd)
	j.Limits.Register(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&j.WantsMove, "qdo", false, "print a winning value for each outermost variable, if their player wins")
	flags.BoolVar(&j.Wait, "wait", false, "wait for a verdict, or until each job that is needed has given up")
	flags.BoolVar(&j.Pending, "pending", false, "print only the jobs that are still needed, as in jobs.txt, and exit 0")
	flags.StringVar(&j.Certificate.Path, "certificate", "", "fold the parts' strategies into one, and write that to `FILE` as solve does")
	j.Certificate.RegisterForm(cmd)
	cli.RegisterJSON(cmd, &j.AsJSON)
	cli.AddChoice(cmd, &j.Tree, "tree", "print only the tree, with each job's state and time, and exit 0", command.TreeText, command.TreeDot)
	cmd.MarkFlagsMutuallyExclusive("pending", "tree", "qdo")
	cmd.MarkFlagsMutuallyExclusive("pending", "tree", "certificate")
	cmd.MarkFlagsMutuallyExclusive("pending", "tree", "json")
	return cmd
}
