package emit

import (
	"encoding/json"
	"io"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// Relation is a set of dependencies between the variables of a formula, as
// package depscheme computes them. Its lists come in prefix order.
type Relation interface {
	Dependents(outer formula.Var) []formula.Var
	Dependencies(inner formula.Var) []formula.Var
}

// namesOf returns the names under which the user knows f's variables.
func namesOf(f formula.Formula) *formula.Names {
	if cnf, isCNF := f.(*formula.CNF); isCNF {
		return &formula.Names{Numbers: cnf.Names.Numbers}
	}
	return &f.Head().Names
}

// Pairs writes a line "x y" for each y that depends on x, in prefix order. If
// only is not 0, it writes just the pairs that contain that variable.
func Pairs(w io.Writer, f formula.Formula, r Relation, only formula.Var) error {
	p := newPrinter(w, namesOf(f))
	if only != 0 {
		for _, outer := range r.Dependencies(only) {
			p.pairs(outer, only)
		}
		p.pairs(only, r.Dependents(only)...)
		return p.flush()
	}
	for _, block := range f.Head().Prefix {
		for _, outer := range block.Vars {
			p.pairs(outer, r.Dependents(outer)...)
			if p.err != nil {
				return p.err
			}
		}
	}
	return p.flush()
}

func (p *printer) pairs(outer formula.Var, inners ...formula.Var) {
	for _, inner := range inners {
		p.label(outer.Pos())
		p.text(" ")
		p.label(inner.Pos())
		p.text("\n")
	}
}

// RelationJSON writes one object that lists each variable with those it depends
// on. docs/dependencies.md specifies it.
func RelationJSON(w io.Writer, f formula.Formula, r Relation, scheme string) error {
	p := newPrinter(w, namesOf(f))
	p.text(`{"version": 1, "scheme": `)
	p.quoted(scheme)
	p.text(`, "variables": [`)
	separator := "\n"
	for i, block := range f.Head().Prefix {
		for _, v := range block.Vars {
			p.text(separator + `  {"name": `)
			p.quotedLabel(v)
			p.text(`, "quantifier": "` + block.Quantifier.String() + `", "block": `)
			p.integer(i + 1)
			p.text(`, "depends_on": [`)
			for j, outer := range r.Dependencies(v) {
				if j > 0 {
					p.text(", ")
				}
				p.quotedLabel(outer)
			}
			p.text("]}")
			if p.err != nil {
				return p.err
			}
			separator = ",\n"
		}
	}
	p.text("\n]}\n")
	return p.flush()
}

func (p *printer) quoted(s string) {
	text, _ := json.Marshal(naming.Escape(s)) // a string always encodes
	p.text(string(text))
}

func (p *printer) quotedLabel(v formula.Var) {
	if p.names.Labelled(v) {
		p.quoted(p.names.Labels[v])
		return
	}
	p.text(`"`)
	p.number(v.Pos())
	p.text(`"`)
}

// DQDIMACS writes f with each existential variable's dependencies in place of
// the prefix. The result has f's truth value if r is a dependency scheme.
func DQDIMACS(w io.Writer, f *formula.CNF, r Relation) error {
	if f.Settled() != formula.Unknown {
		return QDIMACS(w, f)
	}
	p := newPrinter(w, &f.Names)
	p.header(f)
	var universals []formula.Var
	for _, block := range f.Prefix {
		if block.Quantifier == formula.Forall {
			universals = append(universals, block.Vars...)
		}
	}
	if len(universals) > 0 {
		p.varLine("a ", universals)
	}
	for _, block := range f.Prefix {
		for _, v := range block.Vars {
			if block.Quantifier == formula.Exists && p.err == nil {
				p.varLine("d ", append([]formula.Var{v}, r.Dependencies(v)...))
			}
		}
	}
	p.clauses(f)
	return p.flush()
}
