package cluster

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

// fixture opens a copy of a directory that version 1 wrote. Never write those anew.
func fixture(t *testing.T, name string) *Directory {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "v1", name))))
	d, err := Open(dir)
	require.NoError(t, err)
	return d
}

func TestVersion1StillOpens(t *testing.T) {
	for name, want := range map[string]Answer{
		"plain": {Verdict: formula.True, Move: []string{"1", "-2", "3"}, Variables: 9, Size: 22},
		"piped": {Verdict: formula.True, Move: []string{"sum_is_xor", "-carry_is_xor"}, Variables: 4, Size: 7},
	} {
		d := fixture(t, name)
		assert.Equal(t, want, join(t, d), name)
		require.NoError(t, os.RemoveAll(filepath.Join(d.path, resultsDir)))
		require.Len(t, join(t, d).Pending, d.Parts())
		for i := range d.Parts() {
			run(t, d, i+1)
		}
		assert.Equal(t, want.Verdict, join(t, d).Verdict, name)
	}
}

func edit(t *testing.T, path, old, replacement string) {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Contains(t, string(text), old)
	require.NoError(t, os.WriteFile(path, bytes.ReplaceAll(text, []byte(old), []byte(replacement)), 0o666))
}

func TestLaterVersionsAreRefused(t *testing.T) {
	const version1, later = `"version": 1,`, `"version": 9, "sha256": [],`
	d := fixture(t, "plain")
	edit(t, d.resultPath(1), version1, later)
	_, err := d.Join(t.Context(), JoinOptions{})
	require.ErrorContains(t, err, "1.json: a later qpipe wrote this file: it has version 9")
	_, err = d.Run(t.Context(), 1, pipeline.Options{})
	require.ErrorIs(t, err, errVersion)
	assert.FileExists(t, d.resultPath(1))

	edit(t, filepath.Join(d.path, manifestFile), version1, later)
	_, err = Open(d.path)
	require.ErrorIs(t, err, errVersion)
}

func TestChangedFilesAreNoticed(t *testing.T) {
	d := fixture(t, "plain")
	edit(t, d.resultPath(1), "\n", "\r\n")
	assert.Equal(t, formula.False, d.load(d.task(1)).verdict)
	edit(t, d.resultPath(1), `"false"`, `"true"`)
	assert.Equal(t, stored{lack: Damaged}, d.load(d.task(1)))

	edit(t, filepath.Join(d.path, manifestFile), `"forall"`, `"exists"`)
	_, err := Open(d.path)
	require.ErrorIs(t, err, errDamaged)

	d = fixture(t, "piped")
	edit(t, filepath.Join(d.path, pipedFile), "xor(", "and(")
	_, err = d.Join(t.Context(), JoinOptions{})
	require.ErrorContains(t, err, "has changed")
}

func TestEveryCutResultIsUnknown(t *testing.T) {
	d := fixture(t, "plain")
	text, err := os.ReadFile(d.resultPath(1))
	require.NoError(t, err)
	for length := range len(bytes.TrimSpace(text)) {
		require.Equal(t, stored{lack: Damaged}, d.manifest.readResult(d.task(1), text[:length]))
	}
}

func TestBrokenManifestsAreRefused(t *testing.T) {
	for name, damage := range map[string]func(*manifest){
		"no root":      func(m *manifest) { m.Tree, m.Parts = nil, nil },
		"cycle":        func(m *manifest) { m.Tree[1].Children[0] = 0 },
		"shared child": func(m *manifest) { m.Tree[0].Children[1] = 1 },
		"lost part":    func(m *manifest) { m.Parts = m.Parts[1:] },
		"no player":    func(m *manifest) { m.Tree[0].Player = "" },
		"outside":      func(m *manifest) { m.Parts[0].File = "../1.qdimacs" },
		"two lines":    func(m *manifest) { m.Command[0] = "a\nb" },
	} {
		m := fixture(t, "plain").manifest
		damage(m)
		text, err := seal(manifestFormat, m)
		require.NoError(t, err)
		_, err = readManifest(text)
		assert.ErrorIs(t, err, errDamaged, name)
	}
}

// endless is a search that takes ages on the parts of CR_30.
var endless = pipeline.Options{NoPreprocess: true, Solve: solve.Options{Engine: solve.QCDCL, Dependencies: solve.Trivial}}

func TestRunningJobEndsOnceItIsNotNeeded(t *testing.T) {
	d := split(t, instance.CR(30), 2)
	won := &result{Formula: d.manifest.Formula, Part: d.manifest.Parts[1].Checksum, Verdict: "true"}
	var once sync.Once
	options := endless
	options.Progress = func(pipeline.Report) { once.Do(func() { assert.NoError(t, d.store(d.task(2), won)) }) }
	outcome, err := d.Run(t.Context(), 1, options)
	require.NoError(t, err)
	assert.Equal(t, NotNeeded, outcome)
	assert.NoFileExists(t, d.resultPath(1))
}

func TestStoppedJobIsRunAgain(t *testing.T) {
	d := split(t, instance.CR(30), 1)
	ctx, stop := context.WithCancel(t.Context())
	options := endless
	options.Progress = func(pipeline.Report) { stop() }
	outcome, err := d.Run(ctx, 1, options)
	require.NoError(t, err)
	require.Equal(t, Stopped, outcome)
	require.NoError(t, d.Wait(t.Context()), "nothing more will arrive")
	assert.Equal(t, []Job{{1, GaveUp, d.jobLine("1")}}, join(t, d).Pending)

	require.Equal(t, Solved, run(t, d, 1))
	require.NoError(t, d.store(d.task(1), &result{Verdict: "unknown"}))
	assert.Equal(t, DoneBefore, run(t, d, 1), "a late twin must not undo the verdict")
}

func TestWaitSeesJobsThatRunAtOnce(t *testing.T) {
	d := split(t, instance.CR(4), 8)
	var jobs sync.WaitGroup
	defer jobs.Wait()
	for i := range 2 * d.Parts() {
		jobs.Go(func() {
			_, err := d.Run(t.Context(), i/2+1, pipeline.Options{})
			assert.NoError(t, err)
		})
	}
	require.NoError(t, d.Wait(t.Context()))
	assert.Equal(t, formula.False, join(t, d).Verdict)
}

func TestFailedSplitLeavesNothing(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	home := t.TempDir()
	for _, dir := range []string{home, filepath.Join(home, "new")} {
		_, err := Split(ctx, instance.CR(4), dir, Options{Parts: 1})
		require.ErrorIs(t, err, context.Canceled)
		entries, err := os.ReadDir(home)
		require.NoError(t, err)
		assert.Empty(t, entries)
	}
	_, err := Split(t.Context(), instance.CR(4), filepath.Join(home, "two\nlines"), Options{Parts: 1})
	require.ErrorContains(t, err, "line break")
}

func TestSplitIsRepeatableAndExact(t *testing.T) {
	for _, parts := range []int{1, 2, 3, 7, 33} {
		d := split(t, instance.CR(8), parts)
		assert.Equal(t, parts, d.Parts())
		assert.Equal(t, d.manifest, split(t, instance.CR(8), parts).manifest)
	}
}

func TestSlurmArrayStaysWithinItsDefaultLimit(t *testing.T) {
	d := &Directory{"/work", &manifest{Command: []string{"qpipe", "job"}, layout: layout{Parts: make([]part, 2001)}}}
	script := string(d.slurmScript(&Options{Timeout: 10 * time.Minute}))
	for _, line := range []string{"--array=0-1000\n", "--time=36\n", "-le 2001 ]", "part + 1000)"} {
		assert.Contains(t, script, line)
	}
}
