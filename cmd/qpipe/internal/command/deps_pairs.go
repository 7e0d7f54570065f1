package command

import (
	"io"
	"slices"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
)

// writePairs writes each pair that contains one of vars, once. Without vars, it writes all pairs.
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
