// Libqpipe is qpipe as a C library, which qpipe.h describes:
//
//	go build -buildmode=c-shared -o libqpipe.so ./bindings/c
package main

// #include "glue.h"
import "C"

import (
	"errors"
	"fmt"
	"runtime/cgo"
	"sync"
	"unsafe"

	"github.com/qpipe/qpipe/bindings/internal/numbered"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
)

// version is set by the linker in a packaged build.
var version = "0.1.0-dev"

var signature = sync.OnceValue(func() *C.char { return C.CString("qpipe " + version) })

// The library has a Go runtime of its own. signals.c tells why signals are blocked in it.
func init() {
	process.PaceCollector()
	numbered.WhileWaiting = func() { C.qpipe_glue_admit_signals() }
}

func main() {}

// guard turns an error or a panic into the return value and the cause that C sees.
func guard(work func() (C.int, error)) (result C.int) {
	defer func() {
		if cause := recover(); cause != nil {
			result = fail(fmt.Errorf("internal error: %v", cause))
		}
	}()
	result, err := work()
	if err != nil {
		return fail(err)
	}
	return result
}

func fail(err error) C.int {
	cause := C.CString(err.Error())
	defer C.free(unsafe.Pointer(cause))
	C.qpipe_glue_fail(cause)
	return C.QPIPE_ERROR
}

var errNull = errors.New("an argument is NULL")

func solverOf(p *C.qpipe) *numbered.Solver { return cgo.Handle(p.handle).Value().(*numbered.Solver) }

// ask runs work as the solver's only call.
func ask(p *C.qpipe, work func(*numbered.Solver) (C.int, error)) C.int {
	return guard(func() (result C.int, err error) {
		if p == nil {
			return 0, errNull
		}
		s := solverOf(p)
		err = s.Alone(func() error {
			result, err = work(s)
			return err
		})
		return result, err
	})
}

// tell is ask for work without a result.
func tell(p *C.qpipe, work func(*numbered.Solver) error) C.int {
	return ask(p, func(s *numbered.Solver) (C.int, error) { return 0, work(s) })
}

// search is ask for work with a verdict.
func search(p *C.qpipe, work func(*numbered.Solver) (formula.Verdict, error)) C.int {
	return ask(p, func(s *numbered.Solver) (C.int, error) { return code(work(s)) })
}

func withStrategy(p *C.qpipe_strategy, work func(*numbered.Strategy) (C.int, error)) C.int {
	return guard(func() (C.int, error) {
		if p == nil {
			return 0, errNull
		}
		return work(cgo.Handle(p.handle).Value().(*numbered.Strategy))
	})
}

func newSolver(s *numbered.Solver) *C.qpipe {
	p := (*C.qpipe)(C.malloc(C.sizeof_qpipe))
	*p = C.qpipe{handle: C.uintptr_t(cgo.NewHandle(s))}
	return p
}

// keep returns a copy of text that lasts until the solver's next one.
func keep(p *C.qpipe, text string) *C.char {
	C.free(unsafe.Pointer(p.text))
	p.text = C.CString(text)
	return p.text
}

// view returns the caller's array, for the length of the call.
func view[T any](first unsafe.Pointer, n C.int) ([]T, error) {
	switch {
	case n < 0:
		return nil, fmt.Errorf("an array cannot have the length %d", n)
	case n > 0 && first == nil:
		return nil, errNull
	}
	return unsafe.Slice((*T)(first), n), nil
}

func literals(first *C.qpipe_int, n C.int) ([]numbered.Lit, error) {
	return view[numbered.Lit](unsafe.Pointer(first), n)
}

// store fills the caller's array as far as it goes, and returns the whole length.
func store(lits []numbered.Lit, first *C.int, room C.int) (C.int, error) {
	target, err := view[numbered.Lit](unsafe.Pointer(first), room)
	copy(target, lits)
	return C.int(len(lits)), err
}

func text(p *C.qpipe_char) (string, error) {
	if p == nil {
		return "", errNull
	}
	return C.GoString(p), nil
}

func code(verdict formula.Verdict, err error) (C.int, error) {
	return [...]C.int{formula.Unknown: C.QPIPE_UNKNOWN, formula.True: C.QPIPE_TRUE, formula.False: C.QPIPE_FALSE}[verdict], err
}

func bit(is bool) C.int {
	if is {
		return 1
	}
	return 0
}
