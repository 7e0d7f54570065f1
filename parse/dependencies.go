package parse

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/logic/scoping"
)

// dependencySet is a d line or a depend statement, which gives a variable its own dependency set.
// Wherever it stands, the variable is innermost in the relaxation.
type dependencySet struct {
	formula.Dependency
	line int
}

func readDQBF(s *scanner) (*formula.DQBF, error) {
	f, err := readFormula(s)
	if err != nil {
		return nil, err
	}
	if err := scoping.Own.Apply(s.notes, f); err != nil {
		s.warn(s.errorAt(1, "%w; it is ignored", err))
	}
	f.Head().Notes = slices.DeleteFunc(s.notes, func(note string) bool { return scoping.Own.Has(note) || showComment.MatchString(note) })
	restoreLabels(f)
	d := &formula.DQBF{Relaxation: f}
	if len(s.dependencySets) == 0 {
		return d, nil
	}
	if c, isCircuit := f.(*formula.Circuit); isCircuit && !c.IsPrenex() {
		return nil, s.errorAt(s.dependencySets[0].line, "depend statements do not mix with quantifier gates")
	}
	depths := f.Head().Prefix.Depths(f.Head().MaxVar)
	isNotUniversal := func(x formula.Var) bool { return depths[x] == 0 || depths[x].Quantifier() != formula.Forall }
	for _, n := range s.dependencySets {
		if at := slices.IndexFunc(n.On, isNotUniversal); at >= 0 {
			return nil, s.errorAt(n.line, "variable %s depends on %s, which is not universal", f.LitName(n.Var.Pos()), f.LitName(n.On[at].Pos()))
		}
		d.Dependencies = append(d.Dependencies, n.Dependency)
	}
	return henkin.Normal(d), nil
}

// bindDependent returns prefix with the variables that have their own sets.
func (s *scanner) bindDependent(prefix formula.Prefix) formula.Prefix {
	for _, n := range s.dependencySets {
		prefix = prefix.Append(formula.Exists, n.Var)
	}
	return prefix
}

// readDependencies reads a d line of DQDIMACS.
func (r *qdimacsReader) readDependencies() error {
	first, line := len(r.bindings), r.line
	if err := r.readBlock(formula.Exists); err != nil {
		return err
	}
	if len(r.bindings) == first {
		return r.errorAt(line, "the d line names no variable")
	}
	on := make([]formula.Var, len(r.bindings)-first-1)
	for i, b := range r.bindings[first+1:] {
		on[i] = b.number
	}
	r.bindings[first].hasOwnSet, r.bindings = true, r.bindings[:first+1]
	r.dependencySets = append(r.dependencySets, dependencySet{formula.Dependency{Var: r.bindings[first].number, On: on}, line})
	return nil
}

// readDependencies reads a depend statement of QCIR.
func (r *qcirReader) readDependencies(line int) error {
	vars, err := r.readVars(')', line)
	switch {
	case err != nil:
		return err
	case len(vars) == 0:
		return r.errorAt(line, "the depend statement names no variable")
	case r.symbols.of(vars[0]).block != noBlock:
		return r.errorAt(line, inTwoBlocks, r.symbols.name(vars[0]))
	}
	r.symbols.of(vars[0]).block = ownBlock
	r.dependencySets = append(r.dependencySets, dependencySet{formula.Dependency{Var: vars[0], On: vars[1:]}, line})
	return nil
}
