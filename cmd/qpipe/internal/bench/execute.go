package bench

import (
	"bytes"
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// Quote makes text one word for the shell.
func Quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// script replaces {} by a parameter, quoted to suit its place. The file's name
// thus never becomes part of the shell's input.
func (c Command) script() string {
	if !strings.Contains(c.Line, "{}") {
		return c.Line + ` "$1"`
	}
	var script strings.Builder
	var quote byte
	for i := 0; i < len(c.Line); i++ {
		switch char := c.Line[i]; {
		case strings.HasPrefix(c.Line[i:], "{}"):
			script.WriteString(map[byte]string{0: `"${1}"`, '"': `${1}`, '\'': `'"${1}"'`}[quote])
			i++
			continue
		case char == '\\' && quote != '\'' && i+1 < len(c.Line):
			script.WriteByte(char)
			i++
		case quote == 0 && (char == '"' || char == '\''):
			quote = char
		case char == quote:
			quote = 0
		}
		script.WriteByte(c.Line[i])
	}
	return script.String()
}

func (p Plan) execute(ctx context.Context, command Command, file string) (Run, error) {
	if err := ctx.Err(); err != nil {
		return Run{}, err
	}
	if strings.HasPrefix(file, "-") {
		file = "." + string(filepath.Separator) + file
	}
	child := exec.Command("sh", "-c", command.script(), "sh", file)
	isolate(child)
	start := time.Now()
	if err := child.Start(); err != nil {
		return Run{}, err
	}
	ended := make(chan time.Duration)
	go func() {
		_ = child.Wait() // the exit code is read below
		ended <- time.Since(start)
	}()

	var checks <-chan time.Time
	if p.Memory > 0 {
		checks = time.Tick(time.Duration(*memoryPoll) * time.Millisecond)
	}
	var run Run
	for deadline := time.After(p.Timeout); run.Status == ""; {
		select {
		case run.Time = <-ended:
			killAll(child)
			run.Exit = child.ProcessState.ExitCode()
			run.Status = cmp.Or(map[int]Status{10: True, 20: False, 0: Unknown, 30: Unknown}[run.Exit], Crash)
			return run, nil
		case <-deadline:
			run.Status = Timeout
		case <-ctx.Done():
			run.Status = Unknown
		case <-checks:
			if residentBytes(child.Process.Pid) > p.Memory {
				run.Status = Memout
			}
		}
	}
	killAll(child)
	run.Time, run.Exit = min(<-ended, p.Timeout), -1
	return run, ctx.Err()
}

// residentBytes adds up a process group's memory, from Linux's /proc.
func residentBytes(group int) (total int64) {
	// The fields count from the one after the program's name, which may hold blanks.
	const groupField, pagesField = 2, 21
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		stat, _ := os.ReadFile(path) // the process may just have ended
		fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
		if len(fields) > pagesField && fields[groupField] == strconv.Itoa(group) {
			pages, _ := strconv.ParseInt(fields[pagesField], 10, 64)
			total += pages * int64(os.Getpagesize())
		}
	}
	return total
}
