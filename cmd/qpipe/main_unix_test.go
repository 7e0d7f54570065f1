//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachSignalLeavesNoDraft(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGHUP, syscall.SIGXCPU, syscall.SIGALRM} {
		t.Chdir(t.TempDir())
		require.NoError(t, child(t, "qpipe", "gen", "cr", "40", "-o", "hard").Run())
		cmd := child(t, "qpipe", "solve", "--dependencies", "trivial", "--proof", "proof", "hard")
		var stdout strings.Builder
		cmd.Stdout = &stdout
		require.NoError(t, cmd.Start())
		require.Eventually(t, func() bool {
			drafts, _ := filepath.Glob(".qpipe-*")
			return len(drafts) > 0
		}, time.Minute, time.Millisecond)
		require.NoError(t, cmd.Process.Signal(signal))
		require.NoError(t, cmd.Wait())
		assert.Contains(t, stdout.String(), "s cnf -1 ")
		left, err := os.ReadDir(".")
		require.NoError(t, err)
		assert.Len(t, left, 1, signal)
	}
}

func TestCheckFailsIfAReaderHasGone(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("false", []byte("p cnf 1 1\na 1 0\n1 0\n"), 0o666))
	require.NoError(t, os.WriteFile("losing", []byte("aag 0 0 0 1 0\n1\no0 result\n"), 0o666))
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer w.Close()
	require.NoError(t, r.Close())
	for _, path := range []string{"/dev/fd/3", "/dev/stdout"} {
		cmd := child(t, "qpipe", "check", "--cnf", path, "false", "losing")
		cmd.Stdout, cmd.ExtraFiles = w, []*os.File{w}
		assert.Error(t, cmd.Run(), path)
	}
}

// JSON cannot hold these bytes, so each document must spell them apart.
func TestNamesInLatin1StayDistinct(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("f", []byte("exists(\xe4, \xf6)\nforall(u)\nexists(y)\noutput(g)\nh = xor(u, y)\ng = and(\xe4, -\xf6, h)\n"), 0o666))
	for line, want := range map[string]string{
		"qpipe solve --json f":       `{"#E4":true,"#F6":false}`,
		"qpipe deps --format json f": `"name": "#F6"`,
		"qpipe split --parts 1 --dir d f; sh d/jobs.txt; qpipe join --qdo d": "V \xe4 0\nV -\xf6 0\n",
	} {
		output, _ := child(t, "sh", "-c", line).Output()
		assert.Contains(t, string(output), want)
	}
}
