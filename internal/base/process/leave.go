package process

import (
	"context"
	"errors"
	"sync"
	"time"
)

type holdsKey struct{}

// Leave is [AwaitDone] for all that a program does before it exits. It does not give up on
// work during a [Hold], and lets none begin afterwards. If ctx ends by the urgent cause,
// work gets no time to stop by itself.
func Leave(ctx context.Context, urgent error, work func(context.Context) error) error {
	var holds sync.RWMutex
	done := make(chan error, 1)
	go func() { done <- work(context.WithValue(ctx, holdsKey{}, &holds)) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	// The waits inside work get to give up first.
	if !errors.Is(context.Cause(ctx), urgent) {
		select {
		case err := <-done:
			return err
		case <-time.After(grace + grace/2):
		}
	}
	holds.Lock()
	// If a hold has just delivered the result, work is about to say so.
	select {
	case err := <-done:
		return err
	case <-time.After(grace / 10):
		return ctx.Err()
	}
}

// Hold keeps the program from leaving until release is called, as long as that would
// leave a draft or half a file behind. Holds may nest. None begins once ctx has ended.
func Hold(ctx context.Context) (release func(), _ error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	holds, isSet := ctx.Value(holdsKey{}).(*sync.RWMutex)
	if !isSet {
		return func() {}, nil
	}
	if !holds.TryRLock() {
		return nil, context.Canceled
	}
	return holds.RUnlock, nil
}
