package model

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

// process is a driver in another language, which takes a call on each line. If it dies,
// the next call starts another, so that a crash is shrunk too.
type process struct {
	ctx       context.Context
	arguments []string
	command   *exec.Cmd
	calls     io.Writer
	replies   *bufio.Reader
}

func newProcess(t *testing.T, variable string, arguments ...string) *process {
	program := os.Getenv(variable)
	if program == "" {
		t.Skipf("%s is not set; bindings/check sets it", variable)
	}
	p := &process{ctx: t.Context(), arguments: append([]string{program}, arguments...)}
	t.Cleanup(func() {
		if p.command != nil {
			_ = p.command.Wait()
		}
	})
	return p
}

func (p *process) start() error {
	command := exec.CommandContext(p.ctx, p.arguments[0], p.arguments[1:]...)
	command.Stderr = os.Stderr
	calls, callsErr := command.StdinPipe()
	replies, repliesErr := command.StdoutPipe()
	if err := errors.Join(callsErr, repliesErr, command.Start()); err != nil {
		return err
	}
	p.command, p.calls, p.replies = command, calls, bufio.NewReader(replies)
	return nil
}

func (p *process) call(verb string, numbers []int) (reply [][]int, isRefused bool, _ error) {
	if p.command == nil {
		if err := p.start(); err != nil {
			return nil, false, err
		}
	}
	child := p.command.Process
	defer time.AfterFunc(time.Minute, func() { _ = child.Kill() }).Stop()
	fmt.Fprintln(p.calls, verb, strings.Trim(fmt.Sprint(numbers), "[]"))
	line, err := p.replies.ReadString('\n')
	if err != nil {
		err, p.command = errors.Join(err, p.command.Wait()), nil
		return nil, false, fmt.Errorf("the driver has died: %w", err)
	}
	if line == "refused\n" {
		return nil, true, nil
	}
	list := []int{}
	for word := range strings.FieldsSeq(line) {
		switch number, err := strconv.Atoi(word); {
		case err != nil:
			return nil, false, err
		case number == 0:
			reply, list = append(reply, list), []int{}
		default:
			list = append(list, number)
		}
	}
	return reply, false, nil
}
