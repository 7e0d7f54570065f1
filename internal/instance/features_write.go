package instance

import (
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"text/tabwriter"
)

// WriteText writes a line for each number.
func (r Features) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "format\t%s\nvariables\t%d\nclauses\t%d\ngates\t%d\nliterals\t%d\nblocks\t",
		r.Format, r.Variables, r.Clauses, r.Gates, r.Literals)
	separator := ""
	for _, block := range r.Blocks {
		fmt.Fprintf(table, "%s%s:%d", separator, block.Quantifier, block.Size)
		separator = " "
	}
	fmt.Fprintln(table)
	if r.DependencySets > 0 {
		fmt.Fprintf(table, "dependency_sets\t%d\n", r.DependencySets)
	}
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

// WriteJSON writes one object.
func (r Features) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
