package effort_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/internal/base/effort"
)

func TestAWatchChargesNothingButPausesWithItsCaller(t *testing.T) {
	turn, endTurn := context.WithCancel(t.Context())
	rounds := 0
	task := effort.NewTask(func(ctx context.Context) {
		for watch := effort.Watch(ctx); !watch.SpentAfter(1 << 20); rounds++ {
			if rounds == 9 {
				endTurn()
				assert.False(t, effort.Aside(ctx).SpentAfter(1))
			}
		}
	})
	assert.False(t, task.Run(turn, 1))
	assert.Equal(t, 10, rounds)
	assert.Zero(t, task.Steps)
	task.Close()
	assert.Equal(t, 10, rounds)
}
