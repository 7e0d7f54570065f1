// Package lookup finds variables by the names that users know them by.
package lookup

import "github.com/qpipe/qpipe/formula"

// VarsByName finds each variable of f's prefix by its [formula.Formula.LitName].
func VarsByName(f formula.Formula) map[string]formula.Var {
	prefix := f.Head().Prefix
	named := make(map[string]formula.Var, prefix.Count(formula.Exists)+prefix.Count(formula.Forall))
	for _, block := range prefix {
		for _, v := range block.Vars {
			named[f.LitName(v.Pos())] = v
		}
	}
	return named
}
