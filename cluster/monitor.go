package cluster

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/qpipe/qpipe/formula"
)

// monitor follows the results, splits and claims as they arrive. It reads each verdict once.
type monitor struct {
	*Directory
	whole *task
	// cost is how long the last update took.
	cost time.Duration
}

func (d *Directory) newMonitor() *monitor { return &monitor{Directory: d, whole: d.manifest.tasks()} }

func (s *monitor) update() error {
	start, isListed := time.Now(), map[string]bool{}
	// A job stores its result before it drops its claim, so in this order neither is missed.
	for _, dir := range [...]string{claimsDir, resultsDir, splitsDir} {
		entries, err := os.ReadDir(filepath.Join(s.path, dir))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		for _, entry := range entries {
			isListed[path.Join(dir, entry.Name())] = true
		}
	}
	for tasks := []*task{s.whole}; len(tasks) > 0; tasks = append(tasks[1:], tasks[0].children()...) {
		t := tasks[0]
		if t.stored.verdict != formula.Unknown {
			continue
		}
		t.stored, t.claim = stored{lack: Missing}, claim{}
		if isListed[path.Join(claimsDir, t.stem)] {
			t.claim = s.readClaim(t)
		}
		if isListed[t.resultFile()] || isListed[path.Join(claimsDir, t.stem)] && !t.claim.isMade() {
			t.stored = s.load(t)
		}
		if t.division == nil && isListed[t.splitFile()] {
			t.stored.refusal = cmp.Or(t.stored.refusal, s.loadSplit(t))
		}
	}
	s.whole.settle()
	s.cost = time.Since(start)
	return nil
}

// updateStrictly also fails on a file that is refused.
func (s *monitor) updateStrictly() error {
	err := s.update()
	for _, t := range s.whole.subtree() {
		err = cmp.Or(err, t.stored.refusal)
	}
	return err
}

// pause waits until the next update is due, and reports whether ctx is still
// alive. A slow or crowded file system is asked less often.
func (s *monitor) pause(ctx context.Context) bool {
	shortest, longest := time.Duration(*shortestPause)*time.Millisecond, time.Duration(*longestPause)*time.Millisecond
	return sleep(ctx, min(max(shortest, *pausePerCost*s.cost), longest))
}
