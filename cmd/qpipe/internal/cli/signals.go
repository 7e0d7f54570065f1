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

// Linger returns a context that ends a moment after ctx. That leaves time to write
// the answer after a signal, but a pipe that nobody reads cannot block the exit.
func Linger(ctx context.Context) (context.Context, func()) {
	lingering, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		// The wait is in short sleeps, so that time in which the process is suspended hardly counts.
		for range *lingerTime / 10 {
			time.Sleep(10 * time.Millisecond)
		}
		cancel()
	})
	return lingering, func() { stop(); cancel() }
}
