package bench

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/internal/files"
)

// docs/internals/formats.md specifies the journal.
var columns = []string{"version", "file", "name", "command", "status", "seconds", "exit", "time_limit", "memory_limit"}

const journalVersion = "1"

// journal is the CSV file of the runs so far. It grows a whole row at a time.
type journal struct {
	plan  Plan
	known map[runKey]Run
}

type runKey struct{ file, line string }

func openJournal(ctx context.Context, plan Plan) (*journal, error) {
	j := &journal{plan: plan, known: map[runKey]Run{}}
	if plan.Journal == "" {
		return j, nil
	}
	var text []byte
	var err error
	if !files.IsStream(plan.Journal) {
		text, err = files.ReadAll(ctx, plan.Journal)
	}
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case len(text) == 0:
		return j, j.write(ctx, columns)
	}
	if text, err = j.load(text); err != nil {
		return nil, fmt.Errorf("%s: %w", plan.Journal, err)
	}
	// Another program may have saved the file in another encoding, so it is rewritten before
	// rows are added. The empty append finds out early if that is impossible.
	return j, cmp.Or(files.WriteAll(ctx, plan.Journal, text), files.Append(ctx, plan.Journal, nil))
}

// load remembers the runs in a journal, and returns its text without any row that is cut short.
func (j *journal) load(text []byte) ([]byte, error) {
	rows := csv.NewReader(bytes.NewReader(text))
	if header, err := rows.Read(); err != nil || !slices.Equal(header, columns) {
		return nil, errors.New("this is not a result file of qpipe bench")
	}
	for {
		start := rows.InputOffset()
		row, err := rows.Read()
		isCut := rows.InputOffset() == int64(len(text)) && !bytes.HasSuffix(text, []byte("\n"))
		switch {
		case errors.Is(err, io.EOF) && isCut:
			return append(text, '\n'), nil
		case errors.Is(err, io.EOF), isCut:
			// If a crash has cut the last row short, that run is simply done again.
			return text[:start], nil
		case err != nil:
			return nil, err
		}
		if err := j.remember(row); err != nil {
			line, _ := rows.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
}

// remember keeps a row, unless the plan's limits could make that run end differently.
func (j *journal) remember(row []string) error {
	if row[0] != journalVersion {
		return fmt.Errorf("version %q, and this qpipe reads version %s", row[0], journalVersion)
	}
	elapsed, timeErr := time.ParseDuration(row[5] + "s")
	exit, exitErr := strconv.Atoi(row[6])
	limit, limitErr := time.ParseDuration(row[7] + "s")
	memory, memoryErr := strconv.ParseInt(row[8], 10, 64)
	if err := errors.Join(timeErr, exitErr, limitErr, memoryErr); err != nil {
		return err
	}
	run := Run{Status(row[4]), elapsed, exit}
	if elapsed > j.plan.Timeout {
		run = Run{Timeout, j.plan.Timeout, -1}
	}
	if memory == j.plan.Memory && (run.Status != Timeout || limit >= j.plan.Timeout) {
		j.known[runKey{unescapeCell(row[1]), unescapeCell(row[3])}] = run
	}
	return nil
}

func (j *journal) add(ctx context.Context, file string, command Command, run Run) error {
	if j.plan.Journal == "" {
		return nil
	}
	return j.write(ctx, []string{
		journalVersion, escapeCell(file), escapeCell(command.Name), escapeCell(command.Line), string(run.Status),
		fmt.Sprintf("%.3f", run.Time.Seconds()), strconv.Itoa(run.Exit),
		strconv.FormatFloat(j.plan.Timeout.Seconds(), 'f', -1, 64), strconv.FormatInt(j.plan.Memory, 10),
	})
}

func (j *journal) write(ctx context.Context, row []string) error {
	var text bytes.Buffer
	ctx, release := cli.Linger(ctx) // a signal must not cut a row
	defer release()
	return cmp.Or(csv.NewWriter(&text).WriteAll([][]string{row}), files.Append(ctx, j.plan.Journal, text.Bytes()))
}

// escapeCell keeps a spreadsheet from evaluating a cell as a formula.
func escapeCell(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r'", rune(text[0])) {
		return "'" + text
	}
	return text
}

func unescapeCell(cell string) string { return strings.TrimPrefix(cell, "'") }
