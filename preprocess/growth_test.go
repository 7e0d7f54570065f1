package preprocess_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/preprocess"
)

func stepsOf(t *testing.T, f formula.Formula, pass string) int64 {
	t.Helper()
	var err error
	task := effort.NewTask(func(ctx context.Context) { _, err = preprocess.Run(ctx, f, preprocess.Options{Passes: []string{pass}}) })
	defer task.Close()
	require.True(t, task.Run(t.Context(), effort.Unlimited))
	require.NoError(t, err)
	return task.Steps
}

// withLongClause returns a clause of n existential variables.
func withLongClause(n formula.Var) *formula.CNF {
	f := &formula.CNF{Header: formula.Header{MaxVar: n}}
	var long []formula.Lit
	for v := formula.Var(1); v <= n; v++ {
		f.Prefix, long = f.Prefix.Append(formula.Exists, v), append(long, v.Pos())
	}
	f.Clauses.Add(long...)
	return f
}

func TestAChainOfUnitsShortensALongClauseOnce(t *testing.T) {
	const n = 5000
	f := withLongClause(n)
	f.Clauses.Add(formula.Var(1).Neg())
	f.Clauses.Add(formula.Var(2).Neg())
	for v := formula.Var(3); v < n-1; v++ {
		f.Clauses.Add((v - 2).Pos(), (v - 1).Pos(), v.Neg())
	}
	assert.Less(t, stepsOf(t, f, "units"), int64(100*n))
}

func TestBlockedClausesKeepToTheirBudgetOnAWideGate(t *testing.T) {
	const n = 20_000
	f := withLongClause(n)
	for v := formula.Var(1); v < n; v++ {
		f.Clauses.Add(v.Neg(), formula.Var(n).Neg())
	}
	assert.Less(t, stepsOf(t, f, "qbce"), int64(1000*n))
}

func TestExpansionGivesUpOnALongPrefix(t *testing.T) {
	const n = 4000
	c := &formula.Circuit{Header: formula.Header{MaxVar: 3*n + 1}, Output: formula.Var(3*n + 1).Pos()}
	var conjuncts []formula.Lit
	for u := formula.Var(1); u <= n; u++ {
		c.Prefix = c.Prefix.Append(formula.Forall, u).Append(formula.Exists, n+u)
		c.Gates = append(c.Gates, formula.Gate{Var: 2*n + u, Op: formula.Xor, Inputs: []formula.Lit{u.Pos(), (n + u).Pos()}})
		conjuncts = append(conjuncts, (2*n + u).Pos())
	}
	c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: formula.And, Inputs: conjuncts})
	assert.Less(t, stepsOf(t, c, "expand"), int64(100_000_000))
}
