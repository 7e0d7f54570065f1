package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

// Objective is the flags that ask for the best move.
type Objective struct {
	Minimize, Maximize []string
	IsBinary           bool
}

func (o Objective) isSet() bool { return len(o.Minimize)+len(o.Maximize) > 0 }

// read returns the terms as they are typed, for resolve. It takes the paths of the
// formula and of the answer, which a file of terms must not be.
func (o Objective) read(ctx context.Context, input, output string) (none pipeline.Objective, _ error) {
	switch {
	case !o.isSet() && o.IsBinary:
		return none, errors.New("--binary goes with --minimize or --maximize")
	case !o.isSet():
		return none, nil
	case len(o.Minimize) > 0 && len(o.Maximize) > 0:
		return none, errors.New("--minimize does not mix with --maximize: give the terms of one a negative weight")
	}
	var terms []pipeline.Term
	for _, text := range slices.Concat(o.Minimize, o.Maximize) {
		if path, isFile := strings.CutPrefix(text, "@"); isFile {
			err := files.Check([]string{input, path}, output)
			if err == nil {
				text, err = process.Await(ctx, func() (string, error) { return readText(ctx, path) })
			}
			if err != nil {
				return none, err
			}
		}
		for _, word := range naming.SplitPatterns(text) {
			terms = append(terms, pipeline.Term{Lit: word})
		}
	}
	if len(terms) == 0 {
		return none, errors.New("the objective has no term")
	}
	return pipeline.Objective{Terms: terms, Maximize: len(o.Maximize) > 0}, nil
}

func readText(ctx context.Context, path string) (string, error) {
	file, name, err := files.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	var text []byte
	decoded, err := files.Decode(ctx, file, files.DefaultMaxBytes)
	if err == nil {
		text, err = io.ReadAll(decoded)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(text), nil
}

// resolve gives each variable that a typed term names a term of its own, with a weight.
func (o Objective) resolve(f formula.Formula, move []formula.Var, typed []pipeline.Term) (terms []pipeline.Term, err error) {
	index, groups, isNamed := naming.IndexOf(f), make([]group, len(typed)), map[formula.Var]bool{}
	for i, term := range typed {
		if groups[i], err = o.parse(index, term.Lit); err != nil {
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

// group is a term whose pattern may name several variables.
type group struct {
	vars              []formula.Var
	weight            *big.Int
	isRest, isNegated bool
}

func (o Objective) parse(index *naming.Index, word string) (g group, err error) {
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
