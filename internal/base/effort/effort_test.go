package effort_test

import (
	"context"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/internal/base/effort"
)

func TestAPartCountsForTheWhole(t *testing.T) {
	whole := effort.Allow(t.Context(), 100)
	part := whole.Part(30)
	for !part.Spent() {
		part.Spend(1)
	}
	assert.EqualValues(t, 69, whole.Left())
	assert.False(t, whole.Spent())
}

func TestATaskPausesResumesAndCloses(t *testing.T) {
	// Each init function and each call from C is locked like this.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	const turn = 1 << 20
	rounds, hasEnded := 0, false
	task := effort.NewTask(func(ctx context.Context) {
		for meter := effort.Allow(ctx, effort.Unlimited).Part(effort.Unlimited); !meter.Spent(); meter.Spend(turn) {
			rounds++
		}
		hasEnded = true
	})
	assert.False(t, task.Run(t.Context(), 3*turn))
	assert.Equal(t, 3, rounds)
	assert.False(t, task.Run(t.Context(), turn))
	assert.Equal(t, 4, rounds)
	task.Close()
	assert.True(t, hasEnded)
	assert.Equal(t, 4, rounds)
}
