package portfolio

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/parse"
)

// Restore is pipeline.Restore.
func Restore(ctx context.Context, f formula.Formula, verdict formula.Verdict, move []formula.Lit) ([]string, error) {
	history, err := requireHistory(f)
	if err != nil {
		return nil, err
	}
	// A solver leaves out what does not matter, but so does an answer that was cut.
	if block := f.Head().Prefix.Outermost(); verdict == block.Quantifier.Win() && 0 < len(move) && len(move) < len(block.Vars) {
		if move, err = complete(ctx, f, verdict, Spell(f, move)); err != nil {
			return nil, err
		}
	}
	restored, err := restore(ctx, history, f, verdict, move)
	return scoping.Move(f, restored), err
}

func restore(ctx context.Context, history *record.History, f formula.Formula, verdict formula.Verdict, move []formula.Lit) ([]string, error) {
	if verdict != history.Player().Win() {
		return nil, nil
	}
	var open []string
	if len(move) == 0 {
		for _, v := range f.Head().Prefix.Outermost().Vars {
			open = append(open, f.LitName(v.Pos()))
		}
	}
	restored, open, err := history.Restore(Spell(f, move), open)
	if len(open) == 0 {
		return restored, err
	}
	source, err := history.Source(ctx, parseSource)
	if err != nil {
		return nil, err
	}
	if source == nil {
		return nil, errors.New("the record lacks the formula that it needs to complete the assignment")
	}
	move, err = complete(ctx, source, verdict, restored)
	return Spell(source, move), err
}

// FirstFormula returns the prenex form of f, or behind a pipe, of its first formula.
func FirstFormula(ctx context.Context, f formula.Formula, options Options) (_ formula.Formula, isPiped bool, _ error) {
	if err := errors.Join(options.Solve.Validate(), f.Validate()); err != nil {
		return nil, false, err
	}
	history, err := record.Read(f)
	if history != nil {
		f, err = history.Source(ctx, parseSource)
	}
	if err == nil && f == nil {
		err = errors.New("the record lacks the pipe's first formula, which the answer is for: give that formula itself")
	}
	if err == nil {
		f, err = circuit.EnsurePrenex(ctx, f, options.Solve.Prenex)
	}
	return f, history != nil, err
}

// parseSource reads the first formula of a record of version 1 or 2.
func parseSource(ctx context.Context, text io.Reader) (formula.Formula, error) {
	return parse.Read(ctx, text, parse.Options{Name: "the record's source"})
}

// complete extends part of a winning move to the whole outermost block.
func complete(ctx context.Context, f formula.Formula, verdict formula.Verdict, part []string) ([]formula.Lit, error) {
	isNegated := make(map[string]bool, len(part))
	for _, text := range part {
		name, negated := strings.CutPrefix(text, "-")
		isNegated[name] = negated
	}
	var fixed []formula.Lit
	for _, v := range f.Head().Prefix.Outermost().Vars {
		if negated, isFixed := isNegated[f.LitName(v.Pos())]; isFixed {
			fixed = append(fixed, v.Pos().NotIf(negated))
		}
	}
	result, err := Decide(ctx, logic.Cofactor(f, fixed...), Options{})
	switch {
	case err != nil:
		return nil, cmp.Or(context.Cause(ctx), err)
	case result.Verdict != verdict:
		return nil, errors.New("the verdict or the assignment is wrong: no completion of it wins")
	}
	move := slices.DeleteFunc(result.Assignment, func(l formula.Lit) bool {
		_, isFixed := isNegated[f.LitName(l.Var().Pos())]
		return isFixed
	})
	return f.Head().Prefix.Outermost().Complete(append(move, fixed...)), nil
}

// Spell returns the names of literals.
func Spell(f formula.Formula, lits []formula.Lit) (names []string) {
	for _, l := range lits {
		names = append(names, f.LitName(l))
	}
	return names
}
