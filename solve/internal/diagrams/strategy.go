package diagrams

import (
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// script undoes elimination. Going backwards, each step gives a variable its
// function, in terms of those that the variables have so far.
type script struct {
	graph *logic.Graph
	steps []step
	// cuts define the variables that stand for no input of the formula.
	cuts []step
	lits logic.Images // by node of the diagram that is being copied
}

// step sets some variables of one block at once.
type step []setting

type setting struct {
	v     formula.Var
	value formula.Lit
}

func (s *Matrix) wantsFunction(v formula.Var) bool {
	return s.config.Strategy || !s.config.VerdictOnly && s.vars[v].depth == formula.Depth(0).Next(s.head.Prefix[0].Quantifier)
}

// multiplexers copies a diagram into the script, with a literal true unless it is 0.
func (s *Matrix) multiplexers(f Ref, fixed formula.Lit) formula.Lit {
	c := &s.script
	if c.graph.Len() > engine.MaxStrategyGates {
		return logic.False
	}
	c.lits = append(c.lits, make(logic.Images, max(s.Manager.Len()-len(c.lits), 0))...)
	s.Manager.Walk(func(r Ref) {
		condition := s.vars[s.Manager.Top(r)].input.Pos()
		if s.Manager.Top(r) == fixed.Var() {
			condition = logic.Constant(!fixed.Negated())
		}
		low, high := s.Manager.Branches(r)
		c.lits[r/2] = c.graph.Ite(condition, c.lits.Of(formula.Lit(high)), c.lits.Of(formula.Lit(low)))
		s.meter.Spend(40)
	}, f)
	return c.lits.Of(formula.Lit(f))
}

func (s *Matrix) recordCut(v formula.Var, definition Ref) {
	if s.config.Strategy {
		s.script.cuts = append(s.script.cuts, step{{v, s.multiplexers(definition, 0)}})
	}
}

// recordChoice has the prover make v true if its conjuncts allow that.
func (s *Matrix) recordChoice(v formula.Var, bucket []conjunctID) {
	if s.wantsFunction(v) {
		isAllowed := logic.True
		for _, id := range bucket {
			isAllowed = s.script.graph.And(isAllowed, s.multiplexers(s.conjuncts[id].f, v.Pos()))
		}
		s.script.steps = append(s.script.steps, step{{v, isAllowed}})
	}
}

// recordReduction has the opponent make f false by v, if that is possible.
func (s *Matrix) recordReduction(v formula.Var, f Ref) {
	if g := s.script.graph; s.wantsFunction(v) {
		otherwise := g.Or(s.multiplexers(f, v.Pos()).Not(), s.vars[v].input.Pos())
		s.script.steps = append(s.script.steps, step{{v, g.And(s.multiplexers(f, v.Neg()), otherwise)}})
	}
}

// Moves builds in g the winner's function for each variable up to a depth that elimination
// has left. played holds the signals of the loser's variables.
type Moves func(g *logic.Graph, played logic.Images, winner formula.Quantifier, last formula.Depth) logic.Images

// functions returns the winner's strategy for the blocks up to a depth.
func (s *Matrix) functions(winner formula.Quantifier, last formula.Depth, rest Moves) (logic.Functions, error) {
	fs, values := logic.NewFunctions(winner, s.head.MaxVar), make(logic.Images, s.script.graph.Len())
	fs.Graph.Meter = s.meter
	var substitution logic.Substitution
	var results []formula.Lit
	run := func(st step) {
		substitution.Start(s.script.graph, fs.Graph, func(v formula.Var) (formula.Lit, bool) { return values[v], !s.script.graph.IsGate(v) })
		results = results[:0]
		for _, set := range st {
			results = append(results, substitution.Of(set.value))
		}
		for i, set := range st {
			values[s.vars[set.v].input] = results[i]
		}
	}
	for _, own := range s.vars[1:] {
		values[own.input] = own.node.Pos()
	}
	for _, cut := range s.script.cuts {
		run(cut)
	}
	played := make(logic.Images, len(s.vars))
	for v, own := range s.vars {
		played[v] = values[own.input]
	}
	moves := make(logic.Images, len(s.vars))
	if rest != nil && !s.IsRefuted {
		moves = rest(fs.Graph, played, winner, last)
	}
	for v, own := range s.vars {
		if own.depth.Quantifier() == winner {
			values[own.input] = moves[v]
		}
	}
	for _, st := range slices.Backward(s.script.steps) {
		if own := s.vars[st[0].v]; own.depth.Quantifier() == winner && own.depth <= last && fs.Graph.Len() <= engine.MaxStrategyGates && !s.meter.Spent() {
			run(st)
		}
	}
	if max(fs.Graph.Len(), s.script.graph.Len()) > engine.MaxStrategyGates || s.meter.Spent() {
		return fs, engine.ErrTooLarge
	}
	for _, own := range s.vars {
		fs.Of[own.node] = values[own.input]
	}
	fs.Of[0] = logic.False
	return fs, nil
}

// Strategy returns the winner's functions. rest is nil if no variable is left.
func (s *Matrix) Strategy(verdict formula.Verdict, rest Moves) (logic.Functions, error) {
	return s.functions(logic.Winner(verdict), math.MaxUint32, rest)
}

// Conclude returns the verdict, with the winning move if that is wanted. If the meter
// is spent, proverWins means nothing, and the outcome is unknown.
func (s *Matrix) Conclude(proverWins bool, rest Moves) engine.Outcome {
	winner, first := s.prover, s.head.Prefix.Outermost()
	if !proverWins {
		winner = winner.Opponent()
	}
	outcome := engine.Outcome{Verdict: winner.Win()}
	if !s.config.VerdictOnly && winner == first.Quantifier && !s.meter.Spent() {
		fs, err := s.functions(winner, formula.Depth(0).Next(winner), rest)
		if err != nil && !s.meter.Spent() {
			s.routine.GiveUp(GateLimit)
		}
		for _, v := range first.Vars {
			outcome.Winning = append(outcome.Winning, v.Pos().NotIf(fs.Of[v] != logic.True))
		}
	}
	if s.meter.Spent() {
		return engine.Outcome{}
	}
	return outcome
}
