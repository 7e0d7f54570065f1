//go:build unix

package cli

import (
	"os"
	"syscall"
)

// systemSignals end a program in C, but Go would ignore them. They come from
// ulimit -t, from an inherited alarm, and from schedulers.
var systemSignals = []os.Signal{syscall.SIGXCPU, syscall.SIGALRM, syscall.SIGVTALRM, syscall.SIGUSR1, syscall.SIGUSR2}
