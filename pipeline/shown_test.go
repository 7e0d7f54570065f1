package pipeline_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/preprocess"
)

// showSome returns a prenex formula that shows up to four of its outermost variables.
func showSome(random *rand.Rand) formula.Formula {
	var f formula.Formula = sample.CNF(random)
	if random.IntN(2) == 0 {
		f = sample.Circuit(random)
	}
	head := f.Head()
	head.Shown = []formula.Var{}
	for _, v := range head.Prefix.Outermost().Vars {
		if len(head.Shown) < 4 && random.IntN(3) > 0 {
			head.Shown = append(head.Shown, v)
		}
	}
	return f
}

// maybePiped returns f, or what a reader gets after its simplification.
func maybePiped(t *testing.T, random *rand.Rand, f formula.Formula) formula.Formula {
	if random.IntN(2) == 0 {
		return f
	}
	result, err := preprocess.Run(t.Context(), f, preprocess.Options{Strategy: true})
	require.NoError(t, err)
	piped, err := result.ForPipe(t.Context())
	require.NoError(t, err)
	var text bytes.Buffer
	require.NoError(t, emit.Write(&text, piped))
	piped, err = parse.Read(t.Context(), &text, parse.Options{})
	require.NoError(t, err)
	return piped
}

func assignments(vars []formula.Var) [][]formula.Lit {
	all := make([][]formula.Lit, 1<<len(vars))
	for bits := range all {
		for i, v := range vars {
			all[bits] = append(all[bits], v.Pos().NotIf(bits>>i&1 == 0))
		}
	}
	return all
}

func TestAProjectedCountAgreesWithBruteForce(t *testing.T) {
	sample.Each(t, 300, func(random *rand.Rand) {
		f, want := showSome(random), int64(0)
		for _, move := range assignments(f.Head().Shown) {
			if brute.Verdict(f, move...) == f.Head().Prefix.Outermost().Quantifier.Win() {
				want++
			}
		}
		tally, err := pipeline.Count(t.Context(), maybePiped(t, random, f), pipeline.Options{})
		require.NoError(t, err)
		require.Equal(t, brute.Verdict(f), tally.Verdict)
		require.Equal(t, want, tally.Moves.Int64())
	})
}

func TestTheDomainIsOverTheShownOrFreeVariables(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		f := showSome(random)
		head, inputs := f.Head(), f.Head().Shown
		var all formula.Prefix
		for _, block := range head.Prefix {
			all = all.Append(formula.Exists, block.Vars...)
		}
		head.Prefix = all
		if random.IntN(2) == 0 {
			head.Shown, head.Free = nil, inputs
		}
		result, s, err := pipeline.Synthesize(t.Context(), maybePiped(t, random, f), pipeline.Options{Verify: true})
		require.NoError(t, err)
		require.Equal(t, brute.Verdict(f), result.Verdict)
		require.Len(t, s.Functions.Inputs, len(inputs))
		for _, move := range assignments(inputs) {
			values := map[string]bool{}
			for _, l := range move {
				values[f.LitName(l.Var().Pos())] = !l.Negated()
			}
			_, isInDomain := s.Answer(values)
			require.Equal(t, brute.Verdict(f, move...) == formula.True, isInDomain)
		}
	})
}
