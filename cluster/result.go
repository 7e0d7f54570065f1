package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
)

// result is what a job stores.
type result struct {
	// Formula and Part are the sums that the manifest gives.
	Formula digest  `json:"formula"`
	Part    digest  `json:"part"`
	Verdict verdict `json:"verdict"`
	// Move has the part's winning values for the formula's outermost variables. That of
	// the whole formula is for the first one of its pipe.
	Move    names   `json:"move,omitempty"`
	Seconds float64 `json:"seconds"`
	Steps   int64   `json:"steps"`
	// Strategy is the sum of a file in strategiesDir.
	Strategy digest `json:"strategy,omitempty"`
}

func (d *Directory) newResult(t *task) *result {
	return &result{Formula: d.manifest.Formula, Part: t.Checksum, Verdict: verdict(formula.Unknown.String())}
}

var errForeign = errors.New("the result is for another formula or part")

// stored is what the directory holds for a part.
type stored struct {
	verdict  formula.Verdict
	move     names
	time     time.Duration
	strategy digest
	// lack says why there is no verdict. refusal is the error for a file that must be
	// reported: it is unreadable, of another formula, or of a later version.
	lack    Lack
	refusal error
}

func (m *manifest) readResult(t *task, text []byte) stored {
	r, err := unseal[result](resultFormat, text)
	switch {
	case errors.Is(err, errVersion):
		return stored{lack: Damaged, refusal: err}
	case err != nil:
		return stored{lack: Damaged}
	case r.Formula != m.Formula || r.Part != t.Checksum:
		return stored{lack: Damaged, refusal: fmt.Errorf("%w; remove it, or run job %s again", errForeign, t.name)}
	}
	s := stored{verdict: verdicts[r.Verdict], move: r.Move, time: time.Duration(r.Seconds * float64(time.Second)), strategy: r.Strategy}
	if s.verdict == formula.Unknown {
		s.lack = GaveUp
	}
	return s
}

func (t *task) resultFile() string { return path.Join(resultsDir, t.stem+".json") }

func (d *Directory) load(t *task) stored {
	name := filepath.Join(d.path, t.resultFile())
	text, err := files.ReadAll(context.Background(), name)
	if errors.Is(err, fs.ErrNotExist) {
		return stored{lack: Missing}
	}
	if _, isUnreadable := errors.AsType[*fs.PathError](err); isUnreadable {
		return stored{lack: Damaged, refusal: err}
	}
	s := d.manifest.readResult(t, text)
	if s.refusal != nil {
		s.refusal = fmt.Errorf("%s: %w", name, s.refusal)
	}
	return s
}

// store makes a result appear whole or not at all.
func (d *Directory) store(t *task, r *result) error {
	text, err := seal(resultFormat, r)
	if err == nil {
		err = d.makeDir(resultsDir)
	}
	// A second job on the same part may have done better.
	if err != nil || d.load(t).verdict != formula.Unknown {
		return err
	}
	name := filepath.Join(d.path, t.resultFile())
	if verdicts[r.Verdict] == formula.Unknown {
		return writeIfAbsent(name, text)
	}
	return files.WriteAll(context.Background(), name, text)
}

// writeIfAbsent never replaces a file, not even one that appears meanwhile, provided that
// the file system has hard links.
func writeIfAbsent(name string, text []byte) error {
	draft := filepath.Join(filepath.Dir(name), files.HiddenName())
	if err := files.WriteAll(context.Background(), draft, text); err != nil {
		return err
	}
	defer os.Remove(draft)
	if err := os.Link(draft, name); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(draft, name)
}
