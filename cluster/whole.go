package cluster

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Formula returns the formula that was split. Version 1 kept it only behind a pipe.
// Of a formula with an empty clause, only that clause is left.
func (d *Directory) Formula(ctx context.Context) (formula.Formula, error) {
	m := d.manifest
	if m.Whole == "" && !m.IsPiped {
		return nil, fmt.Errorf("%s is of version 1, and does not hold the whole formula: split that again", d.path)
	}
	f, err := d.readFormula(ctx, cmp.Or(m.Whole, pipedFile), m.Formula)
	// A record refers to the formula as it is written, so that must stay unchanged.
	if err == nil && !m.IsPiped {
		m.dropAddedVariable(f)
	}
	return f, err
}

// dropAddedVariable undoes what package strict does to a formula that the file formats
// cannot hold. The variable that it adds is the last of the prefix, and never part of a move.
func (m *manifest) dropAddedVariable(f formula.Formula) {
	head := f.Head()
	if len(head.Prefix) == 0 {
		return
	}
	innermost := head.Prefix[len(head.Prefix)-1].Vars
	added := innermost[len(innermost)-1]
	if slices.Contains(m.Outermost, f.LitName(added.Pos())) {
		return
	}
	switch f := f.(type) {
	case *formula.Circuit:
		if variablesOf(f) > 1 || !f.IsPrenex() {
			return
		}
	case *formula.CNF:
		if !m.dropAddedClauses(f, added) {
			return
		}
		// The parts then get the same variable as when they were written.
		if added == head.MaxVar {
			head.MaxVar--
			head.Names.Numbers = head.Names.Numbers[:min(len(head.Names.Numbers), int(added))]
		}
	}
	head.Prefix = head.Prefix.Filter(func(v formula.Var) bool { return v != added })
}

// dropAddedClauses reports whether f has had unit clauses of an added variable. Two
// opposite ones may also be the user's, but then every strategy wins, with or without it.
func (m *manifest) dropAddedClauses(f *formula.CNF, added formula.Var) bool {
	var given formula.Clauses
	switch {
	case f.Size() == 2 && slices.Equal(f.Clauses.Lits(), []formula.Lit{added.Pos(), added.Neg()}):
		given.Add()
	case f.Size() == m.Size+1:
		for i := range m.Size {
			given.Add(f.Clauses.At(i)...)
		}
	default:
		return false
	}
	f.Clauses = given
	return true
}
