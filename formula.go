// Package qpipe builds quantified Boolean formulas from named variables and
// gates, and solves them.
//
// A [Formula] is a game. The players set their variables in the order in which
// [Formula.Exists] and [Formula.Forall] were called, and the existential player
// wins if all that was asserted holds. [Formula.Solve] tells who wins, with
// which first move, and on request by which strategy.
//
// To read files, start with package [github.com/qpipe/qpipe/parse]. Package
// [github.com/qpipe/qpipe/pipeline] has all the options for solving.
package qpipe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
)

// Formula is a prefix of quantified variables and a list of assertions. The zero
// value is empty and ready to use. A copy costs nothing, and is a formula of its own.
//
// The methods that build it return no error. Those that solve or write it
// report the first mistake.
type Formula struct {
	declarations *history[declaration]
	assertions   *history[Expr]
}

// declaration quantifies a name, unless it stands for a mistake.
type declaration struct {
	quantifier formula.Quantifier
	name       string
	err        error
}

// history is a list whose older part never changes, so that copies can share it.
type history[T any] struct {
	latest  T
	earlier *history[T]
}

func (h *history[T]) with(item T) *history[T] { return &history[T]{item, h} }

func (h *history[T]) inOrder() (items []T) {
	for ; h != nil; h = h.earlier {
		items = append(items, h.latest)
	}
	slices.Reverse(items)
	return items
}

// Exists adds a variable of the existential player, who sets it knowing all that
// were added before. A name has letters, digits and _, and no digit first.
func (f *Formula) Exists(name string) Expr { return f.quantify(formula.Exists, name) }

// Forall is [Formula.Exists] for the universal player.
func (f *Formula) Forall(name string) Expr { return f.quantify(formula.Forall, name) }

// ExistsN adds n existential variables, named stem_0, stem_1 and so on.
func (f *Formula) ExistsN(stem string, n int) []Expr { return f.quantifyN(formula.Exists, stem, n) }

// ForallN adds n universal variables, named stem_0, stem_1 and so on.
func (f *Formula) ForallN(stem string, n int) []Expr { return f.quantifyN(formula.Forall, stem, n) }

func (f *Formula) quantify(q formula.Quantifier, name string) Expr {
	f.declarations = f.declarations.with(declaration{quantifier: q, name: name})
	return Var(name)
}

func (f *Formula) quantifyN(q formula.Quantifier, stem string, n int) (vars []Expr) {
	if n < 0 || n > int(formula.MaxVar) {
		f.declarations = f.declarations.with(declaration{err: fmt.Errorf("qpipe: there cannot be %d variables named %q", n, stem)})
		return nil
	}
	for i := range n {
		vars = append(vars, f.quantify(q, stem+"_"+strconv.Itoa(i)))
	}
	return vars
}

// Assert adds conditions that the existential player must meet.
func (f *Formula) Assert(conditions ...Expr) {
	for _, e := range conditions {
		f.assertions = f.assertions.with(e)
	}
}

// Circuit returns f in the form that the other packages take. Its variables are
// numbered from 1, in the order in which they were added.
func (f *Formula) Circuit() (*formula.Circuit, error) { return f.circuit(context.Background()) }

// errStopped wraps the error of a context that has ended before the search began.
var errStopped = errors.New("qpipe: the search stopped")

func (f *Formula) circuit(ctx context.Context) (*formula.Circuit, error) {
	c, vars := new(formula.Circuit), new(variables)
	// A small formula gets as far as the search, which may answer it at once.
	next := func() (formula.Var, error) {
		const interval = 1 << 12
		c.MaxVar++
		if c.MaxVar%interval == 0 && ctx.Err() != nil {
			return 0, fmt.Errorf("%w: %w", errStopped, ctx.Err())
		}
		return c.MaxVar, nil
	}
	for _, d := range f.declarations.inOrder() {
		v, err := next()
		if err := cmp.Or(d.err, vars.checkNew(d.name), err); err != nil {
			return nil, err
		}
		vars.set(v, d.name)
		c.Prefix = c.Prefix.Append(d.quantifier, v)
	}
	c.Names.Labels = vars.names
	var err error
	c.Output, err = new(encoding).encode(And(f.assertions.inOrder()...), vars, func(op formula.Op, inputs []formula.Lit) (formula.Var, error) {
		v, err := next()
		c.Gates = append(c.Gates, formula.Gate{Var: v, Op: op, Inputs: inputs})
		return v, err
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

// unlessStopped serves the calls for which the end of their context is no error.
func unlessStopped(err error) error {
	if errors.Is(err, errStopped) {
		return nil
	}
	return err
}

// WriteQCIR writes f as QCIR-G14, in its own names.
func (f *Formula) WriteQCIR(w io.Writer) error {
	c, err := f.Circuit()
	if err != nil {
		return err
	}
	return emit.QCIR(w, c)
}

// WriteQDIMACS writes the Tseitin encoding of f. Variables have the numbers that
// [Formula.Circuit] gives them, and a comment has their names.
func (f *Formula) WriteQDIMACS(w io.Writer) error {
	c, err := f.Circuit()
	if err != nil {
		return err
	}
	clauses, err := circuit.ToCNF(context.Background(), c, circuit.PrenexOptions{})
	if err != nil {
		return err
	}
	return emit.QDIMACS(w, clauses)
}
