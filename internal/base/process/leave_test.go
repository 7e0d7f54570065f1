package process_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/internal/base/process"
)

func TestLeaveGivesUpOnDeafWorkAndRefusesItsLateHold(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		late := make(chan error)
		err := process.Leave(ctx, nil, func(ctx context.Context) error {
			cancel()
			time.Sleep(time.Hour)
			_, err := process.Hold(context.WithoutCancel(ctx))
			late <- err
			return nil
		})
		assert.ErrorIs(t, err, context.Canceled)
		assert.ErrorIs(t, <-late, context.Canceled)
	})
}

func TestLeaveWaitsForAHold(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	isWhole := false
	_ = process.Leave(ctx, nil, func(ctx context.Context) error {
		release, err := process.Hold(ctx)
		if err != nil {
			return err
		}
		defer release()
		cancel()
		// A further hold is refused once Leave is waiting for this one.
		for err == nil {
			var inner func()
			if inner, err = process.Hold(context.WithoutCancel(ctx)); err == nil {
				inner()
				time.Sleep(time.Millisecond)
			}
		}
		isWhole = true
		return nil
	})
	assert.True(t, isWhole)
}
