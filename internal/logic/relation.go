package logic

import (
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// IsRelation reports whether a prenex formula is ∀X ∃Y φ. Either block may be missing.
func IsRelation(f formula.Formula) bool {
	prefix := f.Head().Prefix
	return len(prefix) < 2 || len(prefix) == 2 && prefix[0].Quantifier == formula.Forall
}

// AsRelation returns a prenex formula with its inputs universal and outermost: the shown
// variables, or else the free ones. If none of them is existential, it returns f itself.
func AsRelation(f formula.Formula) (_ formula.Formula, isRelation bool) {
	head, listed := f.Head(), f.Head().Shown
	if listed == nil {
		listed = head.Free
	}
	depths := head.Prefix.Depths(head.MaxVar)
	isUniversal := func(v formula.Var) bool { return v <= head.MaxVar && depths[v].Quantifier() == formula.Forall }
	inputs, rest := divide(head.Prefix, slices.DeleteFunc(slices.Clone(listed), isUniversal))
	if len(inputs) > 0 {
		f = henkin.Under(formula.Prefix{{Quantifier: formula.Forall, Vars: inputs}}.Concat(rest), f)
	}
	return f, IsRelation(f)
}

// Projected returns a prenex formula of the same value whose outermost block has only
// some of f's, at least one. A new, unused variable of the opponent separates them from the others.
func Projected(f formula.Formula, vars []formula.Var) (formula.Formula, error) {
	prefix, first := f.Head().Prefix, f.Head().Prefix.Outermost()
	if inner, _ := divide(prefix[min(1, len(prefix)):], vars); len(inner) > 0 {
		return nil, fmt.Errorf("variable %s is shown, but is not in the outermost block", f.LitName(inner[0].Pos()))
	}
	kept, rest := divide(prefix, vars)
	if len(kept) == len(first.Vars) {
		return f, nil
	}
	barrier := f.Head().MaxVar + 1
	f = henkin.Under(formula.Prefix{
		{Quantifier: first.Quantifier, Vars: kept},
		{Quantifier: first.Quantifier.Opponent(), Vars: []formula.Var{barrier}},
	}.Concat(rest), f)
	f.Head().MaxVar, f.Head().Names = barrier, f.Head().Names.Extend(barrier)
	return f, nil
}

// divide returns those of vars that a prefix binds, in its order, and the prefix without them.
func divide(prefix formula.Prefix, vars []formula.Var) (taken []formula.Var, rest formula.Prefix) {
	sorted := slices.Sorted(slices.Values(vars))
	rest = prefix.Filter(func(v formula.Var) bool {
		_, isTaken := slices.BinarySearch(sorted, v)
		if isTaken {
			taken = append(taken, v)
		}
		return !isTaken
	})
	return taken, rest
}

// Twice returns a netlist with the matrix of a prenex circuit, and with that matrix
// over new copies of some variables.
func Twice(c *formula.Circuit, vars []formula.Var) (n *Netlist, own, other formula.Lit, copies []formula.Var) {
	n = NewNetlist(c.MaxVar)
	images := Identity(c.MaxVar)
	own = n.AddCircuit(c, images, false)
	for _, v := range vars {
		images[v] = n.NewVar().Pos()
		copies = append(copies, images[v].Var())
	}
	return n, own, n.AddCircuit(c, images, false), copies
}
