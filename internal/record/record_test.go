package record

import (
	"context"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/flate"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

func parseText(ctx context.Context, text io.Reader) (formula.Formula, error) {
	return parse.Read(ctx, text, parse.Options{})
}

// reread returns the history that a reader of f's text gets.
func reread(t testing.TB, f formula.Formula) *History {
	t.Helper()
	f, err := parseText(t.Context(), strings.NewReader(sample.Text{Formula: f}.String()))
	require.NoError(t, err)
	h, err := Read(f)
	require.NoError(t, err)
	return h
}

// stored returns the history of a file in testdata, and the same written anew.
// The files come from the release that introduced each version. Never regenerate them.
func stored(t testing.TB, name string) []*History {
	t.Helper()
	f, err := parse.File(t.Context(), filepath.Join("testdata", name), parse.Options{})
	require.NoError(t, err)
	h, err := Read(f)
	require.NoError(t, err)
	carried, err := Extend(t.Context(), f, f, &Stage{Scripts: NewScripts(true)})
	require.NoError(t, err)
	return []*History{h, reread(t, carried)}
}

func TestStoredRecordsStillOpen(t *testing.T) {
	for name, test := range map[string]struct{ move, want []string }{
		"version1.qdimacs": {[]string{"-2"}, []string{"1", "-2", "3"}},
		"version2.qdimacs": {[]string{"-2"}, []string{"1", "-2", "3"}},
		"version3.qdimacs": {[]string{"-2"}, []string{"1", "-2", "3"}},
		"version1.qcir":    {[]string{"y"}, []string{"x", "y"}},
	} {
		for _, h := range stored(t, name) {
			restored, open, err := h.Restore(test.move, nil)
			require.NoError(t, err)
			assert.Equal(t, test.want, restored, name)
			assert.Empty(t, open)
			source, err := h.Source(t.Context(), parseText)
			require.NoError(t, err)
			assert.Len(t, source.Head().Prefix.Outermost().Vars, len(test.want))
		}
	}
}

func TestStoredRecordsStillRestoreStrategies(t *testing.T) {
	skolem := &formula.Strategy{Verdict: formula.True, Outputs: []formula.Function{{Name: "2"}, {Name: "5"}}}
	herbrand := &formula.Strategy{Verdict: formula.False, Inputs: []string{"e"}, Outputs: []formula.Function{{Name: "u", Signal: 2}}}
	for name, strategy := range map[string]*formula.Strategy{
		"version2.qdimacs": skolem, "version3.qdimacs": skolem, "version2.qcir": herbrand, "version3.qcir": herbrand,
		"version4.qdimacs":        {Verdict: formula.False},
		"version2-stages.qdimacs": {Verdict: formula.True}, "version3-stages.qdimacs": {Verdict: formula.True},
	} {
		for _, h := range stored(t, name) {
			restored, err := h.RestoreStrategy(t.Context(), strategy)
			require.NoError(t, err)
			source, err := h.Source(t.Context(), parseText)
			require.NoError(t, err)
			assert.True(t, brute.Wins(source, restored), name)
		}
	}
}

// spelled lists the prefix by name, and then the matrix.
func spelled(f formula.Formula) (names []string, lists [][]formula.Lit) {
	for _, block := range f.Head().Prefix {
		names = append(names, block.Quantifier.String())
		for _, v := range block.Vars {
			names = append(names, f.LitName(v.Pos()))
		}
	}
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		for _, gate := range c.Gates {
			lists = append(lists, append([]formula.Lit{formula.Lit(gate.Op), gate.Var.Pos()}, gate.Inputs...))
		}
		return names, append(lists, []formula.Lit{c.Output})
	}
	for clause := range f.(*formula.CNF).Clauses.All() {
		lists = append(lists, slices.Sorted(slices.Values(clause)))
	}
	return names, lists
}

func TestTheSourceComesBack(t *testing.T) {
	sample.Each(t, 500, func(random *rand.Rand) {
		f, err := circuit.EnsurePrenex(t.Context(), sample.Small(random), circuit.PrenexOptions{})
		require.NoError(t, err)
		output, err := Extend(t.Context(), f, f, new(Stage))
		require.NoError(t, err)
		h := reread(t, output)
		_, isCircuit := f.(*formula.Circuit)
		require.Equal(t, Outline{HasSource: true, IsCircuit: isCircuit, Size: f.Size()}, h.Outline)
		require.Len(t, f.Head().Prefix, len(h.source.Prefix))

		source, err := h.Source(t.Context(), nil)
		require.NoError(t, err)
		wantNames, wantLists := spelled(f)
		names, lists := spelled(source)
		require.Equal(t, wantNames, names)
		require.Equal(t, wantLists, lists)
	})
}

func noise() *formula.CNF {
	return instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 500, Blocks: 3, Size: 3000, Width: 5})
}

func TestWhatTheOutputOrTheSourceHasIsNotStoredAgain(t *testing.T) {
	f := noise()
	size := func(output formula.Formula, stage *Stage) int {
		output, err := Extend(t.Context(), f, output, stage)
		require.NoError(t, err)
		return len(strings.Join(output.Head().Notes, ""))
	}
	settled := new(formula.CNF)
	sourceAlone := size(settled, &Stage{MaxVar: f.MaxVar})
	assert.Less(t, size(f, new(Stage)), sourceAlone/20)
	assert.Less(t, size(settled, &Stage{MaxVar: f.MaxVar, Scripts: Scripts{{true, f.Clauses}}}), sourceAlone*3/2)
	assert.Equal(t, sourceAlone, size(settled, &Stage{MaxVar: f.MaxVar, Scripts: Scripts{formula.Forall: {true, f.Clauses}}}), "the loser's script")
}

func TestAMoveNeedsNoSource(t *testing.T) {
	h := stored(t, "version3.qdimacs")[0]
	_, _, err := h.Restore([]string{"-2"}, nil)
	require.NoError(t, err)
	assert.Zero(t, h.clauses.Len())
	require.NoError(t, h.need(matrix))
	assert.Equal(t, h.Size, h.clauses.Len())
}

// FuzzDecode changes what is inside the checksum and the compression.
func FuzzDecode(f *testing.F) {
	w, _ := flate.NewWriter(nil, flate.NoCompression)
	pack := func(plain []byte) []byte {
		var packed strings.Builder
		w.Reset(&packed)
		_, _ = w.Write(plain)
		_ = w.Close()
		return []byte(packed.String())
	}
	var carriers []formula.Formula
	var versions []int
	files, _ := filepath.Glob("testdata/version*")
	for i, file := range files {
		carrier := stored(f, filepath.Base(file))[0].carrier
		number, data, err := unwrap(carrier)
		require.NoError(f, err)
		carriers, versions = append(carriers, carrier), append(versions, number)
		var plain [partCount][]byte
		all := coder{columns: [columnCount][]byte{general: data}, isReader: true}
		for p := range plain {
			if number >= 3 {
				all.text(&data)
			}
			plain[p] = inflate(data).columns[general]
		}
		f.Add(uint8(i), plain[head], plain[moves], plain[matrix], plain[scripts])
	}
	f.Fuzz(func(t *testing.T, file uint8, first, second, third, fourth []byte) {
		i, data := int(file)%len(files), pack(first)
		if versions[i] == version {
			var all coder
			for _, plain := range [...][]byte{first, second, third, fourth} {
				packed := pack(plain)
				all.text(&packed)
			}
			data = all.columns[general]
		}
		h, err := decodeVersion(versions[i], data, carriers[i])
		if err != nil {
			require.ErrorIs(t, err, ErrRecord)
			return
		}
		if restored, open, err := h.Restore([]string{"y", "-2"}, []string{"e"}); err == nil {
			require.Len(t, append(restored, open...), len(h.source.Prefix.Outermost().Vars))
		}
		if source, err := h.Source(t.Context(), parseText); source != nil && err == nil {
			require.NoError(t, source.Validate())
		}
		for _, verdict := range [...]formula.Verdict{formula.True, formula.False} {
			if s, err := h.RestoreStrategy(t.Context(), &formula.Strategy{Verdict: verdict, Inputs: []string{"e", "4"}}); err == nil {
				require.NoError(t, s.Validate())
			}
		}
		if h.need(moves, matrix, scripts) == nil {
			_, err := decodeVersion(version, h.encode(effort.Watch(t.Context())), carriers[i])
			require.NoError(t, err)
		}
	})
}
