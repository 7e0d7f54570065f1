package command

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

// Objective holds the flags that ask for the best move.
type Objective struct {
	Minimize, Maximize []string
	IsBinary           bool
}

func (o Objective) isSet() bool { return len(o.Minimize)+len(o.Maximize) > 0 }

// readTerms returns the terms of the objective as they are typed, with each @FILE read.
func (r *Solve) readTerms(ctx context.Context) ([]string, error) {
	o := r.Objective
	switch {
	case !o.isSet() && o.IsBinary:
		return nil, errors.New("--binary goes with --minimize or --maximize")
	case len(o.Minimize) > 0 && len(o.Maximize) > 0:
		return nil, errors.New("--minimize does not mix with --maximize: give the terms of one a negative weight")
	}
	lists := slices.Concat(o.Minimize, o.Maximize)
	for i, list := range lists {
		if path, isFile := strings.CutPrefix(list, "@"); isFile {
			if err := r.In.CheckFiles([]string{path}, r.Out.Path); err != nil {
				return nil, err
			}
			text, err := process.Await(ctx, func() ([]byte, error) { return files.ReadAll(ctx, path) })
			if err != nil {
				return nil, err
			}
			lists[i] = string(text)
		}
	}
	terms := naming.SplitPatterns(lists...)
	if o.isSet() && len(terms) == 0 {
		return nil, errors.New("the objective has no term")
	}
	return terms, nil
}

// resolve gives each variable that a typed term names a term of its own, with a weight.
func (o Objective) resolve(f formula.Formula, move []formula.Var, typed []string) (terms []pipeline.Term, err error) {
	index, groups, isNamed := naming.IndexOf(f), make([]termGroup, len(typed)), map[formula.Var]bool{}
	for i, term := range typed {
		if groups[i], err = o.parse(index, term); err != nil {
			return nil, err
		}
		for _, v := range groups[i].vars {
			isNamed[v] = true
		}
	}
	for _, g := range groups {
		if g.isRest {
			g.vars = slices.DeleteFunc(slices.Clone(move), func(v formula.Var) bool { return isNamed[v] })
		}
		if o.IsBinary {
			naming.HighestFirst(&f.Head().Names, g.vars)
		}
		for _, v := range g.vars {
			terms = append(terms, pipeline.Term{Lit: f.LitName(v.Pos().NotIf(g.isNegated)), Weight: g.weight})
		}
	}
	for i := 0; o.IsBinary && i < len(terms); i++ {
		terms[i].Weight = new(big.Int).Lsh(big.NewInt(1), uint(len(terms)-1-i))
	}
	return terms, nil
}

// termGroup is a term whose pattern may name several variables.
type termGroup struct {
	vars              []formula.Var
	weight            *big.Int
	isRest, isNegated bool
}

func (o Objective) parse(index *naming.Index, word string) (g termGroup, err error) {
	pattern, isNegated := strings.CutPrefix(word, "-")
	g.weight, g.isNegated = big.NewInt(1), isNegated
	// A name may hold a colon itself.
	if colon := strings.LastIndexByte(pattern, ':'); colon >= 0 && !o.IsBinary && !index.Has(pattern) {
		if weight, isInteger := new(big.Int).SetString(pattern[colon+1:], 10); isInteger {
			pattern, g.weight = pattern[:colon], weight
		} else if index.Match(pattern) == nil {
			return g, fmt.Errorf("the weight of %q is no integer", word)
		}
	}
	g.isRest = pattern == naming.Rest && !index.Has(pattern)
	if g.isRest {
		return g, nil
	}
	if g.vars, err = index.Find(pattern); err != nil {
		return g, fmt.Errorf("the objective has %q, which is no variable of the outermost block", pattern)
	}
	return g, nil
}
