// Package clauses holds the passes over a clause set. Each returns the number of
// changes that it made.
package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/record"
)

type clauseID = dense.Clause

// clause is a stretch of the store's literal pool. It is sorted, and has no
// variable twice.
type clause struct {
	start   int
	size    uint32
	removed bool
	// signature has a bit for each variable, modulo 64.
	signature uint64
}

// passSet holds the passes that should look at a variable again.
type passSet uint8

const (
	forSubsume passSet = 1 << iota
	forBlocked
	forBlockedLiterals
	forEliminate
	forEquivalences

	afterRemoval = forBlocked | forBlockedLiterals | forEliminate
	forAll       = forSubsume | forEquivalences | afterRemoval
)

// Options are what the passes know of the run.
type Options struct {
	// These are as in package preprocess.
	Freeze                []formula.Var
	PartialMove, Strategy bool
	// Reduce applies universal reduction to each new or shrunken clause.
	Reduce bool
	// NoGrowth keeps elimination from adding literals.
	NoGrowth bool
	// Budget is that of the whole run.
	Budget *effort.Meter
	// Simplify, if set, runs the cheap passes, so that expansion can see what it has gained.
	Simplify func()
	// Sets, if set, makes the formula a DQBF, whose prefix has all universal variables first.
	Sets *henkin.Prefix
}

// Store is the clause set that all passes share.
type Store struct {
	options Options
	meter   *effort.Meter // of the running pass
	// watch is spent once the run is canceled. Its result is then discarded, so a pass may stop anywhere.
	watch *effort.Meter
	names formula.Names

	depth   []formula.Depth
	frozen  []bool
	touched []passSet

	pool           []formula.Lit
	clauses        []clause
	live, liveLits int
	// occurs may list removed clauses until clausesWith cleans it. count is always exact.
	occurs  [][]clauseID
	count   []int32
	indexed bool

	units   []clauseID
	refuted bool

	// outer is the depth of the input's outermost block.
	outer formula.Depth
	stage record.Stage

	marked    []bool   // by literal; all false between uses
	falsified []uint32 // by clause; all 0 between uses
	scratch   []formula.Lit
	finder    logic.DefinitionFinder
	views     [][]formula.Lit
	viewed    []clauseID
}

// NewStore copies f. The first pass must be [DropTautologies].
func NewStore(f *formula.CNF, options Options) *Store {
	s := &Store{
		options: options, meter: options.Budget, watch: options.Budget.Watch(), names: f.Names,
		depth: f.Prefix.Depths(f.MaxVar), frozen: make([]bool, f.MaxVar+1),
		outer: formula.Depth(0).Next(f.Prefix.Outermost().Quantifier),
		stage: record.Stage{Outermost: f.Prefix.Outermost(), Scripts: record.NewScripts(options.Strategy)},
	}
	for _, v := range options.Freeze {
		s.frozen[v] = s.depth[v] != 0
	}
	s.touched = slices.Repeat([]passSet{forAll}, len(s.depth))
	s.load(&f.Clauses)
	return s
}

// load replaces all clauses, and leaves the store to be indexed.
func (s *Store) load(clauses *formula.Clauses) {
	s.pool = append(s.pool[:0], clauses.Lits()...)
	s.clauses = slices.Grow(s.clauses[:0], clauses.Len())
	s.live, s.liveLits = clauses.Len(), 0
	for lits := range clauses.All() {
		s.clauses = append(s.clauses, clause{start: s.liveLits, size: uint32(len(lits))})
		s.liveLits += len(lits)
	}
}

// index closes the gaps in the pool, and builds the occurrence lists from one slab.
func (s *Store) index() {
	lits := 2 * len(s.depth)
	s.occurs, s.count, s.marked = make([][]clauseID, lits), make([]int32, lits), make([]bool, lits)
	kept, end := s.clauses[:0], 0
	for id := range s.all {
		own := s.lits(id)
		kept = append(kept, clause{start: end, size: uint32(len(own)), signature: signatureOf(own)})
		end += copy(s.pool[end:], own)
	}
	s.clauses, s.pool, s.live, s.liveLits, s.units = kept, s.pool[:end], len(kept), end, s.units[:0]

	lists := dense.IndexClauses(s.maxVar(), s.live, func(id int) []formula.Lit { return s.lits(clauseID(id)) })
	for l := range formula.Lit(lits) {
		s.occurs[l], s.count[l] = lists.At(l), int32(len(lists.At(l)))
	}
	for id := range s.all {
		s.noteShort(id)
	}
	s.indexed = true
}

func signatureOf(lits []formula.Lit) (signature uint64) {
	for _, l := range lits {
		signature |= 1 << (l.Var() % 64)
	}
	return signature
}

// Apply runs a pass.
func (s *Store) Apply(pass func(*Store) int, meter *effort.Meter) int {
	if s.indexed && len(s.pool) > 3*s.liveLits+1000 {
		s.index()
	}
	caller := s.meter
	s.meter = meter
	changes := pass(s)
	s.meter = caller
	return changes
}

// Settled reports whether the verdict is known.
func (s *Store) Settled() bool { return s.refuted || s.live == 0 }

// Literals counts those of the live clauses.
func (s *Store) Literals() int { return s.liveLits }

// mayContinue reports whether a pass may go on.
func (s *Store) mayContinue() bool { return !s.refuted && !s.meter.Spent() }

func (s *Store) lits(id clauseID) []formula.Lit {
	c := &s.clauses[id]
	return s.pool[c.start : c.start+int(c.size)]
}

// all yields the live clauses that exist at its start, until one is empty.
func (s *Store) all(yield func(clauseID) bool) {
	for id := range clauseID(len(s.clauses)) {
		if s.refuted || !s.clauses[id].removed && !yield(id) {
			return
		}
	}
}

// allUntilCanceled is like all, but also stops if the run is canceled. It serves loops without a budget.
func (s *Store) allUntilCanceled(yield func(clauseID) bool) {
	for id := range s.all {
		if s.watch.SpentAfter(4*int(s.clauses[id].size)) || !yield(id) {
			return
		}
	}
}

// clausesWith returns the live clauses that contain l.
func (s *Store) clausesWith(l formula.Lit) []clauseID {
	if len(s.occurs[l]) != int(s.count[l]) {
		s.meter.Spend(len(s.occurs[l]))
		s.occurs[l] = slices.DeleteFunc(s.occurs[l], func(id clauseID) bool { return s.clauses[id].removed })
	}
	return s.occurs[l]
}

// take returns the live clauses that contain l, and empties its list. The
// caller must remove each of them, or strengthen it by l.
func (s *Store) take(l formula.Lit) []clauseID {
	ids := s.clausesWith(l)
	s.occurs[l] = nil
	return ids
}

// add stores a clause unless it is a tautology. It may reorder lits.
func (s *Store) add(lits ...formula.Lit) {
	lits, isTautology := formula.Normalize(lits)
	s.meter.Spend(20 + 8*len(lits))
	if isTautology {
		return
	}
	id := clauseID(len(s.clauses))
	s.clauses = append(s.clauses, clause{start: len(s.pool), size: uint32(len(lits)), signature: signatureOf(lits)})
	s.pool = append(s.pool, lits...)
	s.live++
	s.liveLits += len(lits)
	for _, l := range lits {
		s.count[l]++
		s.occurs[l] = append(s.occurs[l], id)
	}
	s.noteChanged(id)
}

func (s *Store) remove(id clauseID) {
	s.clauses[id].removed = true
	s.live--
	s.liveLits -= len(s.lits(id))
	s.meter.Spend(4 + 2*len(s.lits(id)))
	for _, l := range s.lits(id) {
		s.count[l]--
		s.touched[l.Var()] |= afterRemoval
	}
}

// strengthen takes l out of a clause.
func (s *Store) strengthen(id clauseID, l formula.Lit) {
	s.erase(id, func(other formula.Lit) bool { return other == l })
	s.noteChanged(id)
}

// erase takes literals out of a clause, and returns how many.
func (s *Store) erase(id clauseID, goes func(formula.Lit) bool) int {
	lits := s.lits(id)
	kept := lits[:0]
	for _, l := range lits {
		if goes(l) {
			s.unlist(id, l)
		} else {
			kept = append(kept, l)
		}
	}
	s.meter.Spend(len(lits))
	s.clauses[id].size, s.clauses[id].signature = uint32(len(kept)), signatureOf(kept)
	return len(lits) - len(kept)
}

func (s *Store) unlist(id clauseID, l formula.Lit) {
	s.liveLits--
	s.count[l]--
	s.touched[l.Var()] |= afterRemoval
	// The clause is most often a recent one.
	list := s.occurs[l]
	for at, other := range slices.Backward(list) {
		if other == id {
			s.meter.Spend((len(list) - at) / 8)
			list[at] = list[len(list)-1]
			s.occurs[l] = list[:len(list)-1]
			return
		}
	}
}

func (s *Store) noteChanged(id clauseID) {
	if s.options.Reduce {
		s.reduce(id)
	}
	passes := forSubsume | forEliminate
	if len(s.lits(id)) == 2 {
		passes |= forEquivalences
	}
	for _, l := range s.lits(id) {
		s.touched[l.Var()] |= passes
	}
	s.noteShort(id)
}

func (s *Store) noteShort(id clauseID) {
	switch s.clauses[id].size {
	case 0:
		s.refute(nil)
	case 1:
		s.units = append(s.units, id)
	}
}

// refute marks the formula as false. The universal player wins by falsifying the given literals.
func (s *Store) refute(universals []formula.Lit) {
	if !s.refuted {
		s.refuted = true
		for _, l := range universals {
			s.record(l.Not(), nil)
		}
	}
}

// record adds a repair: witness must become true unless clause has another true
// literal that is no deeper.
func (s *Store) record(witness formula.Lit, clause []formula.Lit) {
	depth := s.depthOf(witness)
	if depth != s.outer && !s.options.Strategy {
		return
	}
	s.scratch = append(s.scratch[:0], witness)
	for _, l := range clause {
		if l.Var() != witness.Var() && s.sees(witness, l) {
			s.scratch = append(s.scratch, l)
		}
	}
	s.stage.Scripts[depth.Quantifier()].Add(s.scratch...)
	if depth == s.outer {
		s.stage.Repairs.Add(s.scratch...)
	}
}

func (s *Store) setMarks(lits []formula.Lit, mark bool) {
	for _, l := range lits {
		s.marked[l] = mark
	}
}

// export returns the formula so far, over the variables that occur or are frozen.
func (s *Store) export() *formula.CNF {
	f := &formula.CNF{Header: formula.Header{MaxVar: s.maxVar()}}
	f.Clauses = formula.ClausesOf(make([]formula.Lit, 0, s.liveLits), make([]int, 0, s.live))
	if s.refuted {
		f.Clauses.Add()
	}
	for id := range s.all {
		f.Clauses.Add(s.lits(id)...)
	}
	depths := make([]formula.Depth, len(s.depth))
	for v := range s.vars {
		if !s.refuted || s.frozen[v] {
			depths[v] = s.depth[v]
		}
	}
	f.Prefix = formula.PrefixOf(depths)
	return f
}

// Finish returns the result, and what undoes it.
func (s *Store) Finish() (formula.Formula, record.Stage) {
	if s.live == 0 && slices.Contains(s.frozen, true) {
		// The smallest true formula would not keep the frozen variables.
		s.add(s.newVar(slices.Max(s.depth).Next(formula.Exists)).Pos())
	}
	f := s.export()
	f.Names, s.stage.MaxVar = s.names.Extend(f.MaxVar), f.MaxVar
	return f, s.stage
}
