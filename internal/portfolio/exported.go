package portfolio

import (
	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// These types have the fields of their namesakes in package pipeline, which explains
// them. With pipeline.Report for R, each converts to its namesake, so the compiler
// keeps them in step.
type (
	Options = OptionsOf[Report]
	Result  = ResultOf[Report]
	Report  reportFields

	OptionsOf[R AnyReport] struct {
		Solve                        solve.Options
		NoPreprocess, Verify, Refute bool
		Threads                      int
		Memory                       int64
		Progress                     func(R)
		Warn                         func(error)
	}
	ResultOf[R AnyReport] struct {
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
	AnyReport    interface{ ~reportFields }
	reportFields = struct {
		Route, Why  string
		Stats       solve.Stats
		OutOfMemory bool
		Threads     int
		Limit       string
	}
)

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
