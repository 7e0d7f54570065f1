package cluster

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
)

// resealed mends the checksum, which would keep the fuzzer out of the content.
func resealed(text []byte) []byte {
	var e envelope
	var compact bytes.Buffer
	if json.Unmarshal(text, &e) != nil || json.Compact(&compact, e.Content) != nil {
		return text
	}
	return fmt.Appendf(nil, `{"format":%q,"version":%d,"sha256":%q,"content":%s}`, e.Format, e.Version, digestOf(compact.Bytes()), &compact)
}

func FuzzManifestAndResult(f *testing.F) {
	for _, dir := range []string{"testdata/v1/plain/", "testdata/v1/piped/"} {
		manifestText, err := os.ReadFile(dir + manifestFile)
		require.NoError(f, err)
		resultText, err := os.ReadFile(dir + "results/1.json")
		require.NoError(f, err)
		f.Add(resealed(manifestText), resealed(resultText))
	}
	manifestText, err := os.ReadFile("testdata/v2/" + manifestFile)
	require.NoError(f, err)
	splitText, err := os.ReadFile("testdata/v2/splits/1.json")
	require.NoError(f, err)
	f.Add(resealed(manifestText), resealed(splitText))
	f.Fuzz(func(t *testing.T, manifestText, resultText []byte) {
		m, err := readManifest(resealed(manifestText))
		if err != nil {
			return
		}
		whole := m.tasks()
		for _, part := range whole.children() {
			part.stored = m.readResult(part, resealed(resultText))
			require.Equal(t, part.stored.verdict == formula.Unknown, part.stored.lack != "")
			_ = m.readSplit(part, resealed(resultText))
		}
		whole.settle()
		require.Equal(t, whole.verdict() == formula.Unknown, slices.ContainsFunc(whole.subtree(), (*task).isOpen))
		require.Equal(t, whole.verdict() != formula.Unknown, whole.node().Decided() == 1)
		if move := m.winningMove(whole); move != nil {
			require.Len(t, move, len(m.Outermost))
		}
	})
}
