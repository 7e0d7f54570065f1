package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// UntilSignal returns a context that ends when the program is asked to stop.
func UntilSignal() (context.Context, func()) {
	signals := append([]os.Signal{os.Interrupt, syscall.SIGTERM}, systemSignals...)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signal.NotifyContext(context.Background(), signals...)
}

// Linger returns a context that ends a moment after ctx. That is time enough for the
// last words after a signal, but does not wait for a reader who never comes.
func Linger(ctx context.Context) (context.Context, func()) {
	lingering, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		// In short naps, a time in which the system does not let us run counts for little.
		for range 30 {
			time.Sleep(10 * time.Millisecond)
		}
		cancel()
	})
	return lingering, func() { stop(); cancel() }
}
