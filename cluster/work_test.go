package cluster

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/preprocess"
)

func splitWith(t *testing.T, f formula.Formula, options Options) *Directory {
	t.Helper()
	d, err := Split(t.Context(), f, filepath.Join(t.TempDir(), "work"), options)
	require.NoError(t, err)
	return d
}

func tasksOf(t *testing.T, d *Directory) []*task {
	t.Helper()
	s := d.newMonitor()
	require.NoError(t, s.updateStrictly())
	return s.whole.subtree()
}

// conquerAndDivide solves or splits random tasks until there is a verdict.
func conquerAndDivide(t *testing.T, random *rand.Rand, d *Directory) {
	t.Helper()
	for tasks := tasksOf(t, d); tasks[0].isNeeded; tasks = tasksOf(t, d) {
		tasks = slices.DeleteFunc(tasks, func(t *task) bool { return !t.isNeeded || !t.isOpen() && random.IntN(20) > 0 })
		next := tasks[random.IntN(len(tasks))]
		if next.mayDivide() && random.IntN(3) == 0 {
			f, err := d.readFormula(t.Context(), next.File, next.Checksum)
			require.NoError(t, err)
			require.NoError(t, d.divide(t.Context(), next, f))
			continue
		}
		outcome, err := d.Work(t.Context(), next.name, pipeline.Options{})
		require.NoError(t, err)
		require.Equal(t, Solved, outcome)
	}
}

// requireCertified returns the names of the tasks that were solved again.
func requireCertified(t *testing.T, d *Directory, f formula.Formula) (again []string) {
	t.Helper()
	answer, err := d.Join(t.Context(), JoinOptions{Strategy: &StrategyOptions{SolvesAgain: func(name string) { again = append(again, name) }}})
	require.NoError(t, err, "%v", sample.Text{Formula: f})
	require.Equal(t, answer.Verdict, answer.Strategy.Verdict)
	require.NoError(t, certify.Check(t.Context(), f, answer.Strategy, certify.Options{}), "%v", sample.Text{Formula: f})
	prenex := prenexOf(t, f)
	after, err := pipeline.Solve(t.Context(), restrict(prenex, literalsOf(t, prenex, answer.Move)), pipeline.Options{})
	require.NoError(t, err)
	require.Equal(t, answer.Verdict, after.Verdict, "the move loses")
	return again
}

func TestStrategiesOfPartsFoldIntoOne(t *testing.T) {
	divided := 0
	sample.Each(t, 300, func(random *rand.Rand) {
		f := reread(t, []func(*rand.Rand) formula.Formula{sample.Small, sample.Modest, sample.Modest, sample.MidSized}[random.IntN(4)](random))
		d := splitWith(t, f, Options{Parts: 1 + random.IntN(6), Strategies: true})
		conquerAndDivide(t, random, d)
		require.Empty(t, requireCertified(t, d, f), "%v", sample.Text{Formula: f})
		divided += min(len(tasksOf(t, d))-1-d.Parts(), 1)
	})
	assert.Greater(t, divided, 10)
}

func TestAStrategyIsForTheFirstFormulaOfAPipe(t *testing.T) {
	sample.Each(t, 40, func(random *rand.Rand) {
		f := reread(t, sample.MidSizedCNF(random))
		made, err := preprocess.Run(t.Context(), f, preprocess.Options{Passes: []string{"units", "qbce", "eliminate"}})
		require.NoError(t, err)
		piped, err := made.ForPipe(t.Context())
		require.NoError(t, err)
		d := splitWith(t, reread(t, piped), Options{Parts: 3, Strategies: random.IntN(2) == 0})
		conquerAndDivide(t, random, d)
		requireCertified(t, d, f)
	})
}

func TestAPartWithoutItsStrategyIsSolvedAgain(t *testing.T) {
	f := instance.CR(3)
	d := splitWith(t, f, Options{Parts: 3, Strategies: true})
	for part := range d.Parts() {
		run(t, d, part+1)
	}
	require.NoError(t, os.Truncate(d.strategyPath(d.load(d.task(2)).strategy), 20))
	assert.Equal(t, []string{"2"}, requireCertified(t, d, f))

	d.manifest.Tree[0].Branch = "another"
	assert.Equal(t, []string{Whole}, requireCertified(t, d, f))

	_, err := fixture(t, "plain").Join(t.Context(), JoinOptions{Strategy: new(StrategyOptions)})
	assert.ErrorContains(t, err, "split that again")
}

func TestVersion2StillOpens(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata/v2")))
	d, err := Open(dir)
	require.NoError(t, err)
	require.Greater(t, len(tasksOf(t, d)), 1+d.Parts())
	require.Equal(t, formula.False, join(t, d).Verdict)
	requireCertified(t, d, instance.CR(3))
}

func TestIdleJobsTakeTheHalvesOfAHardPart(t *testing.T) {
	d := splitWith(t, instance.CR(30), Options{Parts: 2, Budget: time.Millisecond})
	require.NoError(t, d.store(d.task(2), &result{Formula: d.manifest.Formula, Part: d.task(2).Checksum, Verdict: "false"}))
	ctx, stop := context.WithCancel(t.Context())
	var jobs sync.WaitGroup
	work := func(name string) {
		jobs.Go(func() {
			_, err := d.Work(ctx, name, endless)
			assert.NoError(t, err)
		})
	}
	await := func(holds func(*task) bool) {
		require.Eventually(t, func() bool { return slices.ContainsFunc(tasksOf(t, d), holds) }, time.Minute, time.Millisecond)
	}
	work("1")
	await(func(t *task) bool { return t.name == "1.2" })
	assert.Equal(t, []Job{{1, Missing, d.jobLine("1.1")}, {1, Missing, d.jobLine("1.2")}}, join(t, d).Pending)
	work("1.2")
	await(func(t *task) bool { return t.name == "1.1" && t.state() == Running })
	root, err := d.Tree()
	require.NoError(t, err)
	assert.InDelta(t, 0.5, root.Decided(), 0.3)
	stop()
	jobs.Wait()
	require.NoError(t, d.Wait(t.Context()), "nothing more will arrive")
}

func TestAnotherJobTakesThePartOfAKilledOne(t *testing.T) {
	d := splitWith(t, instance.CR(3), Options{Parts: 3, Budget: time.Hour})
	claimed, longAgo := filepath.Join(d.path, claimsDir, "3"), time.Now().Add(-2*staleAfter)
	require.NoError(t, d.makeDir(claimsDir))
	require.NoError(t, os.WriteFile(claimed, []byte("..."), 0o666))
	require.NoError(t, os.Chtimes(claimed, longAgo, longAgo))
	assert.Equal(t, Unfinished, tasksOf(t, d)[3].state())
	for name, pending := range []int{2, 0} {
		_, err := d.Work(t.Context(), d.task(name+1).name, pipeline.Options{})
		require.NoError(t, err)
		assert.Len(t, join(t, d).Pending, pending)
	}
}

func TestAStrategyThatCannotBeStoredLeavesTheVerdict(t *testing.T) {
	d := splitWith(t, instance.CR(3), Options{Parts: 1, Strategies: true})
	require.NoError(t, os.WriteFile(filepath.Join(d.path, strategiesDir), nil, 0o666))
	_, err := d.Run(t.Context(), 1, pipeline.Options{})
	require.ErrorContains(t, err, "cannot write")
	assert.Equal(t, formula.False, join(t, d).Verdict)
}

func TestGivingUpReplacesNoResult(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "1.json")
	require.NoError(t, writeIfAbsent(name, []byte("first")))
	require.NoError(t, writeIfAbsent(name, []byte("second")))
	content, err := os.ReadFile(name)
	require.NoError(t, err)
	assert.Equal(t, "first", string(content))
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}
