// Package certify checks the evidence for a verdict: strategies, and the
// Q-resolution proofs that yield them. It trusts neither the engines nor the
// preprocessor. Its search shares their SAT solver, which [CheckLRAT] and
// [CheckRUP] do without.
//
// docs/internals/formats.md specifies the formats.
package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/parse"
)

// Options control checking. The zero value is ready to use.
type Options struct {
	// Prenex must be as it was for solving. The evidence for a circuit with
	// quantifier gates is that for its prenex form.
	Prenex circuit.PrenexOptions
	// Parse controls the reading of a proof.
	Parse parse.Options
	// Threads is how many a search may use. The default is 1.
	Threads int
	// Progress, if set, is called now and then during a search, by one goroutine at a time.
	Progress func(Progress)
}

// The causes of an [Error].
var (
	// ErrNames says that the inputs and outputs are not the players' variables.
	ErrNames = errors.New("the certificate does not fit the formula")
	// ErrOrder says that a function reads a variable that is not earlier than its own.
	ErrOrder = errors.New("the strategy looks ahead")
	// ErrLoses says that the opponent can beat the strategy.
	ErrLoses = errors.New("the strategy loses")
	// ErrProof says that a step of a proof does not follow.
	ErrProof = errors.New("the proof is wrong")
)

// Error is a flaw in a strategy or a proof.
type Error struct {
	// Cause wraps one of [ErrNames], [ErrOrder], [ErrLoses] and [ErrProof].
	Cause error
	// Counterexample holds moves that beat the strategy: a literal for each of the
	// opponent's variables, and for each that the strategy leaves out. They come in
	// prefix order, spelled as [formula.Formula.LitName] does.
	Counterexample []string
}

// Error returns the cause, and the start of the counterexample.
func (e *Error) Error() string {
	if len(e.Counterexample) == 0 {
		return e.Cause.Error()
	}
	return fmt.Sprintf("%v; counterexample: %s", e.Cause, abridge(e.Counterexample))
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

func flawf(cause error, format string, args ...any) *Error {
	return &Error{Cause: fmt.Errorf("%w: %s", cause, fmt.Sprintf(format, args...))}
}

// abridge keeps a list within a line or two.
func abridge(words []string) string {
	const mostShown = 32
	if len(words) > mostShown {
		return fmt.Sprintf("%s and %d more", strings.Join(words[:mostShown], " "), len(words)-mostShown)
	}
	return strings.Join(words, " ")
}

// Check returns nil if s is a winning strategy for f, and otherwise an *[Error].
// Any other error means that it could not tell.
//
// No path through the circuit may lead from a variable to the function of an
// earlier one. A variable may lack a function only if s wins whatever its value.
// If s claims no verdict, [Claim] supplies it.
func Check(ctx context.Context, f formula.Formula, s *formula.Strategy, options Options) error {
	m, err := newMatch(ctx, f, s, options)
	if err != nil {
		return err
	}
	return hintAtRecord(m.check(ctx, m.graph.Len(), nil, options), f)
}

// check searches for a play that the strategy loses. Its gates are the nodes below strategyNodes.
func (m *match) check(ctx context.Context, strategyNodes formula.Var, proof *sharedProof, options Options) error {
	start := func() (*search, formula.Verdict) {
		lost := m.lost(ctx)
		if ctx.Err() != nil {
			return nil, formula.Unknown
		}
		s := newSearch(ctx, m.graph, lost)
		s.report = options.Progress
		s.useThreads(options.Threads)
		if proof != nil {
			s.prove(proof)
		}
		return s, s.tryQuickly(ctx)
	}
	defeats, canLose := start()
	// A search that was cut short may lack clauses, so nothing may continue it.
	isOpen := func() bool { return canLose == formula.Unknown && ctx.Err() == nil }
	if isOpen() {
		p := m.propose(ctx)
		// The substitution of gates has no proof, so a search that writes one relies on sweeping.
		if p != nil && proof == nil && m.substituteGates(ctx, p, strategyNodes) {
			defeats, canLose = start()
		}
		if isOpen() {
			canLose = defeats.conclude(defeats.sweep(defeats.pairsOf(m.ownGates(p), strategyNodes)))
		}
	}
	if isOpen() {
		slices.SortStableFunc(defeats.inputs, func(a, b formula.Var) int { return cmp.Compare(m.depths[a], m.depths[b]) })
		canLose = defeats.finish(ctx, defeats.decisionLists(strategyNodes))
	}
	switch canLose {
	case formula.False:
		return nil
	case formula.True:
		return m.defeat(defeats.plays)
	default:
		return cmp.Or(ctx.Err(), errors.New("the check has ended without an answer"))
	}
}

// Claim returns the verdict that s claims for f. The certificates of some tools
// state none: then it is the win of the player whose variables s sets.
func Claim(ctx context.Context, f formula.Formula, s *formula.Strategy, options Options) (formula.Verdict, error) {
	if s.Verdict != formula.Unknown {
		return s.Verdict, nil
	}
	f, err := prenex(ctx, f, options)
	if err != nil {
		return formula.Unknown, err
	}
	return claim(f, s), nil
}

func claim(f formula.Formula, s *formula.Strategy) formula.Verdict {
	if s.Verdict != formula.Unknown {
		return s.Verdict
	}
	head := f.Head()
	named, depths := naming.VarsByName(f), head.Prefix.Depths(head.MaxVar)
	if at := slices.IndexFunc(s.Outputs, func(o formula.Function) bool { return named[o.Name] != 0 }); at >= 0 {
		return depths[named[s.Outputs[at].Name]].Quantifier().Win()
	}
	if at := slices.IndexFunc(s.Inputs, func(name string) bool { return named[name] != 0 }); at >= 0 {
		return depths[named[s.Inputs[at]]].Quantifier().Opponent().Win()
	}
	// A strategy that does nothing wins every play or is wrong, so one play tells.
	if allFalse := (&match{formula: f, graph: logic.New(logic.BinaryAnds, 0), values: make([]formula.Lit, head.MaxVar+1)}); allFalse.matrix(context.Background()) == logic.True {
		return formula.True
	}
	return formula.False
}

// prenex validates f, and brings a circuit into the form that the engines see.
func prenex(ctx context.Context, f formula.Formula, options Options) (formula.Formula, error) {
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		return circuit.Prenex(ctx, c, options.Prenex)
	}
	return f, f.Validate()
}

func litNames(f formula.Formula, lits []formula.Lit) []string {
	names := make([]string, len(lits))
	for i, l := range lits {
		names[i] = f.LitName(l)
	}
	return names
}
