package bench

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// docs/formats.md specifies the journal.
var columns = []string{"version", "file", "name", "command", "status", "seconds", "exit", "time_limit", "memory_limit"}

const journalVersion = "1"

// journal is the CSV file of the runs so far. It grows a whole row at a time.
type journal struct {
	plan  Plan
	file  *os.File
	known map[runKey]Run
}

type runKey struct{ file, line string }

func openJournal(plan Plan) (*journal, error) {
	j := &journal{plan: plan, known: map[runKey]Run{}}
	if plan.Journal == "" {
		return j, nil
	}
	var err error
	if j.file, err = os.OpenFile(plan.Journal, os.O_RDWR|os.O_CREATE, 0o666); err != nil {
		return nil, err
	}
	if err := j.load(); err != nil {
		j.close()
		return nil, fmt.Errorf("%s: %w", plan.Journal, err)
	}
	return j, nil
}

func (j *journal) load() error {
	text, err := io.ReadAll(j.file)
	if err != nil {
		return err
	}
	if len(text) == 0 {
		return j.write(columns)
	}
	rows := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff"))))
	if header, err := rows.Read(); err != nil || !slices.Equal(header, columns) {
		return errors.New("this is not a result file of qpipe bench")
	}
	skipped := int64(len(text) - len(bytes.TrimPrefix(text, []byte("\ufeff"))))
	for {
		start := skipped + rows.InputOffset()
		row, err := rows.Read()
		isCut := skipped+rows.InputOffset() == int64(len(text)) && !bytes.HasSuffix(text, []byte("\n"))
		switch {
		case errors.Is(err, io.EOF) && isCut:
			_, err = j.file.WriteString("\n")
			return err
		case errors.Is(err, io.EOF):
			return nil
		case isCut:
			// A crash cut the last row short. That run is simply done again.
			_, err = j.file.Seek(start, io.SeekStart)
			return errors.Join(err, j.file.Truncate(start))
		case err != nil:
			return err
		}
		if err := j.remember(row); err != nil {
			line, _ := rows.FieldPos(0)
			return fmt.Errorf("line %d: %w", line, err)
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

func (j *journal) find(file string, command Command) (Run, bool) {
	run, isKnown := j.known[runKey{file, command.Line}]
	return run, isKnown
}

func (j *journal) add(file string, command Command, run Run) error {
	if j.file == nil {
		return nil
	}
	return j.write([]string{
		journalVersion, guard(file), guard(command.Name), guard(command.Line), string(run.Status),
		fmt.Sprintf("%.3f", run.Time.Seconds()), strconv.Itoa(run.Exit),
		strconv.FormatFloat(j.plan.Timeout.Seconds(), 'f', -1, 64), strconv.FormatInt(j.plan.Memory, 10),
	})
}

func (j *journal) write(row []string) error { return csv.NewWriter(j.file).WriteAll([][]string{row}) }

func (j *journal) close() {
	if j.file != nil {
		j.file.Close()
	}
}

// guard keeps a spreadsheet from running a cell as a formula.
func guard(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r'", rune(text[0])) {
		return "'" + text
	}
	return text
}

func unguard(cell string) string { return strings.TrimPrefix(cell, "'") }
