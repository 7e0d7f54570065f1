package preprocess

import (
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/preprocess/internal/clauses"
	"github.com/qpipe/qpipe/preprocess/internal/gates"
)

// pass is one technique, for clauses, for circuits or for both. Each function
// returns the number of changes that it made.
type pass struct {
	name      string
	tier      tier
	onClauses func(*clauses.Store) int
	onCircuit func(*gates.Network) int
	// steps is the budget of one run, per literal of the formula. A pass without one limits itself.
	steps   *int64
	summary string
}

// tier says when the default simplification runs a pass.
type tier uint8

const (
	// first establishes the form on which all other passes are sound.
	first tier = iota
	// structural passes need whole gates, which the cheap ones take apart.
	structural
	// cheap passes repeat until they change nothing.
	cheap
	// costly passes run once a round.
	costly
	// growing passes may enlarge the formula, and so come last.
	growing
	// onRequest passes run only if they are named, as they cost more than they gain.
	onRequest
)

// passes lists the techniques in their default order.
func passes() []pass {
	return []pass{
		{"tautologies", first, clauses.DropTautologies, nil, nil, "drop clauses with complementary literals, and repeated literals"},
		{"constants", first, nil, gates.FoldConstants, nil, "fold gates with constant, repeated or complementary inputs"},
		{"hash", cheap, nil, gates.HashStructurally, nil, "merge gates with the same inputs"},
		{"unused", cheap, nil, gates.DropUnused, nil, "drop gates and variables that the output does not read"},
		{"flatten", cheap, nil, gates.FlattenGates, nil, "merge a gate into its only reader of the same kind"},
		{"reduce", cheap, clauses.ReduceUniversals, nil, nil, "universal reduction"},
		{"units", cheap, clauses.PropagateUnits, gates.AssignUnitInputs, nil, "propagate unit clauses, or inputs of the output gate"},
		{"pure", cheap, clauses.AssignPure, gates.AssignPureInputs, nil, "assign variables that occur in one polarity"},
		{"equivalences", cheap, clauses.SubstituteEquivalents, nil, equivalencesSteps, "replace literals that imply each other by the outermost"},
		{"congruence", structural, clauses.MergeCongruentGates, nil, congruenceSteps, "equate the outputs of gates with the same inputs"},
		{"hoist", structural, clauses.HoistExistentials, nil, hoistSteps, "move existential variables out of blocks that they do not depend on"},
		{"equations", structural, nil, gates.SolveEquations, equationsSteps, "replace a variable by the term that its player's equations give it"},
		{"subsume", cheap, clauses.Subsume, nil, subsumeSteps, "drop subsumed clauses, and strengthen by self-subsuming resolution"},
		{"qbce", cheap, clauses.DropBlocked, nil, qbceSteps, "drop blocked clauses"},
		{"ble", cheap, clauses.DropBlockedLiterals, nil, bleSteps, "drop blocked universal literals"},
		{"eliminate", cheap, clauses.EliminateVariables, nil, eliminateSteps, "bounded variable elimination, with gate definitions"},
		{"scheme", onRequest, clauses.ReduceBy(depscheme.Reflexive), nil, schemeSteps, "universal reduction by the resolution-path dependency scheme"},
		{"scheme-tf", onRequest, clauses.ReduceBy(depscheme.TautologyFree), nil, schemeSteps, "as scheme, by tautology-free paths"},
		{"scheme-pure", onRequest, clauses.ReduceBy(depscheme.UniversalPure), nil, schemeSteps, "as scheme, by pure paths"},
		{"probe", costly, clauses.ProbeLiterals, nil, probeSteps, "failed literals, and what both values of a variable imply"},
		{"hidden", onRequest, clauses.DropHiddenBlocked, nil, hiddenSteps, "drop clauses that are blocked once implied literals are added"},
		{"covered", costly, clauses.DropCovered, nil, coveredSteps, "as hidden, with covered literals too"},
		{"vivify", onRequest, clauses.VivifyClauses, nil, vivifySteps, "shorten clauses by propagating their negation"},
		{"trivial", costly, clauses.SettleBySAT, nil, trivialSteps, "trivial truth and falsity, by SAT calls"},
		{"backbone", onRequest, clauses.FindBackbone, nil, backboneSteps, "constant variables, by SAT calls"},
		{"sweep", costly, nil, gates.MergeEquivalents, sweepSteps, "merge gates that simulation and SAT calls show to be equal"},
		{"expand", growing, clauses.ExpandUniversals, gates.ExpandInnermost, nil, "expand universal variables, or a circuit's small innermost blocks"},
	}
}

// Pass describes a value of [Options.Passes].
type Pass struct {
	Name, Summary string
	// CNF and Circuit tell which kinds of formula the pass takes.
	CNF, Circuit bool
	// Herbrand tells that the pass keeps the strategy of a false formula, as all do.
	Herbrand bool
}

// Passes lists the passes in their default order.
func Passes() (list []Pass) {
	for _, p := range passes() {
		list = append(list, Pass{p.name, p.summary, p.onClauses != nil, p.onCircuit != nil, true})
	}
	return list
}

func (p *pass) takes(f formula.Formula) bool {
	if _, isCNF := f.(*formula.CNF); isCNF {
		return p.onClauses != nil
	}
	return p.onCircuit != nil
}
