// Package schedule lets tasks take turns on a fixed number of threads, within a bound on
// memory. It knows no formula.
//
// This is stride scheduling (Waldspurger and Weihl, 1995), with steps for time. Each
// task has a share and a clock. Its clock grows by its steps divided by its share, and
// the task with the earliest clock has the next turn. So one thread always takes the
// same turns in the same order.
//
// A task is a plain function. It pauses inside any [effort.Meter] made from its context.
// If it runs a schedule of its own, that one is nested: its tasks take their turns from
// the outer task's share, on the threads and within the memory of the outermost schedule.
package schedule

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/internal/base/effort"
)

// Limits bound an outermost schedule, with all that is nested in it.
type Limits struct {
	// Threads is how many turns are taken at once. The default is 1.
	Threads int
	// Memory bounds the bytes that the tasks declare. Above it, the largest task is
	// dropped. If it is 0, the bound follows the machine, and spares the last task.
	Memory int64
}

// Schedule is a set of tasks that take turns. It must be closed.
type Schedule struct {
	*pool
	ctx  context.Context
	stop context.CancelFunc
	// owner is the task that runs a nested schedule.
	owner *Task

	// The pool's lock guards the rest. busy counts the turns under way, nested ones too.
	tasks        []*Task
	busy         int
	steps, limit int64
}

// New returns a schedule whose tasks end with ctx. If ctx is that of a task, the schedule
// is nested, and the limits of the outermost one hold.
func New(ctx context.Context, limits Limits) *Schedule {
	s := &Schedule{owner: taskOf(ctx)}
	s.ctx, s.stop = context.WithCancel(ctx)
	if s.owner != nil {
		s.pool = s.owner.pool
	} else {
		s.pool = newPool(s, limits)
	}
	return s
}

// Add enters a task whose clock starts at a given time. It may be called at any time.
func (s *Schedule) Add(share, clock float64, work func(context.Context, *Task)) *Task {
	return s.add(&Task{share: share, clock: clock}, work)
}

// AddSpare enters a task that only speeds up the others. It has a turn only while they
// are all busy, and is the first to be dropped for memory. It begins once isWanted
// holds, and the schedule's part of the threads comes to half a thread more than it uses.
func (s *Schedule) AddSpare(isWanted func() bool, work func(context.Context, *Task)) *Task {
	return s.add(&Task{share: 1, isSpare: true, isReady: isWanted}, work)
}

func (s *Schedule) add(t *Task, work func(context.Context, *Task)) *Task {
	t.pool, t.schedule = s.pool, s
	t.ctx, t.cancel = context.WithCancelCause(context.WithValue(s.ctx, taskKey{}, t))
	t.coroutine = effort.NewTaskWithin(t.ctx, func(ctx context.Context) { work(ctx, t) })
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tasks = append(s.tasks, t)
	return t
}

// Run hands out turns until the schedule is over, for about so many steps at most. It
// returns their number. An outermost schedule also returns between two turns once ctx has
// ended. Its tasks do not notice that, and a later call goes on as if nothing had happened.
func (s *Schedule) Run(ctx context.Context, steps int64) int64 {
	s.mu.Lock()
	before := s.steps
	s.limit = before + min(steps, effort.Unlimited)
	s.mu.Unlock()
	if s.owner != nil {
		s.owner.nest(s)
	} else {
		s.drive(ctx)
	}
	return s.Steps() - before
}

// Finish runs the schedule until it is over, and closes it.
func (s *Schedule) Finish() {
	defer s.Close()
	s.Run(s.ctx, effort.Unlimited)
}

// Steps returns those of all turns that have ended.
func (s *Schedule) Steps() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.steps
}

// Stop ends the context of each task. Any goroutine may call it.
func (s *Schedule) Stop() { s.stop() }

// IsOver reports whether the schedule was stopped, or only spare tasks are left.
func (s *Schedule) IsOver() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.isOver()
}

func (s *Schedule) isOver() bool {
	return s.ctx.Err() != nil || !slices.ContainsFunc(s.tasks, func(t *Task) bool { return !t.isSpare })
}

// hasTurns reports whether the current call of Run goes on.
func (s *Schedule) hasTurns() bool { return s.steps < s.limit && !s.isOver() }

// Close stops the schedule, and waits for its tasks to return. No call of Run may be under way.
func (s *Schedule) Close() {
	s.stop()
	s.mu.Lock()
	tasks := s.tasks
	s.tasks = nil
	s.mu.Unlock()
	for _, t := range tasks {
		t.coroutine.Close()
	}
}
