package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// childLimit is far more than any child of a test needs.
const childLimit = 3 * time.Minute

func TestMain(m *testing.M) {
	programs := map[string]func(){}
	for name := range strings.FieldsSeq("qpipe depqbf cqesto bloqqer cadet idq hqs-linux dcaqe") {
		programs[name] = func() {
			// This holds even if the test that has started the program is killed.
			time.AfterFunc(childLimit, func() { panic("a child of a test has outlasted its limit") })
			main()
		}
	}
	testscript.Main(m, programs)
}

// child returns a command that has a time limit, and inherits no ignored signal.
func child(t *testing.T, name string, args ...string) *exec.Cmd {
	// Go leaves only these two ignored. A signal that is caught here has its default in a child.
	for _, inherited := range []os.Signal{syscall.SIGHUP, os.Interrupt} {
		if signal.Ignored(inherited) {
			signal.Notify(make(chan os.Signal, 1), inherited)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), childLimit)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.WaitDelay = 10 * time.Second
	return cmd
}

func TestScripts(t *testing.T) {
	samples, err := filepath.Abs("../../testdata")
	require.NoError(t, err)
	testscript.Run(t, testscript.Params{
		Dir:   "testdata",
		Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS(samples)) },
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is the script command "exits CODE PROGRAM ARGUMENT...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, isExit := errors.AsType[*exec.ExitError](err)
		if !isExit {
			ts.Fatalf("%v", err)
		}
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// A writer that never finishes must not keep solve from its limits or signals.
func TestSolveStopsWhileItWaitsForInput(t *testing.T) {
	for _, signal := range []os.Signal{nil, os.Interrupt, syscall.SIGTERM} {
		cmd := child(t, "qpipe", "solve")
		if signal == nil {
			cmd.Args = append(cmd.Args, "--timeout", "50ms")
		}
		stdin, err := cmd.StdinPipe()
		require.NoError(t, err)
		var stdout strings.Builder
		cmd.Stdout = &stdout
		require.NoError(t, cmd.Start())
		if signal != nil {
			// More than a pipe holds: once it is written, the command is reading.
			_, err = stdin.Write(bytes.Repeat([]byte("c\n"), 1<<20))
			require.NoError(t, err)
			require.NoError(t, cmd.Process.Signal(signal))
		}
		require.NoError(t, cmd.Wait())
		assert.Equal(t, "s cnf -1 0 0\n", stdout.String())
	}
}

// The list has 2^60 lines, so it must stream, and end with its reader or on a signal.
func TestEndlessEnumerationEnds(t *testing.T) {
	for how, end := range map[string]func(*exec.Cmd, io.Closer) error{
		"closed pipe":          func(_ *exec.Cmd, pipe io.Closer) error { return pipe.Close() },
		"signal and full pipe": func(cmd *exec.Cmd, _ io.Closer) error { return cmd.Process.Signal(os.Interrupt) },
	} {
		cmd := child(t, "qpipe", "solve", "--enumerate")
		text := "p cnf 60 0\ne "
		for v := range 60 {
			text += strconv.Itoa(v+1) + " "
		}
		var stderr strings.Builder
		cmd.Stdin, cmd.Stderr = strings.NewReader(text+"0\n"), &stderr
		stdout, err := cmd.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		line, err := bufio.NewReader(stdout).ReadString('\n')
		require.NoError(t, err)
		assert.Regexp(t, `^V( -?\d+){60} 0\n$`, line)
		require.NoError(t, end(cmd, stdout))
		_ = cmd.Wait()
		assert.NotEqual(t, 10, cmd.ProcessState.ExitCode(), how)
		assert.Equal(t, how == "closed pipe", stderr.Len() == 0, "%s: %s", how, &stderr)
	}
}
