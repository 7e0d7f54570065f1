// Package skolem decides a QBF or a DQBF by searching for its Skolem functions, after
// Reichl, Slivovsky and Szeider's Pedant.
//
// Each existential variable has a candidate function. A SAT solver looks for a play
// that the candidates lose. That play yields a forcing clause, which repairs one of
// them, or else an instance of the matrix over arbiter variables, which stand for the
// functions' values at single points. If the clauses or the instances contradict each
// other, the formula is false. Otherwise decision trees learn from the arbiters.
package skolem

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// Options choose among searches that are all complete.
type Options struct {
	// Forcing prefers forcing clauses to instances. Without it there are only instances.
	Forcing bool
	// Default is the value of a function before anything is known of it.
	Default bool
	// Player is whose functions are sought. For the universal one, the formula must be a
	// QBF, and the search is on its negation.
	Player formula.Quantifier
	// Refutation keeps what [Solver.Refutation] needs. All of the player's variables must come first.
	Refutation bool
}

// Stats counts what a search has done.
type Stats struct{ Definitions, Clauses, Instances, Bytes int64 }

// Solver is a search in progress.
type Solver struct {
	options Options
	meter   *effort.Meter
	prefix  *henkin.Prefix
	maxVar  formula.Var
	stats   Stats

	// graph holds the matrix, which is goal, and after it the candidates.
	graph *logic.Graph
	goal  formula.Lit
	// universals and candidates are for the variables that the goal reads. A candidate
	// may read the variables of earlier ones.
	universals  []formula.Var
	candidates  []*candidate
	candidateOf []*candidate

	verifier verifier
	// play is the latest counterexample, with a value for each node of the matrix.
	play     logic.Simulation
	ties     ties
	forcing  *logic.Encoder
	arbiters *arbiters
	replies  []reply
}

// candidate is the current function of an existential variable.
type candidate struct {
	y formula.Var
	// function is final if the variable is defined.
	function  formula.Lit
	isDefined bool
	// clauses are its forcing clauses, each with the variable's own literal first.
	// forced says where they make it false, and where true.
	clauses formula.Clauses
	forced  [2]formula.Lit
	// tree gives the value where nothing is forced.
	tree tree
}

// New prepares the search for a valid prenex formula. The search treats every
// existential variable as unknown, so gates should be gates and not clauses.
func New(d *formula.DQBF, options Options, meter *effort.Meter) *Solver {
	s := &Solver{options: options, meter: meter, maxVar: d.Relaxation.Head().MaxVar}
	s.graph, s.goal = logic.Load(logic.AllGates, d.Relaxation, meter)
	if options.Player == formula.Forall {
		dual := &formula.CNF{Header: formula.Header{MaxVar: s.maxVar, Prefix: logic.SwapPlayers(d.Relaxation.Head().Prefix)}}
		d, s.goal = &formula.DQBF{Relaxation: dual}, s.goal.Not()
	}
	s.prefix = henkin.Of(d)
	s.candidateOf = make([]*candidate, s.maxVar+1)
	readers := s.graph.Readers(s.goal)
	s.universals = slices.DeleteFunc(slices.Clone(s.prefix.Universals), func(x formula.Var) bool { return readers[x] == 0 })
	for _, y := range s.prefix.Ascending() {
		if readers[y] > 0 {
			start := logic.Constant(options.Default)
			s.candidateOf[y] = &candidate{y: y, function: start, tree: tree{root: &branch{function: start}}}
			s.candidates = append(s.candidates, s.candidateOf[y])
		}
	}
	return s
}

// Solve searches until it has the verdict, or the meter is spent. Call it once.
func (s *Solver) Solve() formula.Verdict {
	s.define()
	if s.meter.Spent() {
		return formula.Unknown
	}
	s.play, s.arbiters = make(logic.Simulation, s.graph.Len()), s.newArbiters()
	for {
		switch s.findCounterexample() {
		case formula.False:
			return formula.True
		case formula.Unknown:
			return formula.Unknown
		}
		s.findTies()
		switch s.repair() {
		case formula.False:
			return formula.False
		case formula.Unknown:
			return formula.Unknown
		}
	}
}

// repair answers the latest counterexample, and tells whether functions may still exist.
func (s *Solver) repair() formula.Verdict {
	if s.options.Forcing {
		if clause, isFound := s.findForcingClause(); isFound && len(clause) == 0 {
			return formula.False
		} else if isFound && s.force(clause) {
			return formula.True
		}
	}
	s.addInstance()
	verdict := s.arbiters.solve()
	if verdict == formula.True {
		s.learn()
	}
	return verdict
}

// compose renews the function of a candidate from its parts.
func (s *Solver) compose(c *candidate) {
	c.function = s.graph.Or(c.forced[1], s.graph.And(c.forced[0].Not(), c.tree.root.function))
}

func (s *Solver) holds(l formula.Lit) bool { return s.play.Of(l) != 0 }

// played returns the literal of v that is true in the counterexample.
func (s *Solver) played(v formula.Var) formula.Lit { return v.Pos().NotIf(s.play[v] == 0) }

// Functions returns the Skolem functions, once the verdict is true. Each reads only
// its variable's dependency set.
func (s *Solver) Functions() logic.Functions {
	fs := logic.NewFunctions(s.options.Player, s.maxVar)
	closing := logic.Substitute(s.graph, fs.Graph, func(v formula.Var) formula.Lit {
		if s.prefix.IsUniversal(v) {
			return v.Pos()
		}
		return fs.Of[v]
	})
	for _, c := range s.candidates {
		fs.Of[c.y] = closing.Of(c.function)
	}
	return fs
}

// Stats returns the counts so far.
func (s *Solver) Stats() Stats {
	stats := s.stats
	stats.Bytes += 2 * s.graph.Bytes()
	for _, encoder := range []*logic.Encoder{s.verifier.encoder, s.forcing} {
		if encoder != nil {
			stats.Bytes += encoder.Bytes()
		}
	}
	if s.arbiters != nil {
		stats.Bytes += s.arbiters.bytes()
	}
	return stats
}
