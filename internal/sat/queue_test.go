package sat_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/sat"
)

func drain(q *sat.Queue) (order []formula.Var) {
	for v := q.Take(); v != 0; v = q.Take() {
		order = append(order, v)
	}
	return order
}

func TestVariablesMoveToTheFrontOfTheirTier(t *testing.T) {
	q := sat.NewQueue(5, [][]formula.Var{{1, 2}, {3, 4, 5}})
	for range 20 { // enough to make each tier compact itself
		q.Promote([]formula.Var{5, 2, 4})
	}
	assert.Equal(t, []formula.Var{2, 1, 4, 5, 3}, drain(&q))
}

func TestAddedVariablesComeFirst(t *testing.T) {
	q := sat.NewQueue(0, [][]formula.Var{nil})
	for v := formula.Var(1); v <= 200; v++ {
		q.Add(v)
		q.Promote([]formula.Var{1})
	}
	order := drain(&q)
	assert.Len(t, order, 200)
	assert.Equal(t, []formula.Var{1, 200, 199}, order[:3])
}
