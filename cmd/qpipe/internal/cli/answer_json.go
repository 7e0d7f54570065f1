package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

// answerVersion rises when a field of solve's JSON goes or changes its meaning.
const answerVersion = 1

// ErrPending is [Answer.Stopped] for a verdict that others have yet to find.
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

// PrintJSON writes one line. The tally is nil unless the moves were enumerated.
func (a Answer) PrintJSON(w io.Writer, tally *pipeline.Tally) error {
	d := a.document()
	if tally != nil {
		d.countDocument = &countDocument{tally.Moves, tally.IsComplete}
	}
	return json.NewEncoder(w).Encode(d)
}

// PrintBestJSON writes the last line of an optimization.
func (a Answer) PrintBestJSON(w io.Writer, best pipeline.Best) error {
	d := a.document()
	d.bestDocument = &bestDocument{best.Value, best.Bound, best.IsOptimal()}
	return json.NewEncoder(w).Encode(d)
}

func (a Answer) document() answerDocument {
	d := answerDocument{
		Version:    answerVersion,
		Verdict:    a.Verdict.String(),
		Statistics: statistics{float64(a.Elapsed.Microseconds()) / 1e6, []routeStatistics{}, map[string]int{}},
	}
	if len(a.Move) > 0 {
		d.Assignment = a.Move
	}
	if a.Verdict == formula.Unknown {
		// Without a cause, the last route has dropped out.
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
	return d
}

// PrintMoveJSON writes each earlier line of an enumeration, or with a value, of an optimization.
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
