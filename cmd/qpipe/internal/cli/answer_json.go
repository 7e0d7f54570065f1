package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/solve"
)

// answerVersion rises when a field of solve's JSON goes or changes its meaning.
const answerVersion = 1

// ErrPending is [Answer.Stopped] while the jobs of a split formula have not found the verdict.
var ErrPending = errors.New("the verdict is pending")

// answerDocument is what solve --json prints. docs/solving.md specifies it.
type answerDocument struct {
	Version    int        `json:"version"`
	Verdict    string     `json:"verdict"`
	Stopped    string     `json:"stopped,omitempty"`
	Assignment assignment `json:"assignment"`
	*countDocument
	*bestDocument
	Route      *string    `json:"route"`
	Statistics statistics `json:"statistics"`
}

// countDocument is what an enumeration adds to its last line.
type countDocument struct {
	Count    *big.Int `json:"count"`
	Complete bool     `json:"complete"`
}

// bestDocument is what an optimization adds to its last line.
type bestDocument struct {
	Value   *big.Int `json:"value"`
	Bound   *big.Int `json:"bound"`
	Optimal bool     `json:"optimal"`
}

type moveDocument struct {
	Version    int        `json:"version"`
	Assignment assignment `json:"assignment"`
	Value      *big.Int   `json:"value,omitempty"`
}

type statistics struct {
	Seconds float64           `json:"seconds"`
	Routes  []routeStatistics `json:"routes"`
	Passes  map[string]int    `json:"passes"`
}

type routeStatistics struct {
	Route       string `json:"route"`
	OutOfMemory bool   `json:"out_of_memory"`
	solve.Stats
}

// PrintJSON writes one line.
func (a Answer) PrintJSON(w io.Writer) error {
	d := answerDocument{
		Version:    answerVersion,
		Verdict:    a.Verdict.String(),
		Statistics: statistics{float64(a.Elapsed.Microseconds()) / 1e6, []routeStatistics{}, map[string]int{}},
	}
	if len(a.Move) > 0 {
		d.Assignment = a.Move
	}
	if a.Verdict == formula.Unknown {
		// If nothing has stopped the run, its last route has run out of memory.
		names := map[error]string{ErrTimeout: "timeout", ErrMemory: "memory", ErrPending: "pending", nil: "memory"}
		d.Stopped = cmp.Or(names[a.Stopped], "signal")
	} else if a.Winner.Route != "" {
		d.Route = &a.Winner.Route
	}
	for _, r := range a.Routes {
		d.Statistics.Routes = append(d.Statistics.Routes, routeStatistics{r.Route, r.OutOfMemory, r.Stats})
	}
	for _, count := range a.Passes {
		d.Statistics.Passes[count.Pass] += count.Changes
	}
	if a.Tally != nil {
		d.countDocument = &countDocument{a.Tally.Moves, a.Tally.IsComplete}
	}
	if a.Best != nil {
		d.bestDocument = &bestDocument{a.Best.Value, a.Best.Bound, a.Best.IsOptimal()}
	}
	return json.NewEncoder(w).Encode(d)
}

// PrintMoveJSON writes a line for one move of an enumeration or, with a value, of an optimization.
func PrintMoveJSON(w io.Writer, move []string, value *big.Int) error {
	return json.NewEncoder(w).Encode(moveDocument{answerVersion, move, value})
}

// assignment is a list of spelled literals. In JSON it is an object from names
// to values, in the same order.
type assignment []string

func (a assignment) MarshalJSON() ([]byte, error) {
	if a == nil {
		return []byte("null"), nil
	}
	text := []byte{'{'}
	for i, l := range a {
		if i > 0 {
			text = append(text, ',')
		}
		name, negated := strings.CutPrefix(l, "-")
		key, err := json.Marshal(naming.Escape(name))
		if err != nil {
			return nil, err
		}
		text = strconv.AppendBool(append(append(text, key...), ':'), !negated)
	}
	return append(text, '}'), nil
}

// RegisterJSON adds --json, which each command that prints an answer has.
func RegisterJSON(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print verdict, assignment, route and statistics as a line of JSON")
}
