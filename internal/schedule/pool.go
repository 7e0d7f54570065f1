package schedule

import (
	"context"
	"slices"
	"sync"

	"github.com/sourcegraph/conc"
)

// pool is what an outermost schedule shares with the nested ones: the threads, the
// memory, and one lock. No turn is taken under that lock.
type pool struct {
	root   *Schedule
	limits Limits
	mu     sync.Mutex
	// changed wakes the threads that have found no turn.
	changed sync.Cond
}

func newPool(root *Schedule, limits Limits) *pool {
	limits.Threads = max(limits.Threads, 1)
	p := &pool{root: root, limits: limits}
	p.changed.L = &p.mu
	return p
}

// turn is a slice of one task's work.
type turn struct {
	*Task
	// prepaid holds what the clocks of the task and its owners were charged at the start,
	// so that threads which look for a turn at the same moment find different ones.
	prepaid []float64
	taken   int64
	isLast  bool
}

// drive takes turns on all threads.
func (p *pool) drive(ctx context.Context) {
	if simulation, isSimulated := p.root.ctx.Value(simulationKey{}).(*Simulation); isSimulated {
		simulation.drive(ctx, p)
		return
	}
	var others conc.WaitGroup
	defer others.Wait()
	for range p.limits.Threads - 1 {
		others.Go(func() { p.work(ctx) })
	}
	p.work(ctx)
}

// work is the life of one thread.
func (p *pool) work(ctx context.Context) {
	var t *turn
	defer func() {
		if t != nil { // it has panicked
			p.root.stop()
			p.end(t)
			p.changed.Broadcast()
		}
	}()
	for t = p.await(ctx); t != nil; t = p.await(ctx) {
		t.take()
		p.end(t)
	}
}

// await returns the next turn, or nil once there will be none.
func (p *pool) await(ctx context.Context) *turn {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer p.changed.Signal()
	for ; ctx.Err() == nil && p.root.hasTurns(); p.changed.Wait() {
		if t := p.begin(); t != nil || p.root.busy == 0 {
			return t
		}
	}
	return nil
}

// begin returns nil if no task can take a turn now.
func (p *pool) begin() *turn {
	next := p.choose()
	if next == nil {
		return nil
	}
	t := &turn{Task: next}
	next.isBusy, next.hasBegun, next.isReady = true, true, nil
	for own := next; own != nil; own = own.schedule.owner {
		prepaid := float64(*TurnSteps) / own.share
		t.prepaid, own.clock = append(t.prepaid, prepaid), own.clock+prepaid
		own.schedule.busy++
	}
	return t
}

func (t *turn) take() {
	before := t.coroutine.Steps
	t.isLast = t.coroutine.Run(context.Background(), *TurnSteps)
	t.taken = t.coroutine.Steps - before
	if t.AfterTurn != nil {
		t.AfterTurn()
	}
}

// end enters a turn into the clocks of its task and of that one's owners.
func (p *pool) end(t *turn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for own, level := t.Task, 0; own != nil; own, level = own.schedule.owner, level+1 {
		own.clock += float64(t.taken)/own.share - t.prepaid[level]
		own.steps += t.taken
		own.schedule.steps += t.taken
		own.schedule.busy--
	}
	t.isBusy = false
	if t.held != nil {
		t.held.isHeld, t.held = false, nil
	}
	if t.isLast {
		t.cancel(nil)
		t.schedule.tasks = slices.DeleteFunc(t.schedule.tasks, func(other *Task) bool { return other == t.Task })
	} else if t.bytes > 0 && p.mustDrop(t.Task) {
		t.cancel(ErrDropped)
	}
}
