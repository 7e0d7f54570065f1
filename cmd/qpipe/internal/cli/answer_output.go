package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/internal/files"
)

// RegisterJSON adds --json, which each command that prints an answer has.
func RegisterJSON(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print verdict, assignment, route and statistics as a line of JSON")
}

// Write writes the answer as text or as JSON.
func (a Answer) Write(ctx context.Context, out Output, asJSON bool) error {
	if asJSON {
		return out.Write(ctx, files.JSON, func(w io.Writer) error { return a.PrintJSON(w, nil) })
	}
	return out.Write(ctx, files.Text, a.Print)
}
