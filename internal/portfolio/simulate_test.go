package portfolio

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/solve"
)

// simulate returns the steps that the verdict is waited for, if each thread has a core. It
// runs only the named route, unless that is empty.
func simulate(tb testing.TB, f formula.Formula, options Options, only string) (int64, Result) {
	const mostSteps = 20_000_000_000
	simulation, forms := schedule.Simulation{Limit: mostSteps}, newForms(f, nil, options)
	defer forms.close()
	routes := slices.DeleteFunc(chooseRoutes(forms, options), func(r Route) bool { return only != "" && r.name() != only })
	result, err := Race(simulation.Context(tb.Context()), routes, options, nil)
	require.NoError(tb, err)
	return simulation.Elapsed, result
}

// BenchmarkThreads simulates the files that QPIPE_FILES names, a pattern, with each number
// of threads in QPIPE_THREADS. It reports the speed-up over the route that wins with one
// thread, run alone. QPIPE_ENGINE leaves one engine on the formula as given.
func BenchmarkThreads(b *testing.B) {
	var names []string
	for pattern := range strings.FieldsSeq(os.Getenv("QPIPE_FILES")) {
		found, err := filepath.Glob(pattern)
		require.NoError(b, err)
		names = append(names, found...)
	}
	engine := solve.Engine(os.Getenv("QPIPE_ENGINE"))
	options := Options{Solve: solve.Options{Engine: engine, VerdictOnly: true}, NoPreprocess: engine != ""}
	for _, name := range names {
		b.Run(filepath.Base(name), func(b *testing.B) {
			f := readPrenex(b, name)
			run := func(threads int, only string) (int64, Result) {
				options.Threads = threads
				return simulate(b, f, options, only)
			}
			alone, first := run(1, "")
			if first.Verdict == formula.Unknown {
				b.Skip("one thread has no verdict")
			}
			if engine == "" {
				b.ReportMetric(float64(alone), "steps-of-all")
				alone, _ = run(1, first.Winner.Route)
			}
			b.ReportMetric(float64(alone), "steps-alone")
			for count := range strings.FieldsSeq(os.Getenv("QPIPE_THREADS")) {
				threads, err := strconv.Atoi(count)
				require.NoError(b, err)
				steps, result := run(threads, "")
				require.Contains(b, []formula.Verdict{first.Verdict, formula.Unknown}, result.Verdict)
				b.ReportMetric(float64(alone)/float64(steps), fmt.Sprint("speed-up/", threads))
			}
		})
	}
}

func readPrenex(b *testing.B, name string) formula.Formula {
	b.Helper()
	f, err := parse.File(b.Context(), name, parse.Options{})
	require.NoError(b, err)
	f, err = circuit.EnsurePrenex(b.Context(), f, circuit.PrenexOptions{})
	require.NoError(b, err)
	return f
}

func TestThreadsInsideOneRouteAreFaster(t *testing.T) {
	f := instance.RandomCNF(instance.Source(3), instance.Shape{Vars: 190, Blocks: 1, Size: 860, Width: 3})
	steps := map[int]int64{}
	for _, threads := range []int{1, 4} {
		options := Options{Solve: solve.Options{Engine: solve.Abstraction}, NoPreprocess: true, Threads: threads}
		taken, result := simulate(t, f, options, "")
		require.Equal(t, formula.False, result.Verdict)
		require.Equal(t, threads, result.Winner.Threads)
		steps[threads] = taken
	}
	require.Less(t, 3*steps[4], 2*steps[1])
}
