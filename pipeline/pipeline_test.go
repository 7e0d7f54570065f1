package pipeline_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/sat"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

func randomOptions(random *rand.Rand) pipeline.Options {
	options := pipeline.Options{Threads: 1 + random.IntN(4), NoPreprocess: random.IntN(3) == 0}
	if random.IntN(2) == 0 {
		options.Solve.Engine = solve.Engines()[random.IntN(len(solve.Engines()))]
	}
	return options
}

func TestAnswersAreForTheFormulaAsGiven(t *testing.T) {
	sample.Each(t, 2000, func(random *rand.Rand) {
		f := sample.Small(random)
		result, err := pipeline.Solve(t.Context(), f, randomOptions(random))
		require.NoError(t, err)
		sample.RequireAnswer(t, f, result.Verdict, result.Assignment)
	})
}

func reread(t *testing.T, f formula.Formula) formula.Formula {
	t.Helper()
	again, err := parse.Read(t.Context(), strings.NewReader(sample.Text{Formula: f}.String()), parse.Options{})
	require.NoError(t, err)
	return again
}

// pipe sends f through a random stage, as text.
func pipe(t *testing.T, f formula.Formula, random *rand.Rand) formula.Formula {
	t.Helper()
	cnf, isCNF := f.(*formula.CNF)
	options := preprocess.Options{PartialMove: true, Strategy: true}
	for all := preprocess.Passes(); random.IntN(5) > 0; {
		if p := all[random.IntN(len(all))]; isCNF && p.CNF || !isCNF && p.Circuit {
			options.Passes = append(options.Passes, p.Name)
		}
	}
	result, err := preprocess.Run(t.Context(), f, options)
	if isCNF && random.IntN(4) == 0 {
		result, err = preprocess.Reconstruct(t.Context(), cnf)
	}
	require.NoError(t, err)
	written, err := result.ForPipe(t.Context())
	require.NoError(t, err)
	return reread(t, written)
}

func literals(f formula.Formula, move []string) (lits []formula.Lit) {
	for _, text := range move {
		for l := formula.Lit(2); l <= f.Head().MaxVar.Neg(); l++ {
			if f.LitName(l) == text {
				lits = append(lits, l)
			}
		}
	}
	return lits
}

func TestTheMoveSurvivesAPipe(t *testing.T) {
	sample.Each(t, 2500, func(random *rand.Rand) {
		first := reread(t, sample.Small(random))
		last := first
		for range 1 + random.IntN(3) {
			last = pipe(t, last, random)
		}
		result, err := pipeline.Solve(t.Context(), last, randomOptions(random))
		require.NoError(t, err)
		sample.RequireAnswer(t, first, result.Verdict, literals(first, result.Move))

		// Another solver may print no values at all.
		answer, err := solve.Solve(t.Context(), last, solve.Options{VerdictOnly: random.IntN(3) == 0})
		require.NoError(t, err)
		move, err := pipeline.Restore(t.Context(), last, answer.Verdict, answer.Assignment)
		require.NoError(t, err)
		sample.RequireAnswer(t, first, answer.Verdict, literals(first, move))
	})
}

func TestADamagedRecordIsAnErrorOrHarmless(t *testing.T) {
	f := instance.QParity(6)
	result, err := preprocess.Run(t.Context(), f, preprocess.Options{Passes: []string{"units"}})
	require.NoError(t, err)
	written, err := result.ForPipe(t.Context())
	require.NoError(t, err)
	text := sample.Text{Formula: written}.String()
	for _, damaged := range []string{
		strings.Replace(text, "qpipe-data ", "qpipe-data AAAA", 1),
		strings.Replace(text, "qpipe-record 4", "qpipe-record 5", 1),
		strings.Replace(text, "qpipe-record", "record", 1),
		strings.Replace(text, "qpipe-data", "data", 1),
		strings.Replace(text, "\n1 2 -8 0", "\n1 2 -8 3 0", 1),
	} {
		require.NotEqual(t, text, damaged)
		f, err := parse.Read(t.Context(), strings.NewReader(damaged), parse.Options{})
		require.NoError(t, err)
		_, err = pipeline.Solve(t.Context(), f, pipeline.Options{})
		require.ErrorIs(t, err, pipeline.ErrRecord)

		var warning error
		answer, err := pipeline.Solve(t.Context(), f, pipeline.Options{Solve: solve.Options{VerdictOnly: true}, Warn: func(err error) { warning = err }})
		require.NoError(t, err)
		require.ErrorIs(t, warning, pipeline.ErrRecord)
		assert.Equal(t, brute.Verdict(f), answer.Verdict)
	}
}

func hard() formula.Formula {
	return instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 900, Blocks: 1, Size: 8900, Width: 4})
}

func TestOneThreadIsDeterministic(t *testing.T) {
	f := instance.RandomCNF(instance.Source(2), instance.Shape{Vars: 170, Blocks: 1, Size: 740, Width: 3})
	first, err := pipeline.Solve(t.Context(), f, pipeline.Options{})
	require.NoError(t, err)
	second, err := pipeline.Solve(t.Context(), f, pipeline.Options{})
	require.NoError(t, err)
	assert.Equal(t, first, second)
	assert.Greater(t, len(first.Routes), 1)
}

func TestRoutesDropOutOneByOneForMemory(t *testing.T) {
	result, err := pipeline.Solve(t.Context(), hard(), pipeline.Options{Threads: 2, Memory: 1, NoPreprocess: true})
	require.NoError(t, err)
	assert.Equal(t, formula.Unknown, result.Verdict)
	assert.Greater(t, len(result.Routes), 1)
	for _, report := range result.Routes {
		assert.True(t, report.OutOfMemory, report.Route)
	}
}

func TestARouteWhoseSATSolverIsFullDropsOut(t *testing.T) {
	defer func(usual int64) { sat.MaxWords = usual }(sat.MaxWords)
	sat.MaxWords = 20
	for _, engine := range []solve.Engine{solve.Abstraction, solve.Expansion} {
		result, err := pipeline.Solve(t.Context(), hard(), pipeline.Options{Solve: solve.Options{Engine: engine}, NoPreprocess: true})
		require.NoError(t, err)
		assert.Equal(t, formula.Unknown, result.Verdict)
		require.Len(t, result.Routes, 1)
		assert.True(t, result.Routes[0].OutOfMemory)
	}

	result, err := pipeline.Solve(t.Context(), instance.CR(10), pipeline.Options{Threads: 1})
	require.NoError(t, err)
	assert.Equal(t, formula.False, result.Verdict)
	assert.True(t, slices.ContainsFunc(result.Routes, func(r pipeline.Report) bool { return r.OutOfMemory }))
}

func TestCancellationEndsAllRoutes(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := pipeline.Solve(ctx, hard(), pipeline.Options{Threads: 3, Progress: func(pipeline.Report) { cancel() }})
	require.NoError(t, err)
	assert.Equal(t, formula.Unknown, result.Verdict)
}

func TestManyMoreThreadsThanCores(t *testing.T) {
	f := instance.RandomCNF(instance.Source(2), instance.Shape{Vars: 160, Blocks: 1, Size: 740, Width: 3})
	for _, options := range []pipeline.Options{{}, {Verify: true, NoPreprocess: true, Solve: solve.Options{Engine: solve.Abstraction}}} {
		options.Threads = 24
		result, err := pipeline.Solve(t.Context(), f, options)
		require.NoError(t, err)
		assert.Equal(t, formula.False, result.Verdict)
	}
}

func TestACrewShrinksBeforeItsRouteDropsOut(t *testing.T) {
	// The prover would take the room of the second worker.
	sample.Tune(t, "cegar.patience=1e9")
	options := pipeline.Options{Threads: 4, Memory: 6 << 20, NoPreprocess: true, Solve: solve.Options{Engine: solve.Abstraction}}
	result, err := pipeline.Solve(t.Context(), hard(), options)
	require.NoError(t, err)
	require.Len(t, result.Routes, 1)
	assert.Greater(t, result.Routes[0].Threads, 1)
	assert.True(t, result.Routes[0].OutOfMemory)
}
