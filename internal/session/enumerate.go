package session

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/portfolio"
)

// Tally is the answer of the search for the verdict, with the count of the moves.
type Tally struct {
	portfolio.Result
	Moves      *big.Int
	IsComplete bool
}

// Enumerate is pipeline.Enumerate, or with a nil yield, pipeline.Count.
func Enumerate(ctx context.Context, f formula.Formula, options portfolio.Options, yield func(portfolio.Result) bool) (Tally, error) {
	return (&enumeration{yield: yield}).run(ctx, f, options)
}

// errEnough unwinds an enumeration that its caller has ended.
var errEnough = errors.New("the caller wants no more moves")

// enumeration lists the moves, or with a nil yield only counts them.
type enumeration struct {
	Tally
	formula formula.Formula
	isPiped bool
	yield   func(portfolio.Result) bool
	names   []string // by literal
	// hasNoSearch is for tests, whose formulas the explorer's search would decide alone.
	hasNoSearch bool
}

func (c *enumeration) run(ctx context.Context, f formula.Formula, options portfolio.Options) (Tally, error) {
	c.Moves = new(big.Int)
	err := c.take(ctx, f, options)
	c.IsComplete = err == nil
	if errors.Is(err, errEnough) || portfolio.IsInterruption(ctx, err) {
		err = nil
	}
	return c.Tally, err
}

func (c *enumeration) take(ctx context.Context, f formula.Formula, options portfolio.Options) error {
	if options.Solve.Strategy || options.Solve.Proof != nil || options.Verify || options.Refute {
		return errors.New("enumeration gives neither a strategy nor a proof")
	}
	var err error
	if c.formula, c.isPiped, err = portfolio.FirstFormula(ctx, f, options); err != nil {
		return err
	}
	if bound := scoping.BindShown(c.formula); bound != c.formula {
		c.formula, c.isPiped = bound, true // the caller's formula lacks some variables of a move
	}
	head := c.formula.Head()
	shown := scoping.InPrefix(head, head.Shown)
	showsNone := shown != nil && len(shown) == 0
	if shown == nil {
		shown = scoping.Move(f, head.Prefix.Outermost().Vars)
	}
	if !showsNone {
		if c.formula, err = logic.Projected(c.formula, shown); err != nil {
			return err
		}
	}
	options.Solve.VerdictOnly = false
	first, err := portfolio.Decide(ctx, c.formula, options)
	c.Result = first
	if err != nil || first.Verdict != c.formula.Head().Prefix.Outermost().Quantifier.Win() {
		return err
	}
	if showsNone {
		return c.add(nil)
	}
	if c.yield == nil {
		if parts := independentMoves(ctx, c.formula); parts != nil {
			return c.countApart(ctx, parts, options)
		}
	}
	return explore(ctx, c, first, options)
}

// countApart multiplies the counts of the parts. If the first player needs to win only one
// part, it multiplies the moves that lose them.
func (c *enumeration) countApart(ctx context.Context, parts *moveParts, options portfolio.Options) (err error) {
	block := c.formula.Head().Prefix.Outermost()
	needsAll, product, free := parts.Player == block.Quantifier, big.NewInt(1), len(block.Vars)
	for number := 0; number < parts.Len() && err == nil; number++ {
		f, positions := parts.part(number)
		size := len(positions)
		own := enumeration{hasNoSearch: c.hasNoSearch}
		own.Moves = new(big.Int)
		err = own.take(ctx, f, options)
		// The part's block has one more variable, which nothing reads.
		factor := own.Moves.Rsh(own.Moves, 1)
		if !needsAll {
			factor.Sub(powerOfTwo(size), factor)
		} else if err != nil && factor.Sign() == 0 {
			factor.SetInt64(1) // the whole has a winning move
		}
		product, free = product.Mul(product, factor), free-size
	}
	switch {
	case !needsAll:
		c.Moves.Sub(powerOfTwo(len(block.Vars)), product.Lsh(product, uint(free)))
	case err == nil:
		c.Moves.Lsh(product, uint(free))
	default:
		c.Moves.Set(product)
	}
	return err
}

func powerOfTwo(exponent int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(exponent)) }

// add counts one move.
func (c *enumeration) add(move []formula.Lit) error {
	c.Moves.Add(c.Moves, big.NewInt(1))
	if c.yield == nil {
		return nil
	}
	if c.names == nil {
		c.names = make([]string, c.formula.Head().MaxVar.Neg()+1)
		for _, l := range move {
			c.names[l], c.names[l.Not()] = c.formula.LitName(l), c.formula.LitName(l.Not())
		}
	}
	result := portfolio.Result{Verdict: c.Verdict, Move: make([]string, len(move))}
	for i, l := range move {
		result.Move[i] = c.names[l]
	}
	if !c.isPiped {
		result.Assignment = slices.Clone(move)
	}
	if !c.yield(result) {
		return errEnough
	}
	return nil
}

// addVariants counts the other moves that differ from move only at free positions.
func (c *enumeration) addVariants(ctx context.Context, move []formula.Lit, free []int) error {
	if c.yield == nil {
		variants := powerOfTwo(len(free))
		c.Moves.Add(c.Moves, variants.Sub(variants, big.NewInt(1)))
		return nil
	}
	// The variant is a binary counter, whose digits are 1 where it differs.
	variant := slices.Clone(move)
	for digit := 0; digit < len(free); digit++ {
		at := free[digit]
		variant[at] = variant[at].Not()
		if variant[at] != move[at] {
			if err := cmp.Or(c.add(variant), ctx.Err()); err != nil {
				return err
			}
			digit = -1
		}
	}
	return nil
}
