package positions

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

// search plays the variables that elimination has left, in the order of the prefix.
// A position is what the moves so far leave of the conjuncts.
type search struct {
	routine  *engine.Routine
	meter    *effort.Meter
	matrix   *diagrams.Matrix
	m        *diagrams.Manager
	exchange *exchange
	depths   []formula.Depth
	// collectAt is the number of nodes at which garbage is collected.
	collectAt int

	order  []formula.Var
	occurs dense.Table[formula.Var, slot]
	// current holds the position. open counts the conjuncts that are not yet true.
	current []diagrams.Ref
	open    int
	key     key
	trail   []change
	// forced lists the literals that the latest move has made true, itself first.
	// If a conjunct needs one of the opponent's, then that is the last.
	forced []formula.Lit

	hashes  hashes
	table   *table
	history history
	// positions counts those that were searched, and hits those that the table knew.
	positions, hits int64
	// decided is the share of the tree before the path, and weight that of the position.
	decided, weight float64

	// turns lists those on the path, while the search is in a team. Another
	// search may have found the outcome of one of them.
	isInTeam   bool
	turns      []turn
	solvedTurn int
	solvedAs   outcome
}

// outcome is what the search of a position has come to. Only in a team, or with a spent
// meter, can that be less than a winner.
type outcome uint8

const (
	proverLoses outcome = iota
	proverWins
	// deferred tells that the player has no winning move, unless it is one that was put off.
	deferred
	// abandoned tells that the meter is spent, or that another worker has solved a turn on the path.
	abandoned
)

func outcomeOf(proverHasWon bool) outcome {
	if proverHasWon {
		return proverWins
	}
	return proverLoses
}

// slot is the place of a conjunct in a position.
type slot uint32

type change struct {
	slot slot
	old  diagrams.Ref
}

// mark is a position to return to.
type mark struct {
	trail, open int
	key         key
}

func newSearch(routine *engine.Routine, matrix *diagrams.Matrix, x *exchange, isShared bool) *search {
	s := &search{
		routine: routine, meter: routine.Meter, matrix: matrix, m: matrix.Manager, exchange: x, depths: matrix.Depths(),
		hashes: hashes{m: matrix.Manager}, collectAt: *firstCollection, weight: 1, solvedTurn: noTurn,
	}
	conjuncts, supports := matrix.TakeConjuncts()
	s.occurs = dense.Tabulate(len(s.depths), func(table *dense.Table[formula.Var, slot]) {
		for i, support := range supports {
			for _, v := range support {
				table.Add(v, slot(i))
			}
		}
	})
	s.current, s.open = conjuncts, len(conjuncts)
	s.m.Compact(s.current)
	for _, f := range s.current {
		s.key.add(s.hashes.of(f))
	}
	for v := range formula.Var(len(s.depths)) {
		if len(s.occurs.At(v)) > 0 {
			s.order = append(s.order, v)
		}
	}
	slices.SortFunc(s.order, func(a, b formula.Var) int {
		return cmp.Or(cmp.Compare(s.depths[a], s.depths[b]), cmp.Compare(s.m.Level(a), s.m.Level(b)))
	})
	x.start.Do(func() { x.allocate(len(s.order), isShared) })
	s.table, s.history = x.table, x.history
	return s
}

// solveRoot reports whether the prover wins.
func (s *search) solveRoot(isInTeam bool) bool {
	s.isInTeam = isInTeam
	defer func() { s.isInTeam = false }()
	return !s.matrix.IsRefuted && s.solve(0, 0) == proverWins
}

// solve decides the position, in which the variables before order[at] are played. The
// path sums up the moves within that variable's block.
func (s *search) solve(at int, path uint32) outcome {
	if tune.Invariants {
		s.checkPosition()
	}
	if s.open == 0 {
		return proverWins
	}
	if s.meter.Spent() {
		return abandoned
	}
	s.meter.Spend(30)
	if proverHasWon, isKnown := s.table.find(s.key); isKnown {
		s.hits++
		return outcomeOf(proverHasWon)
	}
	if s.m.Live() > s.collectAt {
		s.collect()
	}
	s.positions++
	if s.positions%(*positionsPerPoll) == 0 {
		s.poll()
	}
	if s.solvedTurn != noTurn {
		return abandoned
	}
	first := s.next(at)
	switch v := s.order[first]; {
	case at > 0 && s.depths[s.order[at-1]] == s.depths[v]:
		return s.branch(first, path)
	case s.isInTeam:
		return s.takeTurn(first)
	}
	return s.branch(first, 0)
}

// branch tries the values of order[at].
func (s *search) branch(at int, path uint32) outcome {
	before, v, decided, weight := s.positions, s.order[at], s.decided, s.weight
	s.weight /= 2
	l, wanted := s.history.advice(v, path), outcomeOf(s.matrix.IsProvers(v))
	if s.isInTeam {
		l = s.follow(l)
		defer s.choice().Store(0)
	}
	result := s.try(l, at, path)
	if first := result; first != wanted && first != abandoned {
		l = l.Not()
		if first != deferred {
			s.decided += s.weight
		}
		if s.isInTeam {
			s.announce(l)
		}
		result = s.try(l, at, path)
		if first == deferred && result != wanted && result != abandoned {
			result = deferred
		}
	}
	s.decided, s.weight = decided, weight
	if result == wanted {
		s.history.reward(l, path)
	}
	if result <= proverWins && s.positions > before {
		s.table.store(s.key, result == proverWins)
	}
	return result
}

// next skips the variables that the position does not test.
func (s *search) next(at int) int {
	s.m.Allow(math.MaxInt)
	for ; at < len(s.order)-1; at++ {
		v := s.order[at]
		for _, slot := range s.occurs.At(v) {
			s.meter.Spend(1)
			if f := s.current[slot]; s.m.Cofactor(f, v.Neg()) != f {
				return at
			}
		}
	}
	return at
}

func (s *search) try(l formula.Lit, at int, path uint32) (result outcome) {
	before, met := s.mark(), s.positions+s.hits
	if s.play(l) {
		result = s.solve(at+1, extend(path, l))
	}
	s.undo(before)
	// An illegal move says nothing of who wins.
	if s.isInTeam && s.positions+s.hits > met && result == outcomeOf(!s.matrix.IsProvers(l.Var())) {
		s.noteRefutation()
	}
	return result
}

// play makes l true, and then each literal that a conjunct needs at its top. It
// reports whether the prover is still in the game.
func (s *search) play(move formula.Lit) bool {
	s.m.Allow(math.MaxInt)
	s.forced = append(s.forced[:0], move)
	for next := 0; next < len(s.forced); next++ {
		l := s.forced[next]
		slots := s.occurs.At(l.Var())
		s.meter.Spend(10 + 3*len(slots))
		for _, slot := range slots {
			old := s.current[slot]
			f := s.m.Cofactor(old, l)
			if f == old {
				continue
			}
			if f == diagrams.False {
				s.forced = s.forced[:next+1]
				return false
			}
			s.current[slot], s.trail = f, append(s.trail, change{slot, old})
			s.key.subtract(s.hashes.of(old))
			s.key.add(s.hashes.of(f))
			if f == diagrams.True {
				s.open--
			} else if low, high := s.m.Branches(f); low == diagrams.False || high == diagrams.False {
				needed := s.m.Top(f).Pos().NotIf(high == diagrams.False)
				if !s.matrix.IsProvers(needed.Var()) {
					s.forced = append(s.forced[:next+1], needed.Not())
					return false
				}
				s.forced = append(s.forced, needed)
			}
		}
	}
	return true
}

func (s *search) mark() mark { return mark{len(s.trail), s.open, s.key} }

func (s *search) undo(to mark) {
	for _, c := range slices.Backward(s.trail[to.trail:]) {
		s.current[c.slot] = c.old
	}
	s.trail, s.open, s.key = s.trail[:to.trail], to.open, to.key
}

// collect frees the diagrams of all positions but those on the path.
func (s *search) collect() {
	roots := slices.Clone(s.current)
	for _, c := range s.trail {
		roots = append(roots, c.old)
	}
	s.m.Collect(roots)
	clear(s.hashes.by)
	s.collectAt = max(s.collectAt, 2*s.m.Live())
}

// history remembers which value of a variable has won of late, after the same moves
// within its block. Bit by bit, that leads to the killer move of a game.
type history []atomic.Int32

func extend(path uint32, l formula.Lit) uint32 { return (path ^ path>>15 + uint32(l)) * 0x9e3779b1 }

func (h history) score(v formula.Var, path uint32) *atomic.Int32 {
	return &h[extend(path, v.Pos())>>bits.LeadingZeros32(uint32(len(h)-1))]
}

func (h history) advice(v formula.Var, path uint32) formula.Lit {
	return v.Pos().NotIf(h.score(v, path).Load() <= 0)
}

func (h history) reward(l formula.Lit, path uint32) {
	score := h.score(l.Var(), path)
	if old := score.Load(); l.Negated() && old > 1-*inertia {
		score.Store(old - 1)
	} else if !l.Negated() && old < *inertia {
		score.Store(old + 1)
	}
}
