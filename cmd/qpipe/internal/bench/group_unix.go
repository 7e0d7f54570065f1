//go:build unix

package bench

import (
	"os/exec"
	"syscall"
)

// isolate gives the child a process group, so that killAll reaches a whole pipe.
func isolate(child *exec.Cmd) { child.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func killAll(child *exec.Cmd) { _ = syscall.Kill(-child.Process.Pid, syscall.SIGKILL) }
