package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// SearchCounts lists the statistics of a search that are not zero.
func SearchCounts(stats solve.Stats) string {
	counts := []string{fmt.Sprint(stats.Steps, " steps")}
	for _, count := range []struct {
		n    int64
		unit string
	}{
		{stats.Decisions, "decisions"}, {stats.Propagations, "propagations"}, {stats.Restarts, "restarts"},
		{stats.Clauses, "clauses"}, {stats.Terms, "terms"}, {stats.Dependencies, "dependencies"},
		{stats.Refinements, "refinements"}, {stats.Expansions, "expansions"},
	} {
		if count.n > 0 {
			counts = append(counts, fmt.Sprint(count.n, " ", count.unit))
		}
	}
	return strings.Join(counts, ", ")
}

// RouteStatus returns the progress line for a route.
func RouteStatus(r pipeline.Report) string {
	text := r.Route
	if r.Threads > 1 {
		text += fmt.Sprintf(" on %d threads", r.Threads)
	}
	if r.Stats.Decided > 0 {
		text += fmt.Sprintf(", %d%% of the tree decided", int(100*r.Stats.Decided))
	}
	return text + ": " + SearchCounts(r.Stats)
}

// Report prints the lines of -v.
func (a Answer) Report() {
	for _, what := range a.LeftOut {
		Report("left out, as it cannot be certified: %s", what)
	}
	ReportPasses(a.Passes)
	for _, r := range a.Routes {
		counts := SearchCounts(r.Stats)
		if r.Threads > 1 {
			counts += fmt.Sprintf(", %d threads", r.Threads)
		}
		Report("ran %s: %s", r.Route, counts)
		if r.OutOfMemory {
			Report("dropped %s: %s", r.Route, limitOf(r))
		}
	}
	if a.Verdict != formula.Unknown {
		Report("route: %s", a.Winner.Route)
		Report("chosen because: %s", a.Winner.Why)
	} else if a.Stopped != nil {
		Report("stopped: %v", a.Stopped)
	}
	Report("seconds: %.3f", a.Elapsed.Seconds())
}

// WarnOfDropouts says why the verdict is unknown, if no limit of the whole run and no signal has struck.
func (a Answer) WarnOfDropouts() {
	if a.Verdict != formula.Unknown || a.Stopped != nil {
		return
	}
	for _, r := range a.Routes {
		if r.OutOfMemory {
			Warn("%s has dropped out: %s", r.Route, limitOf(r))
		}
	}
}

func limitOf(r pipeline.Report) string { return cmp.Or(r.Limit, ErrMemory.Error()) }

// ReportPasses prints how much each pass has changed.
func ReportPasses(counts []preprocess.Count) {
	for _, count := range counts {
		Report("pass %s: %d", count.Pass, count.Changes)
	}
}
