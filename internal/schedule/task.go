package schedule

import (
	"context"

	"github.com/qpipe/qpipe/internal/base/effort"
)

// Task is work in a schedule. Its context ends when the schedule stops, or with the
// cause [ErrDropped].
type Task struct {
	// AfterTurn may be set by the work. It is called after each turn, while the work pauses.
	AfterTurn func()

	*pool
	schedule  *Schedule
	coroutine *effort.Task
	ctx       context.Context
	cancel    context.CancelCauseFunc

	// The pool's lock guards the rest.
	share, clock float64
	steps, bytes int64
	// The task has no turn while it runs a nested schedule, or until isReady holds.
	nested  *Schedule
	isReady func() bool
	// held is released when the turn ends.
	held                      *Lock
	isSpare, hasBegun, isBusy bool
}

type taskKey struct{}

func taskOf(ctx context.Context) *Task {
	t, _ := ctx.Value(taskKey{}).(*Task)
	return t
}

func (t *Task) locked(change func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	change()
}

// SetShare holds from the current turn on. The share must be positive.
func (t *Task) SetShare(share float64) { t.locked(func() { t.share = share }) }

// SetBytes declares the task's memory, without that of nested tasks.
func (t *Task) SetBytes(bytes int64) { t.locked(func() { t.bytes = bytes }) }

// Delay moves the task's clock as so many steps would. Negative ones give it a head start.
func (t *Task) Delay(steps int64) { t.locked(func() { t.clock += float64(steps) / t.share }) }

// Standing returns the task's clock, its steps with those of nested tasks, and whether
// it has had a turn.
func (t *Task) Standing() (clock float64, steps int64, hasBegun bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.clock, t.steps, t.hasBegun
}

// Charge counts steps that no meter has seen. Only the work may call it, as also the next two.
func (t *Task) Charge(steps int64) { t.coroutine.Steps += steps }

// Yield is Charge, and then ends the turn.
func (t *Task) Yield(steps int64) {
	t.Charge(steps)
	t.coroutine.Pause()
}

// Await ends the turn. The next one comes when isReady holds or the task's context has
// ended. The scheduler asks after any task's turn, so isReady must be quick, and must not
// call into this package.
func (t *Task) Await(isReady func() bool) {
	t.locked(func() { t.isReady = isReady })
	t.coroutine.Pause()
}

// nest passes the task's turns on to s, until those of s have all ended.
func (t *Task) nest(s *Schedule) {
	t.locked(func() { t.nested = s })
	t.coroutine.Pause()
	t.locked(func() { t.nested = nil })
}

// Lock keeps the turns of several tasks apart, when they work on the same thing.
type Lock struct{ isHeld bool }

// During runs one turn's work under the lock, and charges the steps that it returns to
// the task of ctx. Outside a schedule, it just runs the work.
func (l *Lock) During(ctx context.Context, work func() (steps int64)) {
	t := taskOf(ctx)
	if t == nil {
		work()
		return
	}
	for ctx.Err() == nil {
		if l.take(t) {
			t.Yield(work())
			return
		}
		t.Await(func() bool { return !l.isHeld })
	}
}

func (l *Lock) take(t *Task) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if l.isHeld {
		return false
	}
	l.isHeld, t.held = true, l
	return true
}
