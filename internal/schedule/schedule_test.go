package schedule_test

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/schedule"
)

var turn = *schedule.TurnSteps

// counting is work that never ends by itself, and pauses in a meter.
func counting(turns *atomic.Int64) func(context.Context, *schedule.Task) {
	return func(ctx context.Context, _ *schedule.Task) {
		for meter := effort.Allow(ctx, effort.Unlimited); !meter.Spent(); meter.Spend(int(turn)) {
			turns.Add(1)
		}
	}
}

func TestTurnsFollowSharesThroughNesting(t *testing.T) {
	var plain, light, heavy, late atomic.Int64
	s := schedule.New(t.Context(), schedule.Limits{})
	defer s.Close()
	s.Add(1, 0, counting(&plain))
	s.Add(4, 0, func(ctx context.Context, _ *schedule.Task) {
		inner := schedule.New(ctx, schedule.Limits{})
		inner.Add(1, 0, counting(&light))
		inner.Add(3, 0, counting(&heavy))
		inner.Finish()
	})
	s.Add(1, float64(1000*turn), counting(&late))
	assert.Equal(t, 500*turn, s.Run(t.Context(), 500*turn))
	assert.InDelta(t, 100, plain.Load(), 1)
	assert.InDelta(t, 100, light.Load(), 1)
	assert.InDelta(t, 300, heavy.Load(), 1)
	assert.Zero(t, late.Load())
	assert.False(t, s.IsOver())
}

func TestAResultGoesUpWithoutWaitingForItsTurn(t *testing.T) {
	var other atomic.Int64
	s := schedule.New(t.Context(), schedule.Limits{})
	s.Add(1, 0, func(ctx context.Context, _ *schedule.Task) {
		inner := schedule.New(ctx, schedule.Limits{})
		inner.Add(1, 0, func(_ context.Context, own *schedule.Task) { own.Charge(100 * turn) })
		inner.Finish()
		s.Stop()
	})
	s.Add(1, 1, counting(&other))
	s.Finish()
	assert.Zero(t, other.Load())
}

func TestThreadsReachNestedAndSpareTasks(t *testing.T) {
	for threads, elapsed := range map[int]int64{1: 120, 2: 60, 4: 30, 8: 30} {
		simulation, left := schedule.Simulation{Limit: effort.Unlimited}, 120
		s := schedule.New(simulation.Context(t.Context()), schedule.Limits{Threads: threads})
		s.Add(1, 0, func(ctx context.Context, _ *schedule.Task) {
			work := func(ctx context.Context, own *schedule.Task) {
				for left > 0 && ctx.Err() == nil {
					left--
					own.Yield(turn)
				}
			}
			inner := schedule.New(ctx, schedule.Limits{})
			inner.Add(1, 0, work)
			for range 3 {
				inner.AddSpare(nil, work)
			}
			inner.Finish()
		})
		s.Finish()
		assert.Equal(t, elapsed*turn, simulation.Elapsed, "%d threads", threads)
	}
}

func TestSpareTasksAreDroppedFirstAndThenTheLargest(t *testing.T) {
	var dropped []string
	growing := func(name string, bytesPerTurn int64) func(context.Context, *schedule.Task) {
		return func(ctx context.Context, own *schedule.Task) {
			for bytes := bytesPerTurn; ctx.Err() == nil; bytes += bytesPerTurn {
				own.SetBytes(bytes)
				own.Yield(turn)
			}
			assert.ErrorIs(t, context.Cause(ctx), schedule.ErrDropped)
			dropped = append(dropped, name)
		}
	}
	simulation := schedule.Simulation{Limit: effort.Unlimited}
	s := schedule.New(simulation.Context(t.Context()), schedule.Limits{Threads: 3, Memory: 1000})
	s.Add(1, 0, growing("small", 2))
	s.Add(1, 0, func(ctx context.Context, _ *schedule.Task) {
		inner := schedule.New(ctx, schedule.Limits{})
		inner.Add(1, 0, growing("large", 5))
		inner.AddSpare(nil, growing("spare", 1))
		inner.Finish()
	})
	s.Finish()
	assert.Equal(t, []string{"spare", "large", "small"}, dropped)
}

func TestALockKeepsTurnsApart(t *testing.T) {
	var lock schedule.Lock
	count := 0
	s := schedule.New(t.Context(), schedule.Limits{Threads: 4})
	for range 6 {
		s.Add(1, 0, func(ctx context.Context, _ *schedule.Task) {
			for range 100 {
				lock.During(ctx, func() int64 {
					seen := count
					runtime.Gosched()
					count = seen + 1
					return 1
				})
			}
		})
	}
	s.Finish()
	assert.Equal(t, 600, count)
}

func TestAPausedScheduleGoesOnAndCloseEndsEachTask(t *testing.T) {
	pause, cancel := context.WithCancel(t.Context())
	var turns, ended atomic.Int64
	s := schedule.New(t.Context(), schedule.Limits{Threads: 2})
	s.Add(1, 0, func(ctx context.Context, _ *schedule.Task) {
		defer ended.Add(1)
		inner := schedule.New(ctx, schedule.Limits{})
		inner.Add(1, 0, func(_ context.Context, own *schedule.Task) {
			defer ended.Add(1)
			cancel()
			own.Await(func() bool { return false })
		})
		inner.Add(1, 1, counting(&turns))
		inner.Finish()
	})
	s.Run(pause, effort.Unlimited)
	before := turns.Load()
	s.Run(t.Context(), 10*turn)
	require.GreaterOrEqual(t, turns.Load(), before+10)
	require.Zero(t, ended.Load())
	s.Close()
	assert.EqualValues(t, 2, ended.Load())
}

func TestAPanicEndsAllThreadsAndReachesTheCaller(t *testing.T) {
	s := schedule.New(t.Context(), schedule.Limits{Threads: 3})
	s.Add(1, 0, counting(new(atomic.Int64)))
	s.Add(1, 0, func(context.Context, *schedule.Task) { panic("at work") })
	assert.Panics(t, s.Finish)
}
