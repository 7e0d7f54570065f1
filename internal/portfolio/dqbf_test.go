package portfolio

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

var (
	forVerdict  = Options{Solve: solve.Options{VerdictOnly: true}}
	forStrategy = Options{Solve: solve.Options{Strategy: true}}
)

func requireAnswer(t *testing.T, d *formula.DQBF, want formula.Verdict, result Result, how ...string) {
	t.Helper()
	text := sample.DQBFText{DQBF: d}
	require.Equal(t, want, result.Verdict, "%v by %s\n%v", how, result.Winner.Route, text)
	if want == formula.False {
		require.Nil(t, result.Strategy)
		return
	}
	require.NotNil(t, result.Strategy, "%v by %s\n%v", how, result.Winner.Route, text)
	require.NoError(t, certify.CheckDQBF(t.Context(), d, result.Strategy, certify.Options{}), "%v by %s\n%v", how, result.Winner.Route, text)
}

func read(t *testing.T, text string) *formula.DQBF {
	t.Helper()
	d, err := parse.DQBF(t.Context(), strings.NewReader(text), parse.Options{})
	require.NoError(t, err, text)
	return d
}

func written(d *formula.DQBF) string { return sample.DQBFText{DQBF: d}.String() }

// stage is one command of a pipe, with its output read back.
func stage(t *testing.T, d *formula.DQBF, passes []string) *formula.DQBF {
	t.Helper()
	made, err := preprocess.DQBFResult{}, error(nil)
	if slices.Equal(passes, []string{"circuit"}) {
		made, err = preprocess.ReconstructDQBF(t.Context(), d)
	} else {
		made, err = preprocess.RunDQBF(t.Context(), d, preprocess.Options{Passes: passes, Strategy: true})
	}
	require.NoError(t, err)
	piped, err := made.ForPipe(t.Context())
	require.NoError(t, err)
	return read(t, written(piped))
}

// drawPasses returns the default, a pass that stands alone, or some that take the formula.
func drawPasses(t *testing.T, random *rand.Rand, d *formula.DQBF) (passes []string) {
	_, isCNF := d.Relaxation.(*formula.CNF)
	switch kind := random.IntN(8); {
	case kind == 0:
		return nil
	case kind == 1:
		return []string{"expand"}
	case kind == 2 && isCNF:
		return []string{"circuit"}
	}
	for all, count := preprocess.Passes(), 1+random.IntN(3); len(passes) < count; {
		p := all[random.IntN(len(all))]
		if _, err := preprocess.RunDQBF(t.Context(), d, preprocess.Options{Passes: []string{p.Name, p.Name}}); err == nil {
			passes = append(passes, p.Name)
		}
	}
	return passes
}

func TestVerdictsAndFunctionsAlsoThroughPipes(t *testing.T) {
	sample.Each(t, 400, func(random *rand.Rand) {
		d, want := sample.DQBF(random)
		result, err := SolveDQBF(t.Context(), d, forVerdict)
		require.NoError(t, err)
		require.Equal(t, want, result.Verdict, "by %s\n%v", result.Winner.Route, sample.DQBFText{DQBF: d})
		result, err = SolveDQBF(t.Context(), d, forStrategy)
		require.NoError(t, err)
		requireAnswer(t, d, want, result)

		// The routes must start from the pipe's formula, to put the stages to the test.
		fromPipe := forStrategy
		fromPipe.NoPreprocess = true
		piped, history := read(t, written(d)), []string(nil)
		for range 1 + random.IntN(2) {
			passes := drawPasses(t, random, piped)
			piped, history = stage(t, piped, passes), append(append(history, passes...), "|")
			result, err = SolveDQBF(t.Context(), piped, fromPipe)
			require.NoError(t, err)
			requireAnswer(t, d, want, result, history...)
		}
		result, err = SolveDQBF(t.Context(), stage(t, read(t, written(d)), nil), forStrategy)
		require.NoError(t, err)
		requireAnswer(t, d, want, result, "the default pipe")
	})
}

// runAlone gives no verdict if the route gives up.
func runAlone(t *testing.T, d *formula.DQBF, r dqbfRow) Result {
	t.Helper()
	all, err := newDQBFForms(t.Context(), d, forStrategy)
	require.NoError(t, err)
	form := all.start
	if r.form == simplified {
		form = all.simplified(forStrategy)
	}
	if r.form != source {
		form = Derive("", form, dqbfCircuit)
	}
	result, err := Race(t.Context(), []Route{r.on(form)}, forStrategy, nil)
	require.NoError(t, err)
	return result
}

func requireRoutesAgree(t *testing.T, d *formula.DQBF, want formula.Verdict) {
	t.Helper()
	for _, r := range dqbfRoutes {
		for _, r.form = range []formID{r.form, source} {
			if result := runAlone(t, d, r); result.Verdict != formula.Unknown || r.engine.Name != "relaxation" {
				requireAnswer(t, d, want, result, r.engine.Name, recipes[r.form].name)
			}
		}
	}
}

func TestEachRouteAgreesWithBruteForce(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		d, want := sample.DQBF(random)
		requireRoutesAgree(t, d, want)
	})
}

func TestRoutesAgreeOnLargerFormulas(t *testing.T) {
	var seen [3]int
	sample.Each(t, 25, func(random *rand.Rand) {
		d := sample.MidSizedDQBF(random)
		want := runAlone(t, d, dqbfRow{form: source, engine: Engine{Run: expandAll}, timing: dqbfRoutes[0].timing}).Verdict
		seen[want]++
		requireRoutesAgree(t, d, want)
	})
	assert.Positive(t, min(seen[formula.True], seen[formula.False]), seen)
}

func TestThreadsChangeNoVerdict(t *testing.T) {
	sample.Each(t, 50, func(random *rand.Rand) {
		d, want := sample.DQBF(random)
		result, err := SolveDQBF(t.Context(), d, Options{Threads: 4, Verify: true})
		require.NoError(t, err)
		requireAnswer(t, d, want, result)
	})
}

func TestNestedSetsAreAQBF(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		f := sample.CNF(random)
		sets := henkin.Of(&formula.DQBF{Relaxation: f})
		d := sets.Over(sets.Flat(f))
		random.Shuffle(len(d.Dependencies), func(i, j int) { d.Dependencies[i], d.Dependencies[j] = d.Dependencies[j], d.Dependencies[i] })
		linear, err := parse.Read(t.Context(), strings.NewReader(written(d)), parse.Options{})
		require.NoError(t, err)
		require.Equal(t, brute.Verdict(f), brute.Verdict(linear), written(d))

		result, err := SolveDQBF(t.Context(), d, Options{Solve: solve.Options{Engine: solve.QCDCL, Strategy: true}})
		require.NoError(t, err)
		require.Equal(t, brute.Verdict(f), result.Verdict, written(d))
		require.NoError(t, certify.CheckDQBF(t.Context(), d, result.Strategy, certify.Options{}), written(d))
	})
}

// Each of 3 and 4 must copy the variable that it cannot see.
const crossed = "p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 2 0\n3 -2 0\n-3 2 0\n4 -1 0\n-4 1 0\n"

// The relaxation is true, so a QBF solver that read the record's source would be wrong.
func TestQBFRoutesNeverAnswerForTheRelaxation(t *testing.T) {
	piped := stage(t, read(t, crossed), nil)
	require.Empty(t, piped.Dependencies)
	result, err := Solve(t.Context(), piped.Relaxation, forVerdict)
	require.NoError(t, err)
	assert.Equal(t, formula.False, result.Verdict)
	_, err = Solve(t.Context(), piped.Relaxation, forStrategy)
	assert.ErrorIs(t, err, record.ErrRecord)
}

func TestARecordIsBoundToItsSets(t *testing.T) {
	text := written(stage(t, read(t, crossed), []string{"subsume"}))
	require.Contains(t, text, "d 3 1 0\nd 4 2 0")
	edited := read(t, strings.Replace(text, "d 3 1 0\nd 4 2 0", "d 3 2 0\nd 4 1 0", 1))
	_, err := SolveDQBF(t.Context(), edited, forStrategy)
	require.ErrorIs(t, err, record.ErrRecord)

	var warning error
	options := forVerdict
	options.Warn = func(err error) { warning = err }
	result, err := SolveDQBF(t.Context(), edited, options)
	require.NoError(t, err)
	assert.Equal(t, formula.True, result.Verdict)
	assert.ErrorIs(t, warning, record.ErrRecord)

	_, err = SolveDQBF(t.Context(), read(t, strings.Replace(text, "dqbf-1", "dqbf-2", 1)), forStrategy)
	assert.ErrorContains(t, err, "has version dqbf-2")
}

func TestWhatNeedsALinearPrefixSaysSo(t *testing.T) {
	d := read(t, crossed)
	for _, asked := range []solve.Options{{Engine: solve.Abstraction}, {Dependencies: solve.Learn}, {Proof: io.Discard}} {
		_, err := SolveDQBF(t.Context(), d, Options{Solve: asked})
		assert.ErrorIs(t, err, formula.ErrNotLinear)
	}
	for _, asked := range []preprocess.Options{{Passes: []string{"ble"}}, {Passes: []string{"units", "hoist"}}, {Freeze: []formula.Var{3}}} {
		_, err := preprocess.RunDQBF(t.Context(), d, asked)
		assert.ErrorIs(t, err, formula.ErrNotLinear)
	}
	_, err := parse.Read(t.Context(), strings.NewReader(crossed), parse.Options{})
	assert.ErrorIs(t, err, formula.ErrNotLinear)
}

func TestAnEndedContextGivesNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := SolveDQBF(ctx, read(t, crossed), forStrategy)
	require.NoError(t, err)
	assert.Equal(t, formula.Unknown, result.Verdict)
}

// A strategy for the relaxation is one for the DQBF exactly if it keeps to the sets, so
// that of a false DQBF must always be refused.
func TestTheCheckHoldsFunctionsToTheirSets(t *testing.T) {
	refused := 0
	sample.Each(t, 200, func(random *rand.Rand) {
		d, want := sample.DQBF(random)
		result, err := Solve(t.Context(), d.Relaxation, forStrategy)
		require.NoError(t, err)
		if want == formula.False && result.Verdict == formula.True {
			refused++
			require.ErrorIs(t, certify.CheckDQBF(t.Context(), d, result.Strategy, certify.Options{}), certify.ErrOrder, written(d))
		}
	})
	assert.Greater(t, refused, 50)
}

func TestASchemesRelationLeadsBackToAQBF(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		f := sample.CNF(random)
		want, err := Solve(t.Context(), f, forVerdict)
		require.NoError(t, err)
		for _, rule := range append(slices.Clone(rules), depscheme.AnyPolarity) {
			var text bytes.Buffer
			require.NoError(t, emit.DQDIMACS(&text, f, depscheme.NewPaths(f, rule, depscheme.Options{})))
			d := read(t, text.String())
			require.NotNil(t, exactRelaxation(t.Context(), d, effort.Allow(t.Context(), effort.Unlimited)), &text)
			result, err := SolveDQBF(t.Context(), d, forVerdict)
			require.NoError(t, err)
			require.Equal(t, want.Verdict, result.Verdict, &text)
		}
	})
}
