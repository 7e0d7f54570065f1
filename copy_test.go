package qpipe

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestACopyOfAFormulaChangesOnItsOwn(t *testing.T) {
	var f Formula
	f.Assert(f.Exists("x"))
	g := f
	f.Assert(f.Exists("y"))
	g.Assert(g.Forall("y"))
	for verdict, each := range map[Verdict]Formula{True: f, False: g} {
		result, err := each.Solve(t.Context(), Options{})
		require.NoError(t, err)
		assert.Equal(t, verdict, result.Verdict)
	}
}

func TestOnlyOneCopyOfAnIncrementalGoesOn(t *testing.T) {
	var s Incremental
	x, err := s.Exists("x")
	require.NoError(t, err)
	moved := s
	require.NoError(t, moved.Assert(Not(x)))
	_, err = s.Solve(t.Context(), x)
	assert.ErrorContains(t, err, "copied by value")
	outcome, err := moved.Solve(t.Context(), x)
	require.NoError(t, err)
	assert.Equal(t, False, outcome.Verdict)
}

func TestAnEndedContextStopsTheEncoding(t *testing.T) {
	var f Formula
	// The mistake lies beyond the point where the encoding stops.
	f.Assert(AtMostOne(f.ExistsN("x", 3000)...), Var("unknown"))
	ctx, end := context.WithCancel(t.Context())
	end()
	result, err := f.Solve(ctx, Options{})
	require.NoError(t, err)
	assert.Equal(t, Unknown, result.Verdict)
	_, err = f.Count(ctx)
	assert.ErrorIs(t, err, context.Canceled)
}
