package record

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/parse"
)

// The files in testdata were written by the release that introduced each
// version. Never regenerate them.
func TestStoredRecordsStillOpen(t *testing.T) {
	for path, test := range map[string]struct{ move, want []string }{
		"testdata/version1.qdimacs": {[]string{"-2"}, []string{"1", "-2", "3"}},
		"testdata/version2.qdimacs": {[]string{"-2"}, []string{"1", "-2", "3"}},
		"testdata/version1.qcir":    {[]string{"y"}, []string{"x", "y"}},
	} {
		f, err := parse.File(t.Context(), path, parse.Options{})
		require.NoError(t, err)
		h, err := Read(f)
		require.NoError(t, err)
		restored, open := h.Restore(test.move, nil)
		assert.Equal(t, test.want, restored, path)
		assert.Empty(t, open)
		source, err := h.Source(t.Context())
		require.NoError(t, err)
		assert.Len(t, source.Head().Prefix.Outermost().Vars, len(test.want))
	}
}

func TestStoredRecordsStillRestoreStrategies(t *testing.T) {
	for path, strategy := range map[string]*formula.Strategy{
		"testdata/version2.qdimacs": {Verdict: formula.True, Outputs: []formula.Function{{Name: "2"}, {Name: "5"}}},
		"testdata/version2.qcir":    {Verdict: formula.False, Inputs: []string{"e"}, Outputs: []formula.Function{{Name: "u", Signal: 2}}},
	} {
		f, err := parse.File(t.Context(), path, parse.Options{})
		require.NoError(t, err)
		h, err := Read(f)
		require.NoError(t, err)
		restored, err := h.RestoreStrategy(t.Context(), strategy)
		require.NoError(t, err)
		source, err := h.Source(t.Context())
		require.NoError(t, err)
		assert.True(t, brute.Wins(source, restored), path)
	}
}

func FuzzDecode(f *testing.F) {
	x, y := formula.Var(1), formula.Var(2)
	c := &formula.Circuit{Header: formula.Header{MaxVar: y, Names: formula.Names{Labels: []string{"", "x", "y"}}}, Output: y.Pos()}
	c.Prefix = c.Prefix.Append(formula.Exists, x).Append(formula.Forall, y)
	stage := Stage{Outermost: c.Prefix[0], MaxVar: y, Open: []formula.Var{y}, Scripts: NewScripts(true)}
	stage.Repairs.Add(x.Pos(), y.Neg())
	stage.Scripts[formula.Forall].Add(y.Pos(), x.Neg())
	l := newLink(c, c, &stage)
	f.Add((&History{source: []byte("p cnf 0 0\n"), links: []link{l, l}}).encode(), false)
	f.Fuzz(func(t *testing.T, data []byte, isFirstVersion bool) {
		v := currentVersion
		if isFirstVersion {
			v = firstVersion
		}
		h, err := decode(data, v)
		if err != nil {
			require.ErrorIs(t, err, ErrRecord)
			return
		}
		restored, open := h.Restore([]string{"y"}, []string{"x"})
		require.Len(t, append(restored, open...), len(h.links[0].inputs))
		if s, err := h.RestoreStrategy(t.Context(), &formula.Strategy{Verdict: formula.False}); err == nil {
			require.NoError(t, s.Validate())
		}
	})
}
