package qcdcl

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestEachModeAgreesWithBruteForce(t *testing.T) {
	for _, mode := range []engine.Mode{
		{}, {PrefixOrder: true}, {Scheme: engine.ResolutionPathScheme}, {Scheme: engine.PureScheme, Blocking: engine.RootBlocking},
		{PrefixOrder: true, Blocking: engine.DynamicBlocking, PureLiterals: true}, {PrefixOrder: true, Scheme: engine.StandardScheme, PureLiterals: true},
	} {
		t.Run(fmt.Sprint(mode), func(t *testing.T) { sample.CheckEngine(t, New, mode, 300) })
	}
}

// warmedUp returns a search that will not end soon, and whose lists have grown.
func warmedUp(tb testing.TB) *Solver {
	f := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 300, Blocks: 5, Size: 2200, Width: 5})
	s, err := Load(tb.Context(), Problem{MaxVar: f.MaxVar, Prefix: f.Prefix, Clauses: &f.Clauses}, Config{})
	require.NoError(tb, err)
	require.Equal(tb, formula.Unknown, s.Search(tb.Context(), 30_000_000))
	return s
}

func (s *Solver) untilNextConflict() {
	learned := func() int64 { return s.learned[0] + s.learned[1] + s.stats.Dependencies }
	for before := learned(); learned() == before && s.verdict == formula.Unknown; {
		s.step()
	}
}

// The arena and the watch lists still double now and then, as the database grows.
func TestAConflictAllocatesNothingOnAverage(t *testing.T) {
	s := warmedUp(t)
	assert.Zero(t, testing.AllocsPerRun(2000, s.untilNextConflict))
	assert.Equal(t, formula.Unknown, s.verdict)
}

func BenchmarkConflict(b *testing.B) {
	s := warmedUp(b)
	b.ReportAllocs()
	for b.Loop() {
		s.untilNextConflict()
	}
	require.Equal(b, formula.Unknown, s.verdict)
}
