package cluster

import (
	"context"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
)

// halves is what a job stores when its part has outlasted the budget.
type halves struct {
	// Formula and Part are the sums, as in a result.
	Formula digest `json:"formula"`
	Part    digest `json:"part"`
	layout
}

// maxDivisions keeps the names of files short enough.
const maxDivisions = 64

func (t *task) splitFile() string { return path.Join(splitsDir, t.stem+".json") }

func (t *task) mayDivide() bool {
	return t.parent != nil && t.division == nil && strings.Count(t.name, ".") < maxDivisions
}

// divide splits the formula of a task in two. Jobs that do so at once write the same files.
func (d *Directory) divide(ctx context.Context, t *task, f formula.Formula) error {
	name := func(i, _ int) string { return fmt.Sprint(t.stem, ".", i) }
	by, err := cut(ctx, f, 2, setOf(d.manifest.Outermost), d.path, name)
	if err != nil {
		return err
	}
	text, err := seal(splitFormat, &halves{d.manifest.Formula, t.Checksum, by})
	if err == nil {
		err = d.makeDir(splitsDir)
	}
	if err != nil {
		return err
	}
	return files.WriteAll(ctx, filepath.Join(d.path, t.splitFile()), text)
}

// loadSplit ignores a file that is damaged or of another formula, as the task can be solved undivided.
func (d *Directory) loadSplit(t *task) error {
	name := filepath.Join(d.path, t.splitFile())
	text, _ := files.ReadAll(context.Background(), name)
	if err := d.manifest.readSplit(t, text); errors.Is(err, errVersion) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (m *manifest) readSplit(t *task, text []byte) error {
	s, err := unseal[halves](splitFormat, text)
	if err == nil {
		err = s.validate()
	}
	if err == nil && s.Formula == m.Formula && s.Part == t.Checksum {
		t.divide(s.layout)
	}
	return err
}
