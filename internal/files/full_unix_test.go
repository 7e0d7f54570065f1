//go:build unix

package files

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// withLittleRoom runs work as on a disk that is full once a file has 100 bytes.
func withLittleRoom(t *testing.T, work func() error) error {
	t.Helper()
	var usual syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 100, Max: usual.Max}))
	defer func() { require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual)) }()
	return work()
}

func assertHolds(t *testing.T, path, want string) {
	t.Helper()
	content, err := ReadAll(t.Context(), path)
	require.NoError(t, err)
	assert.Equal(t, want, string(content))
}

func TestAFullDiskLeavesOneContentWhole(t *testing.T) {
	content := strings.Repeat("new ", 50)
	for old, isKept := range map[string]bool{"old": false, strings.Repeat("old ", 60): true} {
		t.Chdir(t.TempDir())
		require.NoError(t, os.WriteFile("f", []byte(old), 0o666))
		require.NoError(t, os.Link("f", "link"))
		target, err := findTarget("f")
		require.NoError(t, err)
		d, err := target.newDraft()
		require.NoError(t, err)
		_, err = d.WriteString(content)
		require.NoError(t, err)

		err = withLittleRoom(t, func() error { return target.commit(d) })
		d.discard()
		require.ErrorIs(t, err, syscall.EFBIG)
		if isKept {
			require.ErrorContains(t, failure("f", err), "whole in "+d.Name())
			assertHolds(t, d.Name(), content)
		} else {
			assertHolds(t, "link", old)
			assert.NoFileExists(t, d.Name())
		}
		for _, next := range []string{content + content, "short", ""} {
			require.NoError(t, WriteAll(t.Context(), "f", []byte(next)))
			assertHolds(t, "link", next)
		}
	}
}

func TestAFullDiskSpoilsNoEarlierRow(t *testing.T) {
	t.Chdir(t.TempDir())
	row := []byte(HiddenName() + HiddenName() + HiddenName() + HiddenName() + HiddenName())
	for _, path := range []string{"rows", "rows.gz", "rows.zst"} {
		require.NoError(t, Append(t.Context(), path, []byte("1\n")))
		require.ErrorIs(t, withLittleRoom(t, func() error { return Append(t.Context(), path, row) }), syscall.EFBIG)
		assertHolds(t, path, "1\n")
	}
}
