package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// .ci/run builds and installs the real packages.
func TestArchivesKeepContentAndSetModes(t *testing.T) {
	files, err := readTree(fstest.MapFS{
		"top/qpipe":      {Data: []byte("program"), Mode: 0o600},
		"top/docs/qpipe": {Data: []byte("text"), Mode: 0o777},
		"other":          {},
	}, "top", "qpipe")
	require.NoError(t, err)
	require.Equal(t, []file{{"top/docs/qpipe", 0o644, []byte("text")}, {"top/qpipe", 0o755, []byte("program")}}, files)

	var tarball, zipped bytes.Buffer
	require.NoError(t, writeTarball(&tarball, files))
	require.NoError(t, writeZip(&zipped, files))
	plain, err := gzip.NewReader(&tarball)
	require.NoError(t, err)
	members := tar.NewReader(plain)
	unzipped, err := zip.NewReader(bytes.NewReader(zipped.Bytes()), int64(zipped.Len()))
	require.NoError(t, err)
	for i, want := range files {
		header, err := members.Next()
		require.NoError(t, err)
		content, err := io.ReadAll(members)
		require.NoError(t, err)
		assert.Equal(t, want, file{header.Name, fs.FileMode(header.Mode), content})

		content, err = fs.ReadFile(unzipped, want.name)
		require.NoError(t, err)
		assert.Equal(t, want, file{unzipped.File[i].Name, unzipped.File[i].Mode(), content})
	}
}

func TestBadRequests(t *testing.T) {
	_, err := parseTargets("linux/amd64,windows")
	require.ErrorContains(t, err, `"windows" is not like`)
	require.ErrorContains(t, (&release{version: "1.0 beta"}).build(t.Context(), nil), "is not like v1.2.3")
	require.ErrorContains(t, new(release).build(t.Context(), nil), "not the top of a checkout")
}
