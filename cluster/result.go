package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
)

// result is what a job stores.
type result struct {
	// Formula and Part are the sums that the manifest gives.
	Formula digest  `json:"formula"`
	Part    digest  `json:"part"`
	Verdict verdict `json:"verdict"`
	// Move has the part's winning values for the formula's outermost variables.
	Move    names   `json:"move,omitempty"`
	Seconds float64 `json:"seconds"`
	Steps   int64   `json:"steps"`
}

var errForeign = errors.New("the result is for another formula or part")

// stored is what the directory holds for a part.
type stored struct {
	verdict formula.Verdict
	move    names
	// lack says why there is no verdict, and refusal is set if the file must not
	// be passed over in silence.
	lack    Lack
	refusal error
}

func (m *manifest) readResult(number int, text []byte) stored {
	r, err := unseal[result](resultFormat, text)
	switch {
	case errors.Is(err, errVersion):
		return stored{lack: Damaged, refusal: err}
	case err != nil:
		return stored{lack: Damaged}
	case r.Formula != m.Formula || r.Part != m.Parts[number-1].Checksum:
		return stored{lack: Damaged, refusal: fmt.Errorf("%w; remove it, or run job %d again", errForeign, number)}
	case verdicts[r.Verdict] == formula.Unknown:
		return stored{lack: GaveUp}
	}
	return stored{verdict: verdicts[r.Verdict], move: r.Move}
}

// resultName is the part's own name, with another extension.
func (m *manifest) resultName(number int) string {
	name := path.Base(m.Parts[number-1].File)
	return strings.TrimSuffix(name, path.Ext(name)) + ".json"
}

func (d *Directory) resultPath(number int) string {
	return filepath.Join(d.path, resultsDir, d.manifest.resultName(number))
}

func (d *Directory) load(number int) stored {
	text, err := files.ReadAll(context.Background(), d.resultPath(number))
	if errors.Is(err, fs.ErrNotExist) {
		return stored{lack: Missing}
	}
	if _, isUnreadable := errors.AsType[*fs.PathError](err); isUnreadable {
		return stored{lack: Damaged, refusal: err}
	}
	s := d.manifest.readResult(number, text)
	if s.refusal != nil {
		s.refusal = fmt.Errorf("%s: %w", d.resultPath(number), s.refusal)
	}
	return s
}

// store makes a result appear whole or not at all.
func (d *Directory) store(number int, r *result) error {
	text, err := seal(resultFormat, r)
	if err != nil {
		return err
	}
	// Some ways to copy a directory lose the empty ones in it.
	dir := filepath.Join(d.path, resultsDir)
	if err := os.Mkdir(dir, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	// A second job on the same part may have done better.
	if d.load(number).verdict != formula.Unknown {
		return nil
	}
	return files.WriteAll(context.Background(), d.resultPath(number), text)
}
