package qpipe

import (
	"fmt"
	"regexp"

	"github.com/qpipe/qpipe/formula"
)

// variables numbers the names.
type variables struct {
	byName map[string]formula.Var
	// names is indexed by variable, and is "" for a gate.
	names []string
}

// A name may not be a number, for in a file those are the gates.
var legalName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// checkNew reports why no further variable can have this name.
func (vs *variables) checkNew(name string) error {
	if !legalName.MatchString(name) {
		return fmt.Errorf("qpipe: the name %q is not a letter or _, followed by letters, digits and _", name)
	}
	if vs.byName[name] != 0 {
		return fmt.Errorf("qpipe: variable %q is quantified twice", name)
	}
	return nil
}

func (vs *variables) set(v formula.Var, name string) {
	if vs.byName == nil {
		vs.byName = map[string]formula.Var{}
	}
	vs.names = append(vs.names, make([]string, max(0, int(v)+1-len(vs.names)))...)
	vs.byName[name], vs.names[v] = v, name
}

func (vs *variables) find(name string) (formula.Lit, error) {
	if v := vs.byName[name]; v != 0 {
		return v.Pos(), nil
	}
	return 0, fmt.Errorf("qpipe: variable %q is not quantified", name)
}

// assignmentOf names the literals that are no gates. It is nil if there is none.
func assignmentOf(names []string, lits []formula.Lit) (a Assignment) {
	for _, l := range lits {
		if int(l.Var()) >= len(names) || names[l.Var()] == "" {
			continue
		}
		if a == nil {
			a = make(Assignment, len(lits))
		}
		a[names[l.Var()]] = !l.Negated()
	}
	return a
}

// encoding has the literals of the nodes that are encoded so far.
type encoding struct {
	lits  map[*node]formula.Lit
	order []*node
}

// encode returns the literal of e, and calls define for each gate that is new.
func (en *encoding) encode(e Expr, vs *variables, define func(formula.Op, []formula.Lit) (formula.Var, error)) (formula.Lit, error) {
	if en.lits == nil {
		en.lits = map[*node]formula.Lit{}
	}
	err := fold(e, en.lits, func(n *node) (formula.Lit, error) {
		en.order = append(en.order, n)
		if n.isVariable {
			return vs.find(n.name)
		}
		inputs := make([]formula.Lit, len(n.inputs))
		for i, input := range n.inputs {
			inputs[i] = en.literal(input)
		}
		v, err := define(n.op, inputs)
		return v.Pos(), err
	})
	return en.literal(e), err
}

func (en *encoding) literal(e Expr) formula.Lit { return en.lits[e.node].NotIf(e.negated) }

// forget keeps the first so many nodes.
func (en *encoding) forget(keep int) {
	for _, n := range en.order[keep:] {
		delete(en.lits, n)
	}
	en.order = en.order[:keep]
}
