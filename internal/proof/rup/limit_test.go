package rup

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/formula"
)

func TestClausesBeyondTheLastNumberAreForgotten(t *testing.T) {
	defer func(usual int64) { maxClauses = usual }(maxClauses)
	maxClauses = 1
	a, b, c := formula.Var(1).Pos(), formula.Var(2).Pos(), formula.Var(3).Pos()
	checker := New(3)
	checker.Assume(a, b)
	checker.Assume(a, c)
	assert.True(t, checker.Add([]formula.Lit{a, b}))
	assert.False(t, checker.Add([]formula.Lit{a, c}))
}
