package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/instance/features"
)

func newStatsCommand() *cobra.Command {
	var in input
	var out output
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "stats [FILE]",
		Short: "Print a formula's sizes, blocks and static features",
	}
	in.register(cmd, func(ctx context.Context) error {
		if err := files.Check([]string{in.path}, out.path); err != nil {
			return err
		}
		f, err := in.readPrenex(ctx)
		if err != nil {
			return err
		}
		return out.write(ctx, map[bool]files.Format{false: files.Text, true: files.JSON}[asJSON], func(w io.Writer) error {
			if asJSON {
				encoder := json.NewEncoder(w)
				encoder.SetIndent("", "  ")
				return encoder.Encode(features.Of(f))
			}
			return printStats(w, features.Of(f))
		})
	})
	out.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func printStats(w io.Writer, r features.Report) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "format\t%s\nvariables\t%d\nclauses\t%d\ngates\t%d\nliterals\t%d\nblocks\t",
		r.Format, r.Variables, r.Clauses, r.Gates, r.Literals)
	separator := ""
	for _, block := range r.Blocks {
		fmt.Fprintf(table, "%s%s:%d", separator, block.Quantifier, block.Size)
		separator = " "
	}
	fmt.Fprintln(table)
	// The features go by the same names as in JSON.
	for field, value := range reflect.ValueOf(r.Features).Fields() {
		if value.CanInt() {
			fmt.Fprintf(table, "%s\t%d\n", field.Tag.Get("json"), value.Int())
		} else {
			fmt.Fprintf(table, "%s\t%.3f\n", field.Tag.Get("json"), value.Float())
		}
	}
	return table.Flush()
}
