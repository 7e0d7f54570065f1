package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/solve/internal/qcdcl"
)

// Incremental decides a set of clauses again and again while it changes, and
// keeps what it has learned as long as that holds. Its methods may be called in
// any order, by one goroutine at a time. A call that fails changes nothing.
//
// The zero value has no variable and no clause, and the default options.
type Incremental struct {
	options Options
	blocks  blockList

	// lits and ends are the clauses, in the engine's variables.
	lits   []formula.Lit
	ends   []int
	frames []frame

	// A change retires the engine, and the next call of Solve hands its carryover to
	// a new one. So at most one of the two is set.
	engine    *qcdcl.Solver
	carryover *qcdcl.Carryover
	// The engine has paused under the assumptions in pending, if isPaused.
	pending  []formula.Lit
	isPaused bool
	// worth is the steps of the latest searches. It fades with each.
	worth int64
}

// frame is a call of [Incremental.Push] that is still open.
type frame struct {
	// clauses and lits count those of the frames below.
	clauses, lits int
	// shelved holds terms that the frame's clauses have put out of force.
	shelved []qcdcl.Constraint
}

// Each clause of a frame holds the negation of that frame's selector, which is
// always assumed. So does each clause learned from one, and Pop can find them all.
// In the engine, selectors have the odd variables and the user has the even ones.
func selector(frame int) formula.Var { return formula.Var(2*frame + 1) }

func toEngine(l formula.Lit) formula.Lit { return (2 * l.Var()).Pos().NotIf(l.Negated()) }

func fromEngine(lits []formula.Lit) (users []formula.Lit) {
	for _, l := range lits {
		if l.Var()%2 == 0 {
			users = append(users, (l.Var() / 2).Pos().NotIf(l.Negated()))
		}
	}
	return users
}

// Outcome is the answer of [Incremental.Solve]. Its assignment agrees with the
// assumptions, and its statistics count this call alone.
type Outcome struct {
	Result
	// Needed lists the assumptions that the verdict rests on, in ascending order.
	// They alone give the same verdict, though fewer may do so too.
	//
	// If the outermost block's player loses, it loses with every move that agrees
	// with them. If it wins, the other assumed variables may take any value.
	Needed []formula.Lit
}

// NewIncremental starts from a copy of f, or from nothing if f is nil. The engine
// must be [QCDCL] with [Learn] or [Trivial], without QBCE and without evidence.
func NewIncremental(f *formula.CNF, options Options) (*Incremental, error) {
	if f == nil {
		f = new(formula.CNF)
	}
	if err := errors.Join(options.checkIncremental(), f.Validate()); err != nil {
		return nil, err
	}
	if f.MaxVar > maxIncrementalVar {
		return nil, errTooManyVars
	}
	s := &Incremental{options: options, blocks: newBlockList(&f.Header)}
	for clause := range f.Clauses.All() {
		s.store(clause)
	}
	return s, nil
}

// AddBlock adds an empty block after all others.
func (s *Incremental) AddBlock(q formula.Quantifier) (Block, error) {
	return s.blocks.insert(q, len(s.blocks.order))
}

// InsertBlock adds an empty block just before another.
func (s *Incremental) InsertBlock(q formula.Quantifier, before Block) (Block, error) {
	if err := s.blocks.check(before); err != nil {
		return 0, err
	}
	return s.blocks.insert(q, slices.Index(s.blocks.order, before))
}

// AddVar adds the next variable to a block. It stays after a Pop.
func (s *Incremental) AddVar(b Block) (formula.Var, error) {
	v, err := s.blocks.addVar(b)
	if err == nil {
		s.retire()
	}
	return v, err
}

// BlockOf returns the block of v, or 0 if there is no such variable.
func (s *Incremental) BlockOf(v formula.Var) Block { return s.blocks.of(v) }

// AddClause adds a clause, which lasts until the latest open Push is popped.
func (s *Incremental) AddClause(clause ...formula.Lit) error {
	for _, l := range clause {
		if s.blocks.of(l.Var()) == 0 {
			return fmt.Errorf("variable %d is in no block", l.Var())
		}
	}
	s.store(clause)
	s.retire()
	if s.carryover != nil && len(s.carryover.Learned[formula.Forall]) > 0 {
		s.reviewTerms(clause)
	}
	return nil
}

func (s *Incremental) store(clause []formula.Lit) {
	for _, l := range clause {
		s.lits = append(s.lits, toEngine(l))
	}
	if len(s.frames) > 0 {
		s.lits = append(s.lits, selector(len(s.frames)).Neg())
	}
	s.ends = append(s.ends, len(s.lits))
}

// reviewTerms keeps the terms that satisfy a new clause by an outermost literal.
// No reduction removes such a literal, so it could have been in each model that
// the term came from. The others wait for Pop or, if none can come, take in such
// a literal.
func (s *Incremental) reviewTerms(clause []formula.Lit) {
	var outer []formula.Lit
	isOutermost := s.blocks.outermostTest()
	for _, l := range clause {
		if isOutermost(l.Var()) {
			outer = append(outer, toEngine(l))
		}
	}
	terms := s.carryover.Learned[formula.Forall]
	kept := terms[:0]
	for _, term := range terms {
		// A term is stored as the clause of its negated literals.
		has := func(l formula.Lit) bool { return slices.Contains(term.Lits, l.Not()) }
		switch fitting := slices.IndexFunc(outer, func(l formula.Lit) bool { return !has(l.Not()) }); {
		case slices.ContainsFunc(outer, has):
			kept = append(kept, term)
		case len(s.frames) > 0:
			if top := &s.frames[len(s.frames)-1]; len(top.shelved) < *maxShelved {
				top.shelved = append(top.shelved, term.Detached())
			}
		case fitting >= 0:
			term.Lits = append(term.Lits, outer[fitting].Not())
			kept = append(kept, term)
		}
	}
	s.carryover.Learned[formula.Forall] = kept
}

// Push opens a frame for clauses.
func (s *Incremental) Push() {
	s.frames = append(s.frames, frame{clauses: len(s.ends), lits: len(s.lits)})
}

// Pop removes the clauses that were added since the latest open Push.
func (s *Incremental) Pop() error {
	if len(s.frames) == 0 {
		return errors.New("there is no Push to pop")
	}
	top, guard := s.frames[len(s.frames)-1], selector(len(s.frames)).Neg()
	s.frames = s.frames[:len(s.frames)-1]
	if top.clauses == len(s.ends) {
		return nil
	}
	s.lits, s.ends = s.lits[:top.lits], s.ends[:top.clauses]
	s.retire()
	if s.carryover != nil {
		learned := &s.carryover.Learned
		learned[formula.Exists] = slices.DeleteFunc(learned[formula.Exists], func(c qcdcl.Constraint) bool { return slices.Contains(c.Lits, guard) })
		learned[formula.Forall] = slices.Concat(top.shelved, learned[formula.Forall])
		s.lighten()
	}
	return nil
}

func (s *Incremental) retire() {
	if s.engine != nil {
		s.engine, s.carryover, s.isPaused = nil, s.engine.Retire(), false
	}
}

// Formula returns a copy of the clauses in force, under the prefix.
func (s *Incremental) Formula() *formula.CNF {
	f := &formula.CNF{Header: formula.Header{MaxVar: s.blocks.maxVar(), Prefix: s.blocks.prefix()}}
	clauses := formula.ClausesOf(s.lits, s.ends)
	for clause := range clauses.All() {
		f.Clauses.Add(fromEngine(clause)...)
	}
	return f
}

// Solve decides the clauses in force, with the assumptions true for this call.
// They must be of the outermost block. If ctx ends first, the verdict is unknown
// and the error nil.
func (s *Incremental) Solve(ctx context.Context, assumptions ...formula.Lit) (Outcome, error) {
	return s.SolveWithin(ctx, effort.Unlimited, assumptions...)
}

// SolveWithin is Solve, but gives up after about so many steps. The same call
// again goes on from there.
func (s *Incremental) SolveWithin(ctx context.Context, steps int64, assumptions ...formula.Lit) (Outcome, error) {
	assumptions, err := checkAssumptions(assumptions, s.blocks.outermostTest())
	if err != nil {
		return Outcome{}, err
	}
	var assumed []formula.Lit
	for _, l := range assumptions {
		assumed = append(assumed, toEngine(l))
	}
	for i := range s.frames {
		assumed = append(assumed, selector(i+1).Pos())
	}
	slices.Sort(assumed)
	if outcome := s.recall(assumed); outcome.Verdict != formula.Unknown {
		return outcome, nil
	}
	if s.engine == nil {
		if err := s.startEngine(ctx); err != nil && errors.Is(err, ctx.Err()) {
			return Outcome{}, nil //nolint:nilerr // The end of ctx is an unknown verdict.
		} else if err != nil {
			return Outcome{}, err
		}
	}
	before := s.engine.Stats()
	if !s.isPaused || !slices.Equal(s.pending, assumed) {
		s.engine.Assume(assumed)
		s.worth -= s.worth / 8
	}
	verdict := s.engine.Search(ctx, min(steps, effort.Unlimited))
	s.pending, s.isPaused = assumed, verdict == formula.Unknown
	outcome := s.outcome(verdict, s.engine.Winning(), s.engine.Needed())
	outcome.Stats = since(Stats(s.engine.Stats()), Stats(before))
	s.worth += outcome.Stats.Steps
	return outcome, nil
}

// since returns the work that was done between two counts.
func since(now, before Stats) Stats {
	return Stats{
		Steps: now.Steps - before.Steps, Bytes: now.Bytes,
		Decisions: now.Decisions - before.Decisions, Propagations: now.Propagations - before.Propagations, Restarts: now.Restarts - before.Restarts,
		Clauses: now.Clauses - before.Clauses, Terms: now.Terms - before.Terms, Dependencies: now.Dependencies - before.Dependencies,
	}
}

func (s *Incremental) outcome(verdict formula.Verdict, winning, needed []formula.Lit) Outcome {
	outcome := Outcome{Result{Verdict: verdict}, fromEngine(needed)}
	slices.Sort(outcome.Needed)
	if outermost := s.blocks.outermost(); !s.options.VerdictOnly && verdict == outermost.Quantifier.Win() {
		outcome.Assignment = outermost.Complete(fromEngine(winning))
	}
	return outcome
}

// recall looks for the answer among the conclusions of earlier calls, which
// costs far less than to start an engine.
func (s *Incremental) recall(assumed []formula.Lit) Outcome {
	if s.carryover == nil {
		return Outcome{}
	}
	isTrue := func(l formula.Lit) bool {
		_, found := slices.BinarySearch(assumed, l)
		return found
	}
	for _, loser := range [...]formula.Quantifier{formula.Exists, formula.Forall} {
		isWayOut := func(l formula.Lit) bool {
			return isTrue(l) || !isTrue(l.Not()) && s.blocks.playerOf(l.Var()/2) == loser
		}
		for _, constraint := range s.carryover.Learned[loser] {
			if constraint.IsConclusion() && !slices.ContainsFunc(constraint.Lits, isWayOut) {
				var winning, needed []formula.Lit
				for _, l := range constraint.Lits {
					winning = append(winning, l.Not())
					if isTrue(l.Not()) {
						needed = append(needed, l.Not())
					}
				}
				return s.outcome(loser.Opponent().Win(), append(winning, assumed...), needed)
			}
		}
	}
	return Outcome{}
}

// startEngine puts the selectors just after the outermost block. Before a
// universal one, they would let reduction remove assumed literals.
func (s *Incremental) startEngine(ctx context.Context) error {
	selectors := make([]formula.Var, len(s.frames))
	for i := range selectors {
		selectors[i] = selector(i + 1)
	}
	prefix := s.blocks.prefix()
	for _, block := range prefix {
		for i, v := range block.Vars {
			block.Vars[i] = toEngine(v.Pos()).Var()
		}
	}
	outer := min(1, len(prefix))
	prefix = slices.Concat(prefix[:outer], formula.Prefix{{Quantifier: formula.Exists, Vars: selectors}}).Concat(prefix[outer:])

	s.lighten()
	clauses := formula.ClausesOf(s.lits, s.ends)
	search, err := qcdcl.Load(ctx,
		qcdcl.Problem{MaxVar: max(2*s.blocks.maxVar(), selector(len(s.frames))), Prefix: prefix, Clauses: &clauses, Carryover: s.carryover},
		qcdcl.Config{PrefixOrder: s.options.Dependencies == Trivial},
	)
	if err == nil {
		s.engine, s.carryover = search, nil
	}
	return err
}

// lighten drops the oldest constraints, if to load them all would take longer than the
// formula and the latest searches. Easy calls would otherwise do little else.
func (s *Incremental) lighten() {
	if s.carryover == nil {
		return
	}
	for owner, learned := range s.carryover.Learned {
		room, first := len(s.lits)/2+int(s.worth/(*stepsPerLiteral)), len(learned)
		for ; first > 0 && room > 0; first-- {
			room -= 1 + len(learned[first-1].Lits)
		}
		s.carryover.Learned[owner] = learned[first:]
	}
}
