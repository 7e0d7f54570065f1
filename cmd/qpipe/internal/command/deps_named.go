package command

import (
	"errors"
	"io"
	"slices"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// explainNamed explains each pair of a variable that the first pattern names and one that the second does.
func (s *subject) explainNamed(w io.Writer, schemes []string, patterns Pair) error {
	left, err := naming.Vars(s.shown, patterns[0])
	if err != nil {
		return err
	}
	right, err := naming.Vars(s.shown, patterns[1])
	if err != nil {
		return err
	}
	if len(left) == 0 || len(right) == 0 {
		return errors.New("--why needs two variables, as in 2,4")
	}
	for _, x := range left {
		for _, y := range right {
			if err := s.explain(w, schemes, x, y); err != nil {
				return err
			}
		}
	}
	return nil
}

// writePairs writes each pair once that contains one of vars, or without those, all pairs.
func writePairs(w io.Writer, f formula.Formula, relation emit.Relation, vars []formula.Var) error {
	if len(vars) == 0 {
		return emit.Pairs(w, f, relation, 0)
	}
	rest := unwritten{relation, map[formula.Var]bool{}}
	for _, v := range vars {
		if err := emit.Pairs(w, f, rest, v); err != nil {
			return err
		}
		rest.isWritten[v] = true
	}
	return nil
}

// unwritten is a relation without the variables whose pairs are written.
type unwritten struct {
	all       emit.Relation
	isWritten map[formula.Var]bool
}

func (u unwritten) Dependents(v formula.Var) []formula.Var   { return u.keep(u.all.Dependents(v)) }
func (u unwritten) Dependencies(v formula.Var) []formula.Var { return u.keep(u.all.Dependencies(v)) }

func (u unwritten) keep(vars []formula.Var) []formula.Var {
	return slices.DeleteFunc(slices.Clone(vars), func(v formula.Var) bool { return u.isWritten[v] })
}
