//go:build unix

package files_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/internal/files"
)

// inNewDirectory changes to a directory in which the file f holds "old".
func inNewDirectory(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("f", []byte("old"), 0o640))
}

func TestAFailureLeavesNothingBehind(t *testing.T) {
	inNewDirectory(t)
	for _, path := range []string{"f", "new"} {
		err := files.Write(t.Context(), path, func(w io.Writer) error {
			require.NoError(t, saying(strings.Repeat("x", 1<<20))(w))
			return io.ErrNoProgress
		})
		require.ErrorIs(t, err, io.ErrNoProgress)
	}
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, entries, 1)
	assert.Equal(t, "old", contentOf(t, "f"))
}

func TestLinksAndModesStay(t *testing.T) {
	inNewDirectory(t)
	require.NoError(t, os.Mkdir("sub", 0o777))
	require.NoError(t, os.Symlink("../f", "sub/soft"))
	require.NoError(t, os.Symlink("missing", "sub/dangling"))
	require.NoError(t, os.Symlink("loop", "loop"))

	require.NoError(t, files.Write(t.Context(), "sub/soft", saying("soft")))
	assert.Equal(t, "soft", contentOf(t, "f"))
	require.NoError(t, files.Write(t.Context(), "sub/dangling", saying("dangling")))
	assert.Equal(t, "dangling", contentOf(t, "sub/missing"))
	require.NoError(t, os.Link("f", "hard"))
	require.NoError(t, files.Write(t.Context(), "hard", saying("hard")))
	assert.Equal(t, "hard", contentOf(t, "f"))
	require.ErrorIs(t, files.Write(t.Context(), "loop", saying("")), syscall.ELOOP)

	info, err := os.Stat("f")
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o640), info.Mode())
}

func TestPermissionsCountAsForAShell(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may write anything")
	}
	inNewDirectory(t)
	require.NoError(t, os.Chmod(".", 0o555))
	defer func() { require.NoError(t, os.Chmod(".", 0o755)) }()
	require.NoError(t, files.Write(t.Context(), "f", saying("new")))
	require.NoError(t, os.Chmod("f", 0o444))
	require.ErrorIs(t, files.Write(t.Context(), "f", saying("newer")), os.ErrPermission)
	assert.Equal(t, "new", contentOf(t, "f"))
}

func TestADescriptorIsWrittenTo(t *testing.T) {
	inNewDirectory(t)
	log, err := os.Create("log")
	require.NoError(t, err)
	defer log.Close()
	require.NoError(t, os.Symlink(fmt.Sprint("/dev/fd/", log.Fd()), "link"))
	require.NoError(t, saying("before ")(log))
	require.NoError(t, files.Write(t.Context(), "link", saying("between ")))
	require.NoError(t, saying("after")(log))
	assert.Equal(t, "before between after", contentOf(t, "log"))
}

func TestOnlyStandardOutputMayLoseItsReader(t *testing.T) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer w.Close()
	require.NoError(t, r.Close())
	err = files.Write(t.Context(), fmt.Sprint("/dev/fd/", w.Fd()), saying("lost"))
	require.ErrorIs(t, err, syscall.EPIPE)
	assert.NotErrorIs(t, err, files.ErrReaderGone)
}

func TestTheWaitForAReaderEndsWithTheContext(t *testing.T) {
	inNewDirectory(t)
	require.NoError(t, syscall.Mkfifo("fifo", 0o666))
	require.NoError(t, files.Check(nil, "fifo"))
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	assert.ErrorIs(t, files.Write(ctx, "fifo", saying("unread")), context.DeadlineExceeded)
}

func TestCheck(t *testing.T) {
	inNewDirectory(t)
	require.NoError(t, os.Symlink("f", "link"))
	require.NoError(t, os.Symlink("x", "dangling"))
	require.NoError(t, files.Check([]string{"f", "-", ""}, "x", "y", "", "-", os.DevNull, os.DevNull))
	for outputs, want := range map[string]string{
		"link": "two files", "x ./x": "two files", "x dangling": "two files", "- -": "only one file",
		"missing/x": "cannot write missing/x: no such file", ".": "is a directory", "f/x": "not a directory", "/dev/fd/999": "bad file descriptor",
	} {
		assert.ErrorContains(t, files.Check([]string{"f"}, strings.Fields(outputs)...), want, outputs)
	}
}

func TestAppend(t *testing.T) {
	inNewDirectory(t)
	for _, path := range []string{"rows", "rows.gz", "rows.zst"} {
		require.NoError(t, files.Append(t.Context(), path, []byte("1\n")))
		require.NoError(t, files.Append(t.Context(), path, []byte("2\n")))
		requireContent(t, "1\n2\n", contentOf(t, path))
	}
	assert.ErrorContains(t, files.Append(t.Context(), "rows.lzma", nil), "nothing can be added")
}

func TestMismatch(t *testing.T) {
	for _, path := range []string{"-", "x", "x.txt", "x.CNF", "x.qdimacs.gz", "x.gz"} {
		assert.NoError(t, files.QDIMACS.Mismatch(path))
	}
	assert.EqualError(t, files.AIGERText.Mismatch("x.v.gz"), "x.v.gz is named as Verilog, but gets AIGER text")
}
