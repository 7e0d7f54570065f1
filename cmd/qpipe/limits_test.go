package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
)

func TestEachCommandTakesBothLimits(t *testing.T) {
	native, _, err := dialect.Choose("qpipe", nil)
	require.NoError(t, err)
	root := newRootCommand(native)
	for _, cmd := range append(root.Commands(), root) {
		hasBoth := cmd.Flags().Lookup("timeout") != nil && cmd.Flags().Lookup("memory") != nil
		assert.True(t, hasBoth || cmd.Hidden, cmd.Name())
	}
}

// runStalled runs qpipe with a standard input that never ends.
func runStalled(t *testing.T, line string, environment ...string) (stdout, stderr string, code int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer r.Close()
	defer w.Close()
	var out, errs strings.Builder
	cmd := exec.CommandContext(ctx, "qpipe", strings.Fields(line)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.Env = r, &out, &errs, append(os.Environ(), environment...)
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		require.NoError(t, err)
	}
	return out.String(), errs.String(), cmd.ProcessState.ExitCode()
}

func TestALimitIsNamedAndLeavesNoFile(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("f", []byte("p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"), 0o666))
	require.NoError(t, os.WriteFile("s", []byte("aag 1 1 0 2 0\n2\n3\n1\ni0 1\no0 2\no1 result\n"), 0o666))
	const stopped, unknown = "qpipe: the time limit is reached\n", "qpipe: unknown: the time limit is reached\n"
	for line, want := range map[string]string{
		"-o out": stopped, "preprocess -o out": stopped, "circuit -o out": stopped, "convert -o out": stopped, "stats -o out": stopped,
		"restore f -o out": stopped, "deps --scheme trivial -o out": stopped, "deps --scheme learned -o out": stopped,
		"gen random 3000000 -o out": stopped, "check f -": unknown, "check f s --replay -": unknown, "certify f - -o out": unknown, "play f s": unknown,
	} {
		stdout, stderr, code := runStalled(t, line+" --timeout 20ms")
		assert.Empty(t, stdout, line)
		assert.Equal(t, want, stderr, line)
		assert.Equal(t, map[string]int{stopped: 1, unknown: 2}[want], code, line)
	}
	_, stderr, code := runStalled(t, "gen random 3000000 -o out --memory 32")
	assert.Equal(t, "qpipe: the memory limit is reached\n", stderr)
	assert.Equal(t, 1, code)
	left, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, left, 2)
}

func TestTheDefaultMemoryLimitFollowsTheSystem(t *testing.T) {
	stdout, stderr, code := runStalled(t, "solve", "SLURM_MEM_PER_NODE=1")
	assert.Contains(t, stdout, "s cnf -1")
	assert.Contains(t, stderr, "memory is running out: the system allows this process 1 MiB")
	assert.Zero(t, code)
}
