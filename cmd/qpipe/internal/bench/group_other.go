//go:build !unix

package bench

import "os/exec"

func isolate(*exec.Cmd) {}

func killAll(child *exec.Cmd) { _ = child.Process.Kill() }
