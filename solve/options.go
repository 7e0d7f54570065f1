package solve

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/internal/engine"
)

// Dependencies names the relation between variables that [QCDCL] respects.
type Dependencies string

const (
	// Learn starts with no dependency and adds those that the proof needs.
	Learn Dependencies = "learn"
	// Trivial takes the order of the prefix.
	Trivial Dependencies = "trivial"
	// Standard takes the standard dependency scheme, and detects pure literals.
	Standard Dependencies = "standard"
	// LearnRRS is Learn, except that it learns no dependency that the reflexive
	// resolution-path scheme rules out, and reduces by that scheme.
	LearnRRS Dependencies = "learn-rrs"
	// LearnPure is LearnRRS with the ∀-pure scheme, which rules out more.
	LearnPure Dependencies = "learn-pure"
)

// DependencyModes lists the values of [Options.Dependencies].
func DependencyModes() []Dependencies {
	return []Dependencies{Learn, Trivial, Standard, LearnRRS, LearnPure}
}

// QBCE names when [QCDCL] looks for blocked clauses. A circuit has none to
// look for: its disjunctive encoding does the same job.
type QBCE string

const (
	// QBCEOff never looks.
	QBCEOff QBCE = "off"
	// QBCEInprocess looks before the search, and whenever a value is fixed.
	QBCEInprocess QBCE = "inprocess"
	// QBCEDynamic also looks under each assignment of the search.
	QBCEDynamic QBCE = "dynamic"
)

// QBCEModes lists the values of [Options.QBCE].
func QBCEModes() []QBCE { return []QBCE{QBCEOff, QBCEInprocess, QBCEDynamic} }

// Options control a [Solver]. The zero value picks the defaults.
type Options struct {
	Engine Engine
	// Dependencies defaults to Learn, and with QBCEDynamic to Trivial.
	Dependencies Dependencies
	QBCE         QBCE
	// VerdictOnly leaves out [Result.Assignment]. That lets a dependency scheme
	// reduce outermost variables too.
	VerdictOnly bool
	// Strategy keeps what [Solver.Strategy] needs.
	Strategy bool
	// Proof, if set, receives the trace of [QCDCL] as QRP while the search runs.
	// The trace ends with its result line once there is a verdict.
	//
	// It is in the formula's own numbers. For a circuit c, it is over
	// d := circuit.ToDual(p) with p := circuit.Prenex(c), in the numbers of
	// p.Names.Extend(d.MaxVar): first d.Clauses, then d.NegatedTerms as terms.
	Proof  io.Writer
	Prenex circuit.PrenexOptions

	// pureLiterals is what Trivial keeps of Standard when it stands in for it.
	pureLiterals bool
}

// Validate reports an unknown value, or a combination that has no proof.
func (o Options) Validate() error {
	if o.QBCE == QBCEDynamic && (o.Dependencies == Learn || o.Dependencies == LearnRRS || o.Dependencies == LearnPure) {
		return errors.New("dynamic QBCE does not mix with dependency learning: " +
			"its rule for terms is proven only for decisions in prefix order; use trivial or standard dependencies")
	}
	if !o.Engine.Can(Modes) && (o.Dependencies != "" || o.QBCE != "" && o.QBCE != QBCEOff) {
		return fmt.Errorf("the dependency and QBCE modes are for the qcdcl engine, not for %s", o.Engine)
	}
	if !o.Engine.Can(Proofs) && o.Proof != nil {
		return fmt.Errorf("only the qcdcl engine writes a proof, and %s does not", o.Engine)
	}
	return errors.Join(
		checkChoice("engine", o.Engine, Engines()),
		checkChoice("dependency mode", o.Dependencies, DependencyModes()),
		checkChoice("QBCE mode", o.QBCE, QBCEModes()),
	)
}

// Certifiable returns the nearest options that can give the strategy or the
// proof that o asks for, and names each technique that they leave out. [New]
// applies it by itself.
func (o Options) Certifiable() (nearest Options, leftOut []string) {
	if !o.Strategy && o.Proof == nil {
		return o, nil
	}
	if o.Dependencies == Standard {
		o.Dependencies, o.pureLiterals = Trivial, true
		leftOut = append(leftOut, "the standard dependency scheme")
	}
	if o.Dependencies == LearnPure {
		o.Dependencies = LearnRRS
		leftOut = append(leftOut, "the ∀-pure dependency scheme")
	}
	if o.Proof != nil && (o.QBCE == QBCEInprocess || o.QBCE == QBCEDynamic) {
		o.Dependencies, o.QBCE = o.withDefaults().Dependencies, QBCEOff
		leftOut = append(leftOut, "QBCE")
	}
	return o, leftOut
}

func checkChoice[T ~string](what string, value T, allowed []T) error {
	if value != "" && !slices.Contains(allowed, value) {
		return fmt.Errorf("unknown %s %q: choose from %v", what, value, allowed)
	}
	return nil
}

func (o Options) withDefaults() Options {
	if o.Dependencies == "" && o.QBCE == QBCEDynamic {
		o.Dependencies = Trivial
	}
	o.Engine, o.Dependencies, o.QBCE = o.Engine.row().name, cmp.Or(o.Dependencies, Learn), cmp.Or(o.QBCE, QBCEOff)
	return o
}

// mode returns the options, which must have their defaults, in the terms of an engine.
func (o Options) mode() engine.Mode {
	schemes := map[Dependencies]engine.Scheme{Standard: engine.StandardScheme, LearnRRS: engine.ResolutionPathScheme, LearnPure: engine.PureScheme}
	blocking := map[QBCE]engine.Blocking{QBCEInprocess: engine.RootBlocking, QBCEDynamic: engine.DynamicBlocking}
	return engine.Mode{
		PrefixOrder: o.Dependencies == Trivial || o.Dependencies == Standard, Scheme: schemes[o.Dependencies],
		Blocking: blocking[o.QBCE], PureLiterals: o.Dependencies == Standard || o.pureLiterals,
	}
}

// String names the engine and its mode.
func (o Options) String() string {
	o = o.withDefaults()
	if !o.Engine.Can(Modes) {
		return string(o.Engine)
	}
	return fmt.Sprintf("%s (dependencies %s, qbce %s)", o.Engine, o.Dependencies, o.QBCE)
}
