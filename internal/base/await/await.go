// Package await bounds the wait for work that may not heed its context.
package await

import (
	"context"
	"time"
)

const grace = 100 * time.Millisecond

// Value returns the result of work, or gives up on it shortly after ctx ends: to
// open, read or write a file can block for good.
func Value[T any](ctx context.Context, work func() (T, error)) (T, error) {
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

// Done is [Value] for work without a result.
func Done(ctx context.Context, work func() error) error {
	_, err := Value(ctx, func() (struct{}, error) { return struct{}{}, work() })
	return err
}
