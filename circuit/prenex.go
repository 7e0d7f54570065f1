package circuit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/scoping"
)

// DefaultMaxGrowth is the default of [PrenexOptions.MaxGrowth].
const DefaultMaxGrowth = 20_000_000

// ErrGrowth is the cause of the error when [PrenexOptions.MaxGrowth] is passed.
var ErrGrowth = errors.New("prenexing passes the growth limit")

// PrenexOptions control [Prenex]. The zero value is ready to use.
type PrenexOptions struct {
	// MaxGrowth limits the gates, gate inputs and variables that are copied.
	// A quantifier gate is copied for each polarity and each binding of its
	// free variables, which can take exponential space.
	MaxGrowth int64
	// Strategy defaults to ExistsUpForallUp.
	Strategy Strategy
}

// Prenex returns an equivalent circuit without quantifier gates. On the way it
// folds constants, merges equal gates and drops unused ones, so that no gate
// of the result has constant, repeated or complementary inputs.
//
// A variable of the prefix stays where it is. A variable of a quantifier gate
// keeps its name in its first copy, and follows the prefix.
func Prenex(ctx context.Context, c *formula.Circuit, options PrenexOptions) (*formula.Circuit, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	if options.Strategy != "" && !slices.Contains(Strategies(), options.Strategy) {
		return nil, fmt.Errorf("unknown prenexing strategy %q", options.Strategy)
	}
	watch := effort.Watch(ctx)
	if c.IsPrenex() {
		rebuilt := logic.NewNetlist(c.MaxVar).Watching(watch).Rebuild(c, logic.Identity(c.MaxVar))
		if watch.Spent() {
			return nil, ctx.Err()
		}
		return logic.Prune(rebuilt), nil
	}
	if options.MaxGrowth <= 0 {
		options.MaxGrowth = DefaultMaxGrowth
	}
	closed := *c
	closed.Prefix = scoping.Prefix(c)
	h := newHoister(&closed)
	h.enter(c.Output, false)
	for len(h.path) > 0 {
		if h.growth > options.MaxGrowth {
			return nil, fmt.Errorf("%w of %d copied gates, inputs and variables", ErrGrowth, options.MaxGrowth)
		}
		if watch.SpentAfter(stepsPerGate) {
			return nil, ctx.Err()
		}
		h.step()
	}
	head := c.Header
	head.Prefix = h.prefix(options.Strategy)
	return logic.Prune(h.builder.Circuit(head, h.values[0].lit)), nil
}

// EnsurePrenex is [Prenex] for a circuit with quantifier gates. It returns any
// other formula as it is.
func EnsurePrenex(ctx context.Context, f formula.Formula, options PrenexOptions) (formula.Formula, error) {
	c, isCircuit := f.(*formula.Circuit)
	if !isCircuit || c.IsPrenex() {
		return f, nil
	}
	c, err := Prenex(ctx, c, options)
	if err != nil {
		return nil, err
	}
	return c, nil
}
