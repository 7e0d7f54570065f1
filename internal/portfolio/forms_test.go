package portfolio

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/solve"
)

func anyEvidence(random *rand.Rand) solve.Options {
	return [...]solve.Options{{}, {VerdictOnly: true}, {Strategy: true}}[random.IntN(3)]
}

func requireRight(t *testing.T, f formula.Formula, wanted solve.Options, result Result) {
	t.Helper()
	require.Equal(t, brute.Verdict(f), result.Verdict, "%v", sample.Text{Formula: f})
	if wanted.Strategy {
		require.NoError(t, certify.Check(t.Context(), f, result.Strategy, certify.Options{}), "%v", sample.Text{Formula: f})
	} else if !wanted.VerdictOnly {
		sample.RequireAnswer(t, f, result.Verdict, result.Assignment)
	}
}

// Small formulas never reach the later routes of a schedule, so each form is tried alone.
func TestEachFormLeadsItsAnswerBack(t *testing.T) {
	t.Parallel()
	var answered [formCount]int
	sample.Each(t, 4000, func(random *rand.Rand) {
		f, err := circuit.EnsurePrenex(t.Context(), sample.Small(random), circuit.PrenexOptions{})
		require.NoError(t, err)
		id, mode := formID(random.IntN(int(formCount))), anyEvidence(random)
		all := newForms(f, nil, Options{Solve: mode})
		err = all.of[id].Make(t.Context())
		if errors.Is(err, errUnfit) {
			return
		}
		require.NoError(t, err)
		mode.Engine = solve.Abstraction
		found, err := solve.Solve(t.Context(), all.of[id].Formula, mode)
		require.NoError(t, err)
		result, err := all.of[id].restore(t.Context(), Result{Verdict: found.Verdict, Assignment: found.Assignment, Strategy: found.Strategy})
		require.NoError(t, err)
		requireRight(t, f, mode, result)
		answered[id]++
	})
	assert.NotContains(t, answered[:asymmetric], 0) // The later forms need symmetric formulas.
}

func TestMakingAFormPauses(t *testing.T) {
	f := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 3000, Blocks: 3, Size: 9000, Width: 5})
	all := newForms(f, nil, Options{})
	defer all.close()
	sample.Tune(t, "schedule.turn=1000")
	s := schedule.New(t.Context(), schedule.Limits{})
	defer s.Close()
	s.Add(1, 0, func(ctx context.Context, _ *schedule.Task) { assert.Error(t, all.of[simplified].Make(ctx)) })
	assert.Less(t, s.Run(t.Context(), 1000), int64(1_000_000))
	assert.False(t, s.IsOver())
}

func TestPartsAreSolvedApart(t *testing.T) {
	t.Parallel()
	verdicts := map[formula.Verdict]int{}
	sample.Each(t, 1500, func(random *rand.Rand) {
		f := sample.SideBySide(random)
		if random.IntN(4) == 0 {
			f = sample.CNF(random)
		}
		split, options := logic.SplitComponents(f, 1), Options{Solve: anyEvidence(random), Threads: 1 + random.IntN(3)}
		if split == nil {
			return
		}
		result, err := solveApart(t.Context(), f, split, options)
		require.NoError(t, err)
		requireRight(t, f, options.Solve, result)
		verdicts[result.Verdict]++
	})
	assert.Greater(t, min(verdicts[formula.True], verdicts[formula.False]), 100)
}

func TestAnEasyFalsePartDecidesBesideAHardOne(t *testing.T) {
	f := instance.RandomCNF(instance.Source(1), instance.Shape{Vars: 900, Blocks: 1, Size: 8900, Width: 4})
	easy := instance.RandomCNF(instance.Source(2), instance.Shape{Vars: 20, Blocks: 1, Size: 15000, Width: 3})
	for clause := range easy.Clauses.All() {
		f.Clauses.Add(clause[0]+f.MaxVar.Pos(), clause[1]+f.MaxVar.Pos(), clause[2]+f.MaxVar.Pos())
	}
	for range easy.MaxVar {
		f.MaxVar++
		f.Prefix = f.Prefix.Append(formula.Exists, f.MaxVar)
	}
	require.Equal(t, 2, logic.SplitComponents(f, *leastPart).Len())
	result, err := Solve(t.Context(), f, Options{})
	require.NoError(t, err)
	assert.Equal(t, formula.False, result.Verdict)
}
