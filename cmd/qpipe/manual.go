package main

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
)

// newManualCommand is hidden, as only the release build needs it.
func newManualCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "manual DIR",
		Short:  "Write a man page for each command into DIR",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return command.WriteManual(cmd.Context(), args[0], cmd.Root())
		},
	}
}
