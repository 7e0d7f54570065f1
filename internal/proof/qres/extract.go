package qres

import (
	"context"
	"errors"
	"fmt"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Rules say how to read a proof.
type Rules struct {
	// Prefix binds every variable of the steps that the root needs.
	Prefix formula.Prefix
	MaxVar formula.Var
	// Winner is universal for a refutation, and existential for a proof by terms.
	Winner formula.Quantifier
	// Depends, if set, is the reflexive resolution-path scheme of the input
	// clauses, or a relation that contains it. It is asked only about steps that
	// the prefix alone does not allow. Outer is the winner's variable.
	Depends func(outer, inner formula.Var) bool
	// Input, if set, checks a step without premises. It returns the input clause
	// that the step repeats or reduces. Without it, such steps are trusted.
	Input func(lits []formula.Lit) ([]formula.Lit, error)
	// Negate makes every stored literal stand for its complement. It serves
	// proofs that hold terms as they are.
	Negate bool
	// Name, if set, spells a stored literal in messages.
	Name func(formula.Lit) string
}

// ErrDependent is the cause of a [Flaw] that merges or reduces a secondary
// variable on which a primary one depends.
var ErrDependent = errors.New("which depends on it")

// Flaw is a step that breaks the rules.
type Flaw struct {
	Step  Step
	Cause error
}

func (f *Flaw) Error() string { return fmt.Sprintf("step %d: %v", f.Step, f.Cause) }

func (f *Flaw) Unwrap() error { return f.Cause }

// Refutation is a proof that has passed [Check].
type Refutation struct {
	Functions logic.Functions
	// Needed counts the steps that the root needs.
	Needed int
	// Merges tells whether a step is long-distance, and UsesScheme whether one
	// needs [Rules.Depends].
	Merges, UsesScheme bool

	replay *replay
}

// Check checks the steps that root needs, and that root reduces to the empty
// clause. It extracts the winner's strategy, or else returns a *[Flaw].
//
// A function reads earlier variables of both players; [logic.Functions.Closed]
// removes the winner's own. The time is linear in the proof, with its chains
// spelled out. If a step needs the scheme, it is that much for each block.
func Check(ctx context.Context, p *Proof, root Step, rules Rules) (*Refutation, error) {
	r := newReplay(p, root, rules)
	if err := r.run(ctx); err != nil {
		return nil, err
	}
	var err error
	if r.UsesScheme {
		r.Functions, err = r.restrict(ctx)
	} else {
		err = r.lists.build(ctx, r.Functions)
	}
	if err != nil {
		return nil, err
	}
	return &r.Refutation, nil
}
