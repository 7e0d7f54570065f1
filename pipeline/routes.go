package pipeline

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/solve"
)

// route is a form of the formula with an engine.
type route struct {
	form formID
	mode solve.Options
	// share is the route's weight in the schedule. It starts once the others
	// have had delay steps for each of their shares.
	share, delay int64
	why          string
}

// Simplification may take a second or two, so the other routes get a short probe
// first. Those that rarely win wait much longer.
const (
	afterProbes = 10_000_000
	late        = 100_000_000
)

var (
	abstraction = solve.Options{Engine: solve.Abstraction}
	expansion   = solve.Options{Engine: solve.Expansion}
	ordered     = solve.Options{Engine: solve.QCDCL, Dependencies: solve.Trivial}
	blocking    = solve.Options{Engine: solve.QCDCL, Dependencies: solve.Standard, QBCE: solve.QBCEDynamic}
	learning    = solve.Options{Engine: solve.QCDCL, Dependencies: solve.Learn}
)

// allRoutes is the whole rule of selection. It reads two features, the format
// and the number of blocks, and leaves the rest to the schedule.
func allRoutes(f *forms) []route {
	var deep int64
	favours := fmt.Sprintf("a prefix of %d blocks favours expansion, and search gets half its share", f.blocks)
	if f.blocks > 3 {
		deep, favours = 1, fmt.Sprintf("a prefix of %d blocks favours search, and expansion gets half its share", f.blocks)
	}
	const (
		noQuickAnswer = "no probe had an answer, so simplification is worth its time"
		lastResort    = "the likelier routes were slow, and some dependencies may be spurious"
	)
	routes := []route{
		{reconstructed, abstraction, 2, 0, "abstraction on gates suits the most formulas"},
		{reconstructed, ordered, 1 + deep, 0, favours},
		{reconstructed, expansion, 2 - deep, 0, favours},
	}
	if f.kind == clauses {
		routes = append(routes,
			route{source, blocking, 2, 0, "dynamic QBCE finds structure that is no gate"},
			route{simplified, abstraction, 3, afterProbes, noQuickAnswer},
		)
	} else {
		routes = append(routes, route{simplified, ordered, 1 + deep, afterProbes, noQuickAnswer})
	}
	return append(routes, route{source, learning, 1, late, lastResort})
}

// chooseRoutes keeps to what the options allow.
func chooseRoutes(f *forms, options Options) (routes []route) {
	asked := options.Solve
	hasMode := asked.Dependencies != "" || asked.QBCE != ""
	if hasMode {
		asked.Engine = cmp.Or(asked.Engine, solve.QCDCL)
	}
	if asked.Engine != "" && options.NoPreprocess {
		return []route{{source, asked, 1, 0, "the options leave no other route"}}
	}
	for _, r := range allRoutes(f) {
		if options.NoPreprocess {
			r.form = source
		}
		if hasMode && r.mode.Engine == asked.Engine {
			r.mode, r.why = asked, "the options ask for this mode"
		}
		r.mode.VerdictOnly, r.mode.Strategy = asked.VerdictOnly, asked.Strategy
		isNew := !slices.ContainsFunc(routes, func(other route) bool { return f.of[other.form] == f.of[r.form] && other.mode == r.mode })
		if isNew && r.mode.Engine == cmp.Or(asked.Engine, r.mode.Engine) {
			routes = append(routes, r)
		}
	}
	if !slices.ContainsFunc(routes, func(r route) bool { return r.form == simplified }) && !options.NoPreprocess {
		routes = append(routes, route{simplified, routes[0].mode, 2, afterProbes, "the engine had no quick answer without simplification"})
	}
	// Behind a pipe, its formula gets the first turn, which may spare reading the record.
	for i, r := range routes {
		if r.form == simplified && f.of[latest] != f.of[source] {
			routes[i].delay, routes[i].why = -1, "the pipe has simplified the formula"
		}
	}
	return routes
}
