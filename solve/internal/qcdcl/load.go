package qcdcl

import (
	"context"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/sat"
)

// Load prepares a search, unless ctx ends first. It keeps no reference to the problem.
func Load(ctx context.Context, problem Problem, config Config) (*Solver, error) {
	s := &Solver{config: config, isCircuit: problem.NegatedTerms != nil, guided: config.PrefixOrder}
	s.numberVariables(problem)
	s.hasSchemes = config.Schemes[formula.Exists].exists() || config.Schemes[formula.Forall].exists()
	s.allocate()
	s.readPrefix()
	s.queue = s.firstOrder()

	words := 0
	sides := [...]*formula.Clauses{formula.Exists: problem.Clauses, formula.Forall: problem.NegatedTerms}
	for _, side := range sides {
		if side != nil {
			words += (headerWords+1)*side.Len() + len(side.Lits())
		}
	}
	if words > maxInputWords {
		return nil, engine.Limit("the formula is too large for the search, which holds 2 GiB of input")
	}
	words += problem.Carryover.words()
	s.arena = newArena(words + words/4)
	if config.Trace != nil || config.Strategy {
		s.startTracer(problem)
	}
	var refs []ref
	for owner, side := range sides {
		if side != nil {
			refs = s.load(ctx, refs, player(owner), side)
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	s.inputWords = len(s.arena)
	if !s.isCircuit {
		s.models.clauses, s.models.witnesses = refs, make([]literal, len(refs))
		if config.PureLiterals || config.Blocking != engine.NoBlocking {
			s.startTracker()
		}
	}

	s.choosePhases(refs)
	s.reserveWatches(refs)
	for _, r := range refs {
		if !s.attach(r) {
			s.pending = append(s.pending, pendingConstraint{ref: r})
		}
	}
	if problem.Carryover != nil {
		s.recall(problem.Carryover)
	}
	return s, nil
}

// numberVariables numbers the variables that occur, in prefix order.
func (s *Solver) numberVariables(problem Problem) {
	internal := make([]variable, problem.MaxVar+1)
	problem.Carryover.markVariables(internal)
	for _, side := range [...]*formula.Clauses{problem.Clauses, problem.NegatedTerms} {
		if side != nil {
			for _, l := range side.Lits() {
				internal[l.Var()] = 1
			}
		}
	}
	s.external, s.depth = make([]formula.Var, 1), make([]formula.Depth, 1)
	var depth formula.Depth
	for _, block := range problem.Prefix {
		for _, v := range block.Vars {
			if internal[v] != 0 {
				depth = depth.Next(block.Quantifier)
				internal[v] = variable(len(s.external))
				s.external, s.depth = append(s.external, v), append(s.depth, depth)
			}
		}
	}
	s.internal = internal
}

func (s *Solver) allocate() {
	maxVar := variable(len(s.external) - 1)
	vars, lits := maxVar+1, maxVar.Neg()+1
	s.assignment = assignment{
		status: make([]status, lits), origins: make([]origin, vars), fixed: make([]bool, vars),
		phase: make([]literal, vars), trail: make([]literal, 0, vars),
	}
	s.watches = make([][]watcher, lits)
	s.glue.stamps = make([]uint64, vars)
	s.dependencies = newDependencies(maxVar)
	s.derived = newResolvent(maxVar, s.depth[maxVar])
	s.minimizer.verdicts = make([]implication, vars)
	s.models.chosen = make([]bool, lits)

	s.restarts = restartSchedule{inner: *firstRestart, outer: *firstRestart}
	s.databases = [2]database{{limit: *firstLimit, reward: 1}, {limit: *firstLimit, reward: 1}}
}

// readPrefix notes each variable's player, and where the blocks of interest end.
func (s *Solver) readPrefix() {
	for v := variable(1); int(v) < len(s.depth); v++ {
		isUniversal := s.depth[v].Quantifier() == formula.Forall
		if isUniversal {
			s.status[v.Pos()], s.status[v.Neg()] = universal, universal
		}
		if s.depth[v] == 1 {
			s.firstInner = (v + 1).Pos()
		}
		if s.depth[v] == 1 || isUniversal {
			s.models.innermost = (v + 1).Pos()
		}
		if s.depth[v] == s.depth[1] && !s.config.VerdictOnly {
			s.lastProtected = v
		}
	}
}

// firstOrder returns the queue: a tier per block in prefix order, or else one.
func (s *Solver) firstOrder() sat.Queue {
	maxVar, tiers := variable(len(s.depth)-1), make([][]variable, 1)
	for v := variable(1); v <= maxVar; v++ {
		if s.config.PrefixOrder && s.depth[v] != s.depth[v-1] {
			tiers = append(tiers, nil)
		}
		tiers[len(tiers)-1] = append(tiers[len(tiers)-1], v)
	}
	if !s.config.PrefixOrder && !s.isCircuit {
		// Inner variables first: that is the freedom that learning offers. In a
		// circuit they are gates, which their inputs will set anyway.
		slices.Reverse(tiers[0])
	}
	return sat.NewQueue(maxVar, tiers)
}

// load stores one player's constraints, reduced and without tautologies.
func (s *Solver) load(ctx context.Context, refs []ref, owner player, constraints *formula.Clauses) []ref {
	refs = slices.Grow(refs, constraints.Len())
	var lits []literal
	for constraint := range constraints.All() {
		s.tracer.loaded++
		if s.tracer.loaded%(1<<14) == 0 && ctx.Err() != nil {
			break
		}
		lits = s.appendImported(lits[:0], constraint)
		if s.isCircuit && !s.config.PrefixOrder {
			s.seedDependencies(lits)
		}
		var isTautology bool
		lits, isTautology = formula.Normalize(lits)
		if isTautology {
			continue
		}
		kept := s.reduced(owner, lits)
		refs = append(refs, s.store(owner, kept, 0))
		if s.tracer.enabled {
			s.arena = append(s.arena, literal(s.deriveInput(owner, kept, len(kept) < len(lits))))
		}
	}
	return refs
}

// reduced cuts the secondary literals off the end of a sorted constraint. One
// without a primary literal stays whole, as it holds the opponent's winning move.
func (s *Solver) reduced(owner player, sorted []literal) []literal {
	for at, l := range slices.Backward(sorted) {
		if s.playerOf(l) == owner {
			return sorted[:at+1]
		}
	}
	return sorted
}

// choosePhases starts each variable in the phase that suits its player, by the
// weights of Jeroslow and Wang: short constraints count most.
func (s *Solver) choosePhases(refs []ref) {
	helps := make([]float32, len(s.status))
	for _, r := range refs {
		lits := s.arena.lits(r)
		weight := float32(math.Ldexp(1, -len(lits)))
		for _, l := range lits {
			helps[l.NotIf(s.playerOf(l) != r.owner())] += weight
		}
	}
	for v := range variable(len(s.phase)) {
		s.phase[v] = v.Pos().NotIf(helps[v.Pos()] <= helps[v.Neg()])
	}
}

// reserveWatches cuts all watch lists from one slab, each with room for the
// input constraints that could ever watch its literal.
func (s *Solver) reserveWatches(refs []ref) {
	counts, total := make([]int32, len(s.watches)), 0
	for _, r := range refs {
		for _, l := range s.arena.lits(r) {
			counts[l]++
			total++
		}
	}
	slab := make([]watcher, total)
	for l, count := range counts {
		s.watches[l], slab = slab[:0:count], slab[count:]
	}
}

// seedDependencies lets a gate depend on the opponent's variables that define
// it. The search would learn nearly all of these, at one conflict each.
func (s *Solver) seedDependencies(definition []literal) {
	gate := definition[0]
	for _, l := range definition {
		if l < gate && s.playerOf(l) != s.playerOf(gate) {
			s.dependencies.learn(l.Var(), gate.Var())
		}
	}
}
