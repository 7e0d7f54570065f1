package kernel

import (
	"bytes"
	"go/build"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/parse"
)

// docs/certificates.md names these as what a user must trust.
func TestTheKernelImportsOnlyTheParsers(t *testing.T) {
	const module = "github.com/qpipe/qpipe/"
	reached := map[string]bool{}
	for pending := []string{"certify/kernel"}; len(pending) > 0; pending = pending[1:] {
		found, err := build.ImportDir("../../"+pending[0], 0)
		require.NoError(t, err)
		for _, path := range found.Imports {
			if folder, isOurs := strings.CutPrefix(path, module); isOurs && !reached[folder] {
				reached[folder], pending = true, append(pending, folder)
			}
		}
	}
	require.Contains(t, reached, "parse")
	for folder := range reached {
		assert.Contains(t, []string{"formula", "parse", "internal/files", "internal/base/naming", "internal/base/process", "internal/base/dense", "internal/base/effort", "internal/logic/scoping", "internal/logic/henkin"}, folder)
	}
}

func TestTheKernelStaysSmall(t *testing.T) {
	found, err := build.ImportDir(".", 0)
	require.NoError(t, err)
	lines := 0
	for _, name := range found.GoFiles {
		text, err := os.ReadFile(filepath.Clean(name))
		require.NoError(t, err)
		lines += bytes.Count(text, []byte("\n"))
	}
	assert.Less(t, lines, 600)
}

func TestReplayNamesTheCause(t *testing.T) {
	const (
		ending = "20 1 0 1 2 0\n21 0 20 3 4 0\n"
		// 3 is the conjunction of 1 and 2.
		defined = "5 3 -1 -2 0 0\n6 -3 1 0 -5 0\n7 -3 2 0 0\n"
	)
	f, err := parse.Read(t.Context(), strings.NewReader("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"), parse.Options{})
	require.NoError(t, err)
	for name, c := range map[string]struct{ lrat, want string }{
		"right":                    {"c a comment\n" + ending, ""},
		"binary":                   {"a\x0a\x02\x00\x02\x04\x00d\x02\x00a\x0c\x00\x0a\x06\x08\x00", ""},
		"tabs and returns":         {"5\t1 0 1 2 0\r\n5  d 1 0\r\n6 0 5 3 4 0\r\n", ""},
		"a definition":             {defined + ending, ""},
		"RAT with hints":           {"5 3 1 0 0\n6 -3 2 0 -5 1 0\n" + ending, ""},
		"RAT without its hints":    {"5 3 1 0 0\n6 -3 2 0 -5 0\n" + ending, "resolvent with lemma 5"},
		"RAT that skips a clause":  {"5 3 0 0\n6 -3 0 0\n7 0 5 6 0\n", "resolvent with lemma 5"},
		"RAT on an old variable":   {"5 1 0 0\n", "without a conflict"},
		"RAT after another lemma":  {"5 3 1 0 0\n6 1 3 0 5 1 2 0\n7 -3 -1 0 0\n", "input:3: refused: the hints end"},
		"RAT on a second variable": {"5 3 4 0 0\n6 -4 0 0\n", "the hints end without a conflict"},
		"a gap in the variables":   {"5 9 0 0\n", "the next free one is 3"},
		"a hint with two literals": {"5 0 1 0\n", "hint 1 has two literals"},
		"a hint too few":           {"5 1 0 1 0\n", "without a conflict"},
		"itself as a hint":         {"5 0 5 0\n", "hint 5 is no clause"},
		"a deleted hint":           {"5 1 0 1 2 0\n5 d 5 0\n6 0 5 3 4 0\n", "hint 5 is no clause so far, or is deleted"},
		"a number used twice":      {"4 1 0 1 2 0\n", "the numbers must rise"},
		"number 0":                 {"0 0 0\n", "must be from 1"},
		"no empty clause":          {"5 1 0 1 2 0\n", "cut short"},
		"a cut line":               {"5 1 0 1 2 0\n6 0 5 3 4", "cut short"},
		"nothing":                  {"", "cut short"},
		"a formula":                {"p cnf 1 1\n", "this is QDIMACS, but an LRAT proof is expected"},
	} {
		if err := Replay(t.Context(), f.(*formula.CNF), strings.NewReader(c.lrat), parse.Options{}); c.want == "" {
			assert.NoError(t, err, name)
		} else {
			assert.ErrorContains(t, err, c.want, name)
		}
	}
}
