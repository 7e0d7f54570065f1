package model

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/qpipe/qpipe"
	"github.com/qpipe/qpipe/formula"
)

// names has some that qpipe itself likes to use. The other drivers have the same.
var names = [maxVariable + 1]string{"", "result", "result_", "qpipe_domain_v1", "g1", "and", "x", "X"}

var codes = map[qpipe.Verdict]int{qpipe.True: isTrue, qpipe.False: isFalse}

// goDriver makes the changes on an Incremental, and the searches that this lacks on a Formula.
type goDriver struct {
	solver    *qpipe.Incremental
	exprs     map[int]qpipe.Expr
	levels    map[int]int
	frames    [][]qpipe.Expr
	functions qpipe.Synthesis
}

func (d *goDriver) call(verb string, numbers []int) ([][]int, bool, error) {
	if verb == "handle" {
		return nil, false, d.moveSolver()
	}
	reply, err := d.answer(context.Background(), verb, numbers)
	if err != nil {
		return nil, true, nil //nolint:nilerr // A refusal is an answer.
	}
	return reply, false, nil
}

// moveSolver goes on with a copy, after which the original must refuse all calls.
func (d *goDriver) moveSolver() error {
	original := d.solver
	err := original.Assert()
	d.solver = new(*original)
	err = errors.Join(err, d.solver.Assert())
	if original.Assert(qpipe.Const(false)) == nil {
		return errors.New("two copies change one solver")
	}
	return err
}

func (d *goDriver) answer(ctx context.Context, verb string, numbers []int) (reply [][]int, err error) {
	top := len(d.frames) - 1
	switch verb {
	case "new":
		*d = goDriver{solver: new(qpipe.Incremental), exprs: map[int]qpipe.Expr{}, levels: map[int]int{}, frames: [][]qpipe.Expr{nil}}
	case "var", "name":
		err = d.declare(numbers[0], numbers[1])
	case "gate":
		d.exprs[numbers[0]] = gateOf(formula.Op(numbers[1]), d.lits(numbers[2:]...))
	case "clause":
		clause := qpipe.Or(d.lits(numbers...)...)
		d.frames[top], err = append(d.frames[top], clause), d.solver.Assert(clause)
	case "push":
		d.solver.Push()
		d.frames = append(d.frames, nil)
	case "pop":
		d.frames, err = d.frames[:max(top, 1)], d.solver.Pop()
	case "threads":
		d.solver.Threads = numbers[0]
	case "solve":
		outcome, err := d.solver.Solve(ctx, d.lits(numbers...)...)
		needed := slices.DeleteFunc(slices.Clone(numbers), func(lit int) bool { return !slices.Contains(outcome.Needed, d.lits(lit)[0]) })
		return [][]int{{codes[outcome.Verdict]}, literalsOf(outcome.Assignment), needed}, err
	case "hurry":
		ended, end := context.WithCancel(ctx)
		end()
		outcome, err := d.solver.Solve(ended, d.lits(numbers...)...)
		if outcome.Verdict != qpipe.Unknown {
			reply = [][]int{{codes[outcome.Verdict]}}
		}
		return reply, err
	case "play":
		opponent := qpipe.Assignment{}
		for _, lit := range numbers {
			opponent[names[variableOf(lit)]] = lit > 0
		}
		answer, wins := d.functions.Answer(opponent)
		reply = [][]int{literalsOf(answer)}
		if wins {
			reply = append(reply, []int{1})
		}
	default:
		return d.search(ctx, d.formula(), verb, numbers)
	}
	return reply, err
}

func (d *goDriver) search(ctx context.Context, f qpipe.Formula, verb string, numbers []int) (reply [][]int, _ error) {
	options := qpipe.Options{Strategy: true, Threads: d.solver.Threads}
	switch verb {
	case "count":
		count, err := f.Count(ctx)
		if err == nil && count.Sign() > 0 {
			reply = [][]int{{int(count.Int64())}}
		}
		return reply, err
	case "moves":
		for move, err := range f.Moves(ctx) {
			if reply = append(reply, []int{1}, literalsOf(move)); err != nil || len(reply) == 2*numbers[0] {
				return reply, err
			}
		}
		return reply, nil
	case "strategy":
		result, err := f.Solve(ctx, options)
		d.functions = qpipe.Synthesis{Functions: result.Strategy, Domain: formula.High}
		return [][]int{{codes[result.Verdict]}}, err
	case "synthesize":
		functions, err := f.Synthesize(ctx, options)
		d.functions = *cmp.Or(functions, &d.functions)
		return nil, err
	}
	var terms []qpipe.Term
	for term := range slices.Chunk(numbers, 2) {
		terms = append(terms, qpipe.Term{Lit: d.lits(term[0])[0], Weight: big.NewInt(int64(term[1]))})
	}
	optimize := f.Minimize
	if verb == "max" {
		optimize = f.Maximize
	}
	best, err := optimize(ctx, terms, nil)
	if best.IsOptimal {
		reply = [][]int{{1}, literalsOf(best.Assignment)}
	}
	return reply, err
}

func (d *goDriver) declare(v, level int) error {
	add := [...]func(string) (qpipe.Expr, error){d.solver.Exists, d.solver.Forall}[level%2]
	for other, otherLevel := range d.levels {
		if otherLevel == level {
			add = func(name string) (qpipe.Expr, error) { return d.solver.Beside(d.exprs[other], name) }
		}
	}
	e, err := add(names[v])
	if err == nil {
		d.exprs[v], d.levels[v] = e, level
	}
	return err
}

// formula spoils a copy at each step, which must leave the original alone.
func (d *goDriver) formula() (f qpipe.Formula) {
	vars := slices.SortedFunc(maps.Keys(d.levels), func(a, b int) int { return cmp.Or(d.levels[a]-d.levels[b], a-b) })
	for _, v := range vars {
		spoiled := f
		[...]func(string) qpipe.Expr{f.Exists, f.Forall}[d.levels[v]%2](names[v])
		spoiled.Forall(names[v%maxVariable+1])
	}
	for _, e := range slices.Concat(d.frames...) {
		spoiled := f
		f.Assert(e)
		spoiled.Assert(qpipe.Const(false))
	}
	return f
}

func (d *goDriver) lits(numbers ...int) (lits []qpipe.Expr) {
	for _, lit := range numbers {
		if lit < 0 {
			lits = append(lits, qpipe.Not(d.exprs[-lit]))
		} else {
			lits = append(lits, d.exprs[lit])
		}
	}
	return lits
}

func gateOf(op formula.Op, in []qpipe.Expr) qpipe.Expr {
	switch op {
	case formula.And:
		return qpipe.And(in...)
	case formula.Or:
		return qpipe.Or(in...)
	case formula.Xor:
		return qpipe.Xor(in[0], in[1])
	default:
		return qpipe.Ite(in[0], in[1], in[2])
	}
}

func literalsOf(values map[string]bool) []int {
	lits := []int{}
	for name, value := range values {
		v := slices.Index(names[:], name)
		lits = append(lits, map[bool]int{true: v, false: -v}[value])
	}
	return lits
}
