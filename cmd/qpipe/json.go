package main

import (
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/solve"
)

// answerVersion rises when a field of solve's JSON goes or changes its meaning.
const answerVersion = 1

// answerDocument is what solve --json prints. docs/solving.md specifies it.
type answerDocument struct {
	Version    int        `json:"version"`
	Verdict    string     `json:"verdict"`
	Stopped    string     `json:"stopped,omitempty"`
	Assignment assignment `json:"assignment"`
	Route      *string    `json:"route"`
	Statistics statistics `json:"statistics"`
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

func (a answer) document() answerDocument {
	d := answerDocument{
		Version:    answerVersion,
		Verdict:    a.Verdict.String(),
		Assignment: a.Move,
		Statistics: statistics{float64(a.elapsed.Microseconds()) / 1e6, []routeStatistics{}, map[string]int{}},
	}
	if a.Verdict == formula.Unknown {
		d.Stopped = nameOfStop(a.stopped)
	} else {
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

func nameOfStop(cause error) string {
	switch {
	case errors.Is(cause, errTimeout):
		return "timeout"
	// Without a cause, the last route has dropped out.
	case errors.Is(cause, errMemory), cause == nil:
		return "memory"
	}
	return "signal"
}

// assignment is a list of spelled literals. In JSON it is an object from names
// to values, in the same order, or null if it is empty.
type assignment []string

func (a assignment) MarshalJSON() ([]byte, error) {
	if len(a) == 0 {
		return []byte("null"), nil
	}
	text := []byte{'{'}
	for _, l := range a {
		name, negated := strings.CutPrefix(l, "-")
		key, err := json.Marshal(name)
		if err != nil {
			return nil, err
		}
		text = append(append(text, key...), ':')
		text = append(strconv.AppendBool(text, !negated), ',')
	}
	text[len(text)-1] = '}'
	return text, nil
}

func printJSON[T any](w io.Writer, document T) error { return json.NewEncoder(w).Encode(document) }
