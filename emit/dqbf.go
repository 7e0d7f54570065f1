package emit

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic/strict"
)

// DQBF writes d in its own format: DQDIMACS for clauses, and for a circuit QCIR with
// depend statements. Without Dependencies, that is what [Write] writes.
func DQBF(w io.Writer, d *formula.DQBF) error {
	if err := d.Validate(); err != nil {
		return err
	}
	matrix := strict.Formula(d.Relaxation)
	if !hasInputs(d) {
		matrix.Head().Free = nil
	}
	if c, isCircuit := matrix.(*formula.Circuit); isCircuit {
		return qcir(w, qcirHeader, c, d.Dependencies)
	}
	return qdimacs(w, matrix.(*formula.CNF), d.Dependencies)
}

// CleansedDQBF is [CleansedQCIR] for a circuit with dependency sets.
func CleansedDQBF(w io.Writer, d *formula.DQBF) error {
	if err := d.Validate(); err != nil {
		return err
	}
	c, isCircuit := d.Relaxation.(*formula.Circuit)
	if !isCircuit || !c.IsPrenex() {
		return errors.New("the cleansed form needs a circuit without quantifier gates")
	}
	plain := strict.Cleansed(c)
	plain.Notes = slices.Concat(c.Notes, naming.LabelNotes(&c.Header))
	highest := highestNumber(&plain.Header)
	for _, gate := range plain.Gates {
		highest = max(highest, plain.Names.Number(gate.Var))
	}
	return qcir(w, fmt.Sprintf("#QCIR-G14 %d\n", highest), plain, d.Dependencies)
}

// hasInputs reports whether the free variables of d may be the inputs of a relation
// with outputs. Only then are they worth a comment.
func hasInputs(d *formula.DQBF) bool {
	head := d.Relaxation.Head()
	return len(d.Dependencies) == 0 && (len(head.Prefix) == 1 || len(head.Prefix) == 3 && len(head.Prefix[0].Vars) == len(head.Free))
}

// listOf returns a variable, and then what it depends on.
func listOf(dependency formula.Dependency) []formula.Var {
	return append([]formula.Var{dependency.Var}, dependency.On...)
}
