package diagrams

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// Matrix is a conjunction of diagrams under elimination. The prover, who has the
// innermost block, wants all conjuncts true. The opponent wants one false.
type Matrix struct {
	Manager *Manager
	// IsRefuted tells that a conjunct is false.
	IsRefuted bool
	// Cuts counts the gates whose diagrams were so large that they got variables.
	Cuts int

	routine *engine.Routine
	meter   *effort.Meter
	config  engine.Config
	// isPartial stops elimination where the diagrams would grow, and keeps their order.
	isPartial bool
	head      *formula.Header
	prover    formula.Quantifier

	// graph holds the matrix. Each variable of the diagrams stands for a node of it:
	// an input, or a gate at which a large diagram was cut.
	graph *logic.Graph
	goal  formula.Lit
	vars  []variable

	conjuncts  []conjunct
	isConjunct map[Ref]bool
	// held are the diagrams in use that are no conjuncts.
	held []Ref
	// Operations may fill the manager up to capacity, and sifting is due at siftAt.
	capacity, siftAt int
	// sifted counts the steps spent on that.
	sifted int64

	candidates candidates
	script     script
	eliminated int64
	// random, if set, varies the first order.
	random *rand.Rand
}

type variable struct {
	// node is 0 for a cut. input stands for the variable in the script.
	node, input formula.Var
	depth       formula.Depth
	// occurs may still list conjuncts that are gone. Of the others, weight sums the
	// sizes, and blockers counts those with a deeper variable.
	occurs   []conjunctID
	weight   int64
	blockers int
}

// NewMatrix loads a CNF or a prenex circuit, inside a routine's call. A partial matrix
// is for an engine that decides by other means what elimination leaves.
func NewMatrix(routine *engine.Routine, f formula.Formula, config engine.Config, isPartial bool) *Matrix {
	s := &Matrix{
		Manager: NewManager(routine.Meter), routine: routine, meter: routine.Meter, config: config, isPartial: isPartial,
		head: f.Head(), vars: make([]variable, 1), isConjunct: map[Ref]bool{}, capacity: *firstCapacity, siftAt: *firstSift,
	}
	if prefix := s.head.Prefix; len(prefix) > 0 {
		s.prover = prefix[len(prefix)-1].Quantifier
	}
	s.graph, s.goal = logic.Load(logic.AllGates, f, s.meter)
	s.script.graph = logic.New(logic.BinaryAnds, 0)
	s.goal = s.goal.NotIf(s.prover == formula.Forall)
	return s
}

// Clone returns a copy for another routine, once elimination is over. The two share
// what is only read from then on.
func (s *Matrix) Clone(routine *engine.Routine) *Matrix {
	clone, script := *s, *s.script.graph
	clone.routine, clone.meter, clone.Manager = routine, routine.Meter, s.Manager.Clone(routine.Meter)
	script.Meter, clone.script.graph, clone.script.lits = routine.Meter, &script, nil
	return &clone
}

// Stats returns the counts so far. The nil matrix has none.
func (s *Matrix) Stats(meter *effort.Meter) engine.Stats {
	if s == nil {
		return engine.Stats{Steps: meter.Steps}
	}
	bytes := s.graph.Bytes() + s.Manager.Bytes() + s.script.graph.Bytes() + 100*int64(len(s.vars)+len(s.conjuncts))
	return engine.Stats{Steps: meter.Steps, Bytes: bytes, Expansions: s.eliminated}
}

// Depths returns the depth in the prefix of each variable of the diagrams.
func (s *Matrix) Depths() []formula.Depth {
	depths := make([]formula.Depth, len(s.vars))
	for v, own := range s.vars {
		depths[v] = own.depth
	}
	return depths
}

// TakeConjuncts hands over what elimination has left, with the variables of each.
func (s *Matrix) TakeConjuncts() (conjuncts []Ref, supports [][]formula.Var) {
	for _, c := range s.conjuncts {
		if c.f != True {
			conjuncts, supports = append(conjuncts, c.f), append(supports, c.support)
		}
	}
	s.conjuncts = nil
	return conjuncts, supports
}

// Prover returns the player who wants all conjuncts true.
func (s *Matrix) Prover() formula.Quantifier { return s.prover }

// IsProvers reports whether the prover has a variable of the diagrams.
func (s *Matrix) IsProvers(v formula.Var) bool { return s.vars[v].depth.Quantifier() == s.prover }

// MaxNodes bounds the diagrams, at about a gigabyte.
const MaxNodes = 1 << 25

const (
	nodeLimit     engine.Limit = "decision diagrams hold at most 33,554,432 nodes, which is about 1 GiB"
	variableLimit engine.Limit = "decision diagrams take at most 262,144 variables"
	// GateLimit is reached by a strategy, or by the search for a winning move.
	GateLimit engine.Limit = "the winning move or strategy needs more than 33,554,432 gates or 4,194,304 positions"
)

// compute runs operations until they fit. In between it collects garbage, sifts
// and makes room. Their operands must be conjuncts, or held.
func (s *Matrix) compute(operations func() Ref) Ref {
	for attempt := 0; !s.meter.Spent(); attempt++ {
		s.Manager.Allow(s.capacity - s.Manager.Live())
		if f := operations(); !s.Manager.Failed() {
			return f
		}
		if attempt == 0 {
			s.Manager.Collect(s.roots())
		}
		// A search needs the order of the play, which sifting would give up.
		if !s.isPartial && (attempt > 0 || s.Manager.Live() > s.siftAt) {
			s.sift()
		}
		s.capacity = max(s.capacity<<min(attempt, 1), 3*s.Manager.Live(), 2*len(s.conjuncts))
		if s.capacity > MaxNodes {
			s.routine.GiveUp(nodeLimit)
		}
	}
	return True
}

// sift may take many times the steps of all other work, which a bad order would waste anyway.
func (s *Matrix) sift() {
	start := s.meter.Steps
	if allowance := *siftHeadStart + (start-s.sifted)*(*siftRatio) - s.sifted; allowance > *siftStepsPerNode*int64(s.Manager.Live()) {
		s.Manager.Sift(s.roots(), allowance)
		s.siftAt, s.sifted = max(s.siftAt, 2*s.Manager.Live()), s.sifted+s.meter.Steps-start
	}
}

func (s *Matrix) roots() []Ref {
	roots := slices.Clone(s.held)
	for _, c := range s.conjuncts {
		roots = append(roots, c.f)
	}
	return roots
}
