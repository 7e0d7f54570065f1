package engine

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
)

// Team is what several searches of one formula by one engine have in common. Each
// search is a worker.
type Team struct {
	// IsReady tells that the first worker has done the work that cannot be divided.
	IsReady  atomic.Bool
	once     sync.Once
	exchange any // Only the engine knows its type.
}

// WorkerID counts the workers of a team from 0.
type WorkerID int32

// Random returns the source by which a worker varies its search. It is nil for the
// first worker, which starts as a search alone would.
func (id WorkerID) Random() *rand.Rand {
	if id == 0 {
		return nil
	}
	return rand.New(rand.NewPCG(uint64(id), 0))
}

// ExchangeOf returns the state that the workers share, which starts as the zero value.
func ExchangeOf[T any](t *Team) *T {
	t.once.Do(func() { t.exchange = new(T) })
	return t.exchange.(*T)
}

// Pool holds what workers have exported, in batches by order of arrival. A batch never changes.
type Pool[T any] struct {
	mu      sync.Mutex
	batches []batch[T]
	items   int
	// published also counts the batches that are gone.
	published atomic.Int64
}

type batch[T any] struct {
	author WorkerID
	items  []T
}

// Port is one worker's access to a pool.
type Port[T any] struct {
	// Exports wait for the next call of Publish.
	Exports []T
	pool    *Pool[T]
	worker  WorkerID
	backlog int
	read    int64
}

// Port returns a worker's access, from the oldest batch on. Unless backlog is 0, a
// worker that falls further behind than so many items misses the oldest.
func (p *Pool[T]) Port(worker WorkerID, backlog int) Port[T] {
	return Port[T]{pool: p, worker: worker, backlog: backlog}
}

// Publish hands the exports to the other workers.
func (p *Port[T]) Publish() {
	if len(p.Exports) == 0 {
		return
	}
	pool := p.pool
	pool.mu.Lock()
	defer pool.mu.Unlock()
	pool.batches, pool.items = append(pool.batches, batch[T]{p.worker, p.Exports}), pool.items+len(p.Exports)
	for p.backlog > 0 && pool.items-len(pool.batches[0].items) >= p.backlog {
		pool.items, pool.batches = pool.items-len(pool.batches[0].items), pool.batches[1:]
	}
	if pool.published.Add(1) == p.read+1 {
		p.read++
	}
	p.Exports = nil
}

// HasImports reports whether anything was published since the last call of Import.
func (p *Port[T]) HasImports() bool { return p.pool.published.Load() > p.read }

// Import returns the others' items that this worker has not seen.
func (p *Port[T]) Import() (items []T) {
	pool := p.pool
	pool.mu.Lock()
	unread := pool.batches[max(len(pool.batches)-int(pool.published.Load()-p.read), 0):]
	p.read = pool.published.Load()
	pool.mu.Unlock()
	for _, next := range unread {
		if next.author != p.worker {
			items = append(items, next.items...)
		}
	}
	return items
}
