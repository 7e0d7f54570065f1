package portfolio

import (
	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// The types here have the fields of their namesakes in package pipeline, which explains
// them. With pipeline.Report for R, each converts to its namesake, so the compiler keeps
// them in step.

// Options control a call.
type Options = OptionsOf[Report]

// Result is its answer.
type Result = ResultOf[Report]

// Report tells what one route has done.
type Report reportFields

// AnyReport is that of this package or of package pipeline.
type AnyReport interface{ ~reportFields }

type reportFields = struct {
	Route, Why  string
	Stats       solve.Stats
	OutOfMemory bool
	Threads     int
	Limit       string
}

// OptionsOf is [Options] for either report.
type OptionsOf[R AnyReport] struct {
	Solve                        solve.Options
	NoPreprocess, Verify, Refute bool
	Threads                      int
	Memory                       int64
	Progress                     func(R)
	Warn                         func(error)
}

// ResultOf is [Result] for either report.
type ResultOf[R AnyReport] struct {
	Verdict    formula.Verdict
	Move       []string
	Assignment []formula.Lit
	Strategy   *formula.Strategy
	Refutation *certify.Refutation
	Winner     R
	Routes     []R
	Passes     []preprocess.Count
	LeftOut    []string
}

// Import converts the caller's options.
func Import[R AnyReport](o OptionsOf[R]) Options {
	own := Options{o.Solve, o.NoPreprocess, o.Verify, o.Refute, o.Threads, o.Memory, nil, o.Warn}
	if o.Progress != nil {
		own.Progress = func(r Report) { o.Progress(R(r)) }
	}
	return own
}

// Export converts a result for the caller.
func Export[R AnyReport](r Result) ResultOf[R] {
	exported := ResultOf[R]{r.Verdict, r.Move, r.Assignment, r.Strategy, r.Refutation, R(r.Winner), nil, r.Passes, r.LeftOut}
	for _, report := range r.Routes {
		exported.Routes = append(exported.Routes, R(report))
	}
	return exported
}
