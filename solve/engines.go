package solve

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/solve/internal/abstraction"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
	"github.com/qpipe/qpipe/solve/internal/expansion"
	"github.com/qpipe/qpipe/solve/internal/functions"
	"github.com/qpipe/qpipe/solve/internal/positions"
	"github.com/qpipe/qpipe/solve/internal/qcdcl"
)

// Engine names a decision procedure. The empty name means [QCDCL].
type Engine string

const (
	// QCDCL is search with clause and term learning.
	QCDCL Engine = "qcdcl"
	// Abstraction gives each quantifier block a SAT solver, and passes reasons
	// for defeat between them.
	Abstraction Engine = "abstraction"
	// Expansion copies the formula for each counterexample, recursively.
	Expansion Engine = "expansion"
	// Diagrams eliminates variables from the inside, on binary decision diagrams.
	Diagrams Engine = "diagrams"
	// Positions plays the game from the outside, and remembers each position that
	// it has solved.
	Positions Engine = "positions"
	// Functions repairs candidates for the first player's functions, until no
	// counterexample is left.
	Functions Engine = "functions"
)

// Ability is something that only some engines can do. Abilities combine with |.
type Ability uint32

const (
	// Assumptions means that [Solver.Assume] works.
	Assumptions Ability = 1 << iota
	// Restrictions means that [Solver.Restrict] works.
	Restrictions
	// Modes means that the engine takes [Options.Dependencies] and [Options.QBCE].
	Modes
	// Proofs means that the engine writes [Options.Proof].
	Proofs
	// Sharing means that the workers of a [Crew] help each other.
	Sharing
	// DependencySets means that the engine may be asked for on a DQBF.
	DependencySets
	// CompactStrategies means that the engine's strategies tend to be quick to check.
	CompactStrategies

	// serialStart means that the first worker of a crew does work that the others wait for.
	serialStart
	// normalGates means that the engine needs even a prenex circuit in normal form. The
	// others hash its gates anyway.
	normalGates
)

// engineRow is all that package solve knows of an engine.
type engineRow struct {
	name      Engine
	start     engine.Constructor
	abilities Ability
}

// engines is the table of engines. The first is the default.
var engines = []engineRow{
	{QCDCL, qcdcl.New, Assumptions | Modes | Proofs | Sharing | CompactStrategies | normalGates},
	{Abstraction, abstraction.New, Assumptions | Restrictions | Sharing | CompactStrategies},
	{Expansion, expansion.New, Assumptions | Restrictions | Sharing | DependencySets | CompactStrategies},
	{Diagrams, diagrams.New, Sharing},
	{Positions, positions.New, Sharing | serialStart},
	{Functions, functions.New, CompactStrategies},
}

// Engines lists the engines, the default first.
func Engines() (names []Engine) {
	for _, row := range engines {
		names = append(names, row.name)
	}
	return names
}

// Can reports whether the engine has all of the given abilities. An unknown engine has none.
func (e Engine) Can(a Ability) bool { return e.row().abilities&a == a }

func (e Engine) row() engineRow {
	e = cmp.Or(e, engines[0].name)
	if at := slices.IndexFunc(engines, func(row engineRow) bool { return row.name == e }); at >= 0 {
		return engines[at]
	}
	return engineRow{name: e}
}
