// Package process serves programs that own their process. It bounds the wait for work
// that may not heed its context, finds how much memory the process can have, and paces
// the garbage collector.
package process

import (
	"context"
	"time"
)

const grace = 100 * time.Millisecond

// Await returns the result of work, or gives up on it shortly after ctx ends: to
// open, read or write a file can block for good.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result T
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		result, err = work()
	}()
	select {
	case <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case <-done:
		return result, err
	case <-time.After(grace):
		var none T
		return none, ctx.Err()
	}
}

// AwaitDone is [Await] for work without a result.
func AwaitDone(ctx context.Context, work func() error) error {
	_, err := Await(ctx, func() (struct{}, error) { return struct{}{}, work() })
	return err
}
