// Package bench times commands on formulas, and compares the results.
package bench

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/sourcegraph/conc/pool"

	"github.com/qpipe/qpipe/internal/files"
)

// Command is a shell line in which {} stands for a file.
type Command struct{ Name, Line string }

// ParseCommand reads "NAME: LINE", or a line that is its own name.
func ParseCommand(text string) Command {
	name, line, isNamed := strings.Cut(text, ": ")
	isShell := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(" .,+()_-", r)
	}
	if !isNamed || name == "" || strings.ContainsFunc(name, isShell) {
		return Command{text, text}
	}
	return Command{name, strings.TrimSpace(line)}
}

func isFormulaName(path string) bool {
	return slices.Contains([]string{".qdimacs", ".qcir", ".dqdimacs", ".dqcir", ".qcnf", ".dimacs", ".cnf", ".qbf"}, files.Ending(path))
}

// FindFormulas returns the given files, and the formulas below the given
// directories, each once.
func FindFormulas(paths []string) ([]string, error) {
	var found []string
	for _, root := range paths {
		if info, err := os.Stat(root); err == nil && info.IsDir() {
			root += string(filepath.Separator) // so that a link to a directory is followed
		}
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && (path == root || isFormulaName(path)) {
				found = append(found, filepath.Clean(path))
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("no QDIMACS or QCIR file in %s", strings.Join(paths, ", "))
	}
	slices.Sort(found)
	return slices.Compact(found), nil
}

// Plan is each command on each file.
type Plan struct {
	Files    []string
	Commands []Command
	Timeout  time.Duration
	// Memory limits a run's resident bytes, unless it is 0.
	Memory int64
	Jobs   int
	// Journal, if set, names a CSV file that keeps the runs.
	Journal string
}

// Status is how a run ended.
type Status string

// The statuses.
const (
	True    Status = "true"
	False   Status = "false"
	Unknown Status = "unknown"
	Timeout Status = "timeout"
	Memout  Status = "memout"
	Crash   Status = "crash"
)

// Run is one command on one file.
type Run struct {
	Status Status
	Time   time.Duration
	Exit   int
}

func (r Run) solved() bool { return r.Status == True || r.Status == False }

// Results has the run of each command on each file, in the plan's order.
type Results struct {
	Plan
	Runs [][]Run // by command, then file
}

func (p Plan) validate() error {
	switch {
	case p.Jobs < 1:
		return errors.New("there must be at least one job")
	case p.Timeout <= 0:
		return errors.New("the time limit must be positive")
	case p.Memory > 0 && runtime.GOOS != "linux":
		return errors.New("a memory limit needs Linux")
	}
	return nil
}

// Run carries out the runs that the journal lacks. Commands take turns on each file, so
// that a drift in the machine's speed hits all alike.
func (p Plan) Run(ctx context.Context, progress func(done, total int)) (*Results, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	j, err := openJournal(ctx, p)
	if err != nil {
		return nil, err
	}
	results := &Results{Plan: p, Runs: make([][]Run, len(p.Commands))}
	for i := range results.Runs {
		results.Runs[i] = make([]Run, len(p.Files))
	}

	var mu sync.Mutex
	done := 0
	workers := pool.New().WithMaxGoroutines(p.Jobs).WithContext(ctx).WithCancelOnError().WithFirstError()
	for f, file := range p.Files {
		for c, command := range p.Commands {
			workers.Go(func(ctx context.Context) error {
				run, isKnown := j.known[runKey{file, command.Line}]
				var err error
				if !isKnown {
					run, err = p.execute(ctx, command, file)
				}
				mu.Lock()
				defer mu.Unlock()
				if !isKnown && err == nil {
					err = j.add(ctx, file, command, run)
				}
				results.Runs[c][f] = run
				done++
				progress(done, len(p.Files)*len(p.Commands))
				return err
			})
		}
	}
	return results, workers.Wait()
}
