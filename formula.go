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
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
)

// Formula is a prefix of quantified variables and a list of assertions. The zero
// value is empty and ready to use. Do not copy one that is in use.
//
// The methods that build it return no error. Those that solve or write it
// report the first mistake.
type Formula struct {
	variables
	prefix     formula.Prefix
	assertions []Expr
	err        error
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
	f.err = cmp.Or(f.err, f.checkNew(name))
	if f.err == nil {
		v := formula.Var(len(f.byName) + 1)
		f.set(v, name)
		f.prefix = f.prefix.Append(q, v)
	}
	return Var(name)
}

func (f *Formula) quantifyN(q formula.Quantifier, stem string, n int) (vars []Expr) {
	if n < 0 || n > int(formula.MaxVar) {
		f.err = cmp.Or(f.err, fmt.Errorf("qpipe: there cannot be %d variables named %q", n, stem))
		return nil
	}
	for i := range n {
		vars = append(vars, f.quantify(q, stem+"_"+strconv.Itoa(i)))
	}
	return vars
}

// Assert adds conditions that the existential player must meet.
func (f *Formula) Assert(conditions ...Expr) { f.assertions = append(f.assertions, conditions...) }

// Circuit returns f in the form that the other packages take. Its variables are
// numbered from 1, in the order in which they were added.
func (f *Formula) Circuit() (*formula.Circuit, error) {
	if f.err != nil {
		return nil, f.err
	}
	c := &formula.Circuit{Header: formula.Header{
		MaxVar: formula.Var(len(f.byName)),
		Prefix: f.prefix.Concat(nil),
		Names:  formula.Names{Labels: slices.Clone(f.names)},
	}}
	var err error
	c.Output, err = new(encoding).encode(And(f.assertions...), &f.variables, func(op formula.Op, inputs []formula.Lit) (formula.Var, error) {
		c.MaxVar++
		c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: op, Inputs: inputs})
		return c.MaxVar, nil
	})
	if err != nil {
		return nil, err
	}
	return c, nil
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
