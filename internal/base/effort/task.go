package effort

import (
	"context"

	"github.com/sourcegraph/conc/panics"
)

// Task is work that takes turns with other work. It pauses inside any [Meter] made
// from its context, so the work itself need not know how to pause.
//
// It has a goroutine of its own, which runs only while a caller waits for it. A
// coroutine would be lighter, but cannot serve callers that are locked to a thread.
type Task struct {
	// Steps counts what the meters have reported.
	Steps int64
	work  func(context.Context)
	life  context.Context
	// The current turn ends at limit, or with turn.
	limit int64
	turn  context.Context
	// baton passes control back and forth.
	baton             chan struct{}
	cancel            context.CancelFunc
	isDone, isClosing bool
	// catcher hands a panic of the work to the caller, who can recover from it.
	catcher panics.Catcher
}

type taskKey struct{}

// NewTask prepares work. Once it has run, the task must be closed.
func NewTask(work func(context.Context)) *Task { return NewTaskWithin(context.Background(), work) }

// NewTaskWithin is NewTask for work whose context derives from life.
func NewTaskWithin(life context.Context, work func(context.Context)) *Task {
	return &Task{work: work, life: life}
}

// Run goes on for about so many steps, or until ctx ends. It reports whether the
// work is done.
func (t *Task) Run(ctx context.Context, steps int64) (isDone bool) {
	if t.isDone || ctx.Err() != nil {
		return t.isDone
	}
	t.limit, t.turn = t.Steps+steps, ctx
	if t.baton == nil {
		t.start()
	}
	t.resume()
	t.catcher.Repanic()
	return t.isDone
}

func (t *Task) start() {
	var ctx context.Context
	ctx, t.cancel = context.WithCancel(context.WithValue(t.life, taskKey{}, t))
	t.baton = make(chan struct{})
	go func() {
		<-t.baton
		t.catcher.Try(func() { t.work(ctx) })
		t.isDone = true
		t.baton <- struct{}{}
	}()
}

func (t *Task) resume() {
	t.baton <- struct{}{}
	<-t.baton
}

func (t *Task) charge(steps int64) {
	t.Steps += steps
	if t.Steps >= t.limit || t.turn.Err() != nil {
		t.Pause()
	}
}

// Pause ends the current turn. Only the work itself may call it.
func (t *Task) Pause() {
	if !t.isClosing {
		t.resume()
	}
}

// Close ends the work's context, and waits for the work to notice.
func (t *Task) Close() {
	if t.baton != nil && !t.isDone {
		t.isClosing = true
		t.cancel()
		t.resume()
		t.catcher.Repanic()
	}
}
