package cluster

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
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
	f.Fuzz(func(t *testing.T, manifestText, resultText []byte) {
		m, err := readManifest(resealed(manifestText))
		if err != nil {
			return
		}
		results := make([]stored, len(m.Parts))
		for i := range results {
			results[i] = m.readResult(i+1, resealed(resultText))
			require.Equal(t, results[i].verdict == formula.Unknown, results[i].lack != "")
		}
		values := m.foldTree(results)
		require.Equal(t, values[0] == formula.Unknown, len(m.needed(values)) > 0)
		if move := m.winningMove(values, results); move != nil {
			require.Len(t, move, len(m.Outermost))
		}
	})
}
