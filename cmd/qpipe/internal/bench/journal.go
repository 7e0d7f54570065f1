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
	// New rows must find the file as we write it, whatever has saved it since.
	return j, cmp.Or(files.WriteAll(ctx, plan.Journal, text), files.Append(ctx, plan.Journal, nil))
}

// load returns the text of the whole rows.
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

// remember takes over a row if it tells how the run would end under the plan.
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
		j.known[runKey{unguard(row[1]), unguard(row[3])}] = run
	}
	return nil
}

func (j *journal) add(ctx context.Context, file string, command Command, run Run) error {
	if j.plan.Journal == "" {
		return nil
	}
	return j.write(ctx, []string{
		journalVersion, guard(file), guard(command.Name), guard(command.Line), string(run.Status),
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

// guard keeps a spreadsheet from running a cell as a formula.
func guard(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r'", rune(text[0])) {
		return "'" + text
	}
	return text
}

func unguard(cell string) string { return strings.TrimPrefix(cell, "'") }
