package cluster

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/qpipe/qpipe/formula"
)

// survey follows the results as they arrive. It reads each verdict once.
type survey struct {
	*Directory
	results []stored
	// values and needed are what the results make of the tree.
	values []formula.Verdict
	needed []int
	// cost is how long the last update took.
	cost time.Duration
}

func (d *Directory) newSurvey() *survey {
	return &survey{Directory: d, results: make([]stored, d.Parts())}
}

func (s *survey) update() error {
	start := time.Now()
	entries, err := os.ReadDir(filepath.Join(s.path, resultsDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	isListed := make(map[string]bool, len(entries))
	for _, entry := range entries {
		isListed[entry.Name()] = true
	}
	for i := range s.results {
		switch {
		case s.results[i].verdict != formula.Unknown:
		case isListed[s.manifest.resultName(i+1)]:
			s.results[i] = s.load(i + 1)
		default:
			s.results[i] = stored{lack: Missing}
		}
	}
	s.values = s.manifest.foldTree(s.results)
	s.needed, s.cost = s.manifest.needed(s.values), time.Since(start)
	return nil
}

// updateStrictly also fails on a result that is refused.
func (s *survey) updateStrictly() error {
	err := s.update()
	for _, r := range s.results {
		err = cmp.Or(err, r.refusal)
	}
	return err
}

// pause waits until the next update is due, and reports whether ctx is still
// alive. A slow or crowded file system is asked less often.
func (s *survey) pause(ctx context.Context) bool {
	const shortest, longest, pausePerCost = 50 * time.Millisecond, 5 * time.Second, 20
	select {
	case <-ctx.Done():
		return false
	case <-time.After(min(max(shortest, pausePerCost*s.cost), longest)):
		return true
	}
}
