package main

// #include "glue.h"
import "C"

import (
	"cmp"
	"runtime/cgo"
	"slices"
	"unsafe"

	"github.com/qpipe/qpipe/bindings/internal/numbered"
	"github.com/qpipe/qpipe/formula"
)

//export qpipe_go_signature
func qpipe_go_signature() *C.qpipe_char { return signature() }

//export qpipe_go_init
func qpipe_go_init() *C.qpipe { return newSolver(numbered.New()) }

//export qpipe_go_read_with
func qpipe_go_read_with(path *C.qpipe_char, first *C.qpipe_string, n C.int) (p *C.qpipe) {
	guard(func() (C.int, error) {
		given, err := view[*C.qpipe_char](unsafe.Pointer(first), n)
		if err != nil || path == nil || slices.Contains(given, nil) {
			return 0, cmp.Or(err, errNull)
		}
		options := make([]string, n)
		for i, option := range given {
			options[i] = C.GoString(option)
		}
		return numbered.Patiently(func() (C.int, error) {
			s, err := numbered.Read(C.GoString(path), options...)
			if err == nil {
				p = newSolver(s)
			}
			return 0, err
		})
	})
	return p
}

//export qpipe_go_release
func qpipe_go_release(p *C.qpipe) {
	if p == nil {
		return
	}
	guard(func() (C.int, error) {
		solverOf(p).Close()
		return 0, nil
	})
	cgo.Handle(p.handle).Delete()
	C.free(unsafe.Pointer(p.text))
	C.free(unsafe.Pointer(p))
}

//export qpipe_go_new_variable
func qpipe_go_new_variable(p *C.qpipe, variable, level C.int) C.int {
	return tell(p, func(s *numbered.Solver) error { return s.NewVariable(numbered.Lit(variable), numbered.Level(level)) })
}

//export qpipe_go_new_name
func qpipe_go_new_name(p *C.qpipe, name *C.qpipe_char, level C.int) C.int {
	return ask(p, func(s *numbered.Solver) (C.int, error) {
		variable, err := s.NewName(C.GoString(name), numbered.Level(level))
		return C.int(variable), err
	})
}

//export qpipe_go_find
func qpipe_go_find(p *C.qpipe, name *C.qpipe_char) C.int {
	return ask(p, func(s *numbered.Solver) (C.int, error) {
		variable, err := s.Find(C.GoString(name))
		return C.int(variable), err
	})
}

//export qpipe_go_names
func qpipe_go_names(p *C.qpipe) (names *C.qpipe_char) {
	tell(p, func(s *numbered.Solver) error {
		names = keep(p, s.Names())
		return nil
	})
	return names
}

//export qpipe_go_add
func qpipe_go_add(p *C.qpipe, lit C.int) C.int {
	return tell(p, func(s *numbered.Solver) error { return s.Add(numbered.Lit(lit)) })
}

// withLiterals is ask for work on an array.
func withLiterals(p *C.qpipe, first *C.qpipe_int, n C.int, work func(*numbered.Solver, []numbered.Lit) (C.int, error)) C.int {
	return ask(p, func(s *numbered.Solver) (C.int, error) {
		lits, err := literals(first, n)
		if err != nil {
			return 0, err
		}
		return work(s, lits)
	})
}

//export qpipe_go_add_all
func qpipe_go_add_all(p *C.qpipe, first *C.qpipe_int, n C.int) C.int {
	return withLiterals(p, first, n, func(s *numbered.Solver, lits []numbered.Lit) (C.int, error) {
		const quick = 1 << 14
		if len(lits) <= quick {
			return 0, s.Add(lits...)
		}
		return numbered.Patiently(func() (C.int, error) { return 0, s.Add(lits...) })
	})
}

//export qpipe_go_gate
func qpipe_go_gate(p *C.qpipe, op C.int, first *C.qpipe_int, n C.int) C.int {
	return withLiterals(p, first, n, func(s *numbered.Solver, inputs []numbered.Lit) (C.int, error) {
		variable, err := s.Gate(int(op), inputs)
		return C.int(variable), err
	})
}

//export qpipe_go_push
func qpipe_go_push(p *C.qpipe) C.int { return tell(p, (*numbered.Solver).Push) }

//export qpipe_go_pop
func qpipe_go_pop(p *C.qpipe) C.int { return tell(p, (*numbered.Solver).Pop) }

//export qpipe_go_set_timeout
func qpipe_go_set_timeout(p *C.qpipe, seconds C.double) C.int {
	return tell(p, func(s *numbered.Solver) error { return s.SetTimeout(float64(seconds)) })
}

//export qpipe_go_set_threads
func qpipe_go_set_threads(p *C.qpipe, threads C.int) C.int {
	return tell(p, func(s *numbered.Solver) error { return s.SetThreads(int(threads)) })
}

//export qpipe_go_set_terminate
func qpipe_go_set_terminate(p *C.qpipe, state unsafe.Pointer, terminate C.qpipe_callback) C.int {
	return tell(p, func(s *numbered.Solver) error {
		s.Terminate = nil
		if terminate != nil {
			s.Terminate = func() bool { return C.qpipe_glue_call(terminate, state) != 0 }
		}
		return nil
	})
}

//export qpipe_go_interrupt
func qpipe_go_interrupt(p *C.qpipe) C.int {
	return guard(func() (C.int, error) {
		if p == nil {
			return 0, errNull
		}
		solverOf(p).Interrupt()
		return 0, nil
	})
}

//export qpipe_go_assume
func qpipe_go_assume(p *C.qpipe, lit C.int) C.int {
	return tell(p, func(s *numbered.Solver) error { return s.Assume(numbered.Lit(lit)) })
}

//export qpipe_go_solve_under
func qpipe_go_solve_under(p *C.qpipe, first *C.qpipe_int, n C.int) C.int {
	return search(p, func(s *numbered.Solver) (formula.Verdict, error) {
		lits, err := literals(first, n)
		if err != nil {
			return formula.Unknown, err
		}
		return s.Solve(lits)
	})
}

//export qpipe_go_solve_under_any
func qpipe_go_solve_under_any(p *C.qpipe) C.int { return search(p, (*numbered.Solver).SolveUnderAny) }

//export qpipe_go_val
func qpipe_go_val(p *C.qpipe, lit C.int) (value C.int) {
	// Here the value of an error would be a literal.
	tell(p, func(s *numbered.Solver) error {
		value = C.int(s.Value(numbered.Lit(lit)))
		return nil
	})
	return value
}

//export qpipe_go_move
func qpipe_go_move(p *C.qpipe, first *C.int, room C.int) C.int {
	return storeMove(p, first, room, (*numbered.Solver).Move)
}

//export qpipe_go_model
func qpipe_go_model(p *C.qpipe, first *C.int, room C.int) C.int {
	return storeMove(p, first, room, (*numbered.Solver).Model)
}

func storeMove(p *C.qpipe, first *C.int, room C.int, get func(*numbered.Solver) ([]numbered.Lit, error)) C.int {
	return ask(p, func(s *numbered.Solver) (C.int, error) {
		move, err := get(s)
		if err != nil {
			return 0, err
		}
		return store(move, first, room)
	})
}

//export qpipe_go_failed
func qpipe_go_failed(p *C.qpipe, lit C.int) C.int {
	return ask(p, func(s *numbered.Solver) (C.int, error) { return bit(s.IsNeeded(numbered.Lit(lit))), nil })
}

//export qpipe_go_enumerate
func qpipe_go_enumerate(p *C.qpipe) C.int { return tell(p, (*numbered.Solver).Enumerate) }

//export qpipe_go_minimize
func qpipe_go_minimize(p *C.qpipe, first *C.qpipe_int, weights *C.qpipe_weight, n C.int) C.int {
	return optimize(p, first, weights, n, false)
}

//export qpipe_go_maximize
func qpipe_go_maximize(p *C.qpipe, first *C.qpipe_int, weights *C.qpipe_weight, n C.int) C.int {
	return optimize(p, first, weights, n, true)
}

func optimize(p *C.qpipe, first *C.qpipe_int, firstWeight *C.qpipe_weight, n C.int, maximize bool) C.int {
	return withLiterals(p, first, n, func(s *numbered.Solver, lits []numbered.Lit) (C.int, error) {
		var weights []int64
		if firstWeight != nil {
			weights = unsafe.Slice((*int64)(firstWeight), n)
		}
		return 0, s.Optimize(lits, weights, maximize)
	})
}

//export qpipe_go_next_move
func qpipe_go_next_move(p *C.qpipe) C.int { return search(p, (*numbered.Solver).NextMove) }

//export qpipe_go_count
func qpipe_go_count(p *C.qpipe, count **C.qpipe_char) C.int {
	return search(p, func(s *numbered.Solver) (formula.Verdict, error) {
		if count == nil {
			return formula.Unknown, errNull
		}
		verdict, moves, err := s.Count()
		*count = nil
		if moves != nil {
			*count = keep(p, moves.String())
		}
		return verdict, err
	})
}

//export qpipe_go_solve_strategy
func qpipe_go_solve_strategy(p *C.qpipe, target **C.qpipe_strategy) C.int {
	return findStrategy(p, target, (*numbered.Solver).Strategy)
}

//export qpipe_go_synthesize
func qpipe_go_synthesize(p *C.qpipe, target **C.qpipe_strategy) C.int {
	return findStrategy(p, target, (*numbered.Solver).Synthesize)
}

func findStrategy(p *C.qpipe, target **C.qpipe_strategy, find func(*numbered.Solver) (formula.Verdict, *numbered.Strategy, error)) C.int {
	return search(p, func(s *numbered.Solver) (formula.Verdict, error) {
		if target == nil {
			return formula.Unknown, errNull
		}
		verdict, strategy, err := find(s)
		*target = nil
		if strategy != nil {
			*target = (*C.qpipe_strategy)(C.malloc(C.sizeof_qpipe_strategy))
			(*target).handle = C.uintptr_t(cgo.NewHandle(strategy))
		}
		return verdict, err
	})
}

//export qpipe_go_play
func qpipe_go_play(p *C.qpipe_strategy, first *C.qpipe_int, n C.int, answer *C.int, room C.int) C.int {
	return withStrategy(p, func(s *numbered.Strategy) (C.int, error) {
		opponent, err := literals(first, n)
		if err != nil {
			return 0, err
		}
		lits, _ := s.Play(opponent)
		return store(lits, answer, room)
	})
}

//export qpipe_go_in_domain
func qpipe_go_in_domain(p *C.qpipe_strategy, first *C.qpipe_int, n C.int) C.int {
	return withStrategy(p, func(s *numbered.Strategy) (C.int, error) {
		opponent, err := literals(first, n)
		_, wins := s.Play(opponent)
		return bit(wins), err
	})
}

//export qpipe_go_write_strategy
func qpipe_go_write_strategy(p *C.qpipe_strategy, path *C.qpipe_char) C.int {
	return withStrategy(p, func(s *numbered.Strategy) (C.int, error) {
		name, err := text(path)
		if err != nil {
			return 0, err
		}
		return numbered.Patiently(func() (C.int, error) { return 0, s.Write(name) })
	})
}

//export qpipe_go_release_strategy
func qpipe_go_release_strategy(p *C.qpipe_strategy) {
	if p != nil {
		cgo.Handle(p.handle).Delete()
		C.free(unsafe.Pointer(p))
	}
}
