package qcdcl

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/engine"
)

// The tracker follows which input clauses are still active under the trail:
// neither satisfied nor blocked. It serves dynamic QBCE (Lonsing, Bacchus,
// Biere, Egly and Seidl) and the detection of pure literals. Once no clause is
// active, the search learns a term without assigning the remaining variables.
//
// Both techniques wait for the same event. A claim is that a literal blocks a
// clause, or that a literal is pure. Each claim watches a witness against it,
// an active clause, and is looked at only when that becomes inactive.
//
// Blocked clauses go on propagating, so learned clauses owe nothing to the
// tracker. Learned terms do; see mustUnblock.
type tracker struct {
	enabled bool
	occurs  dense.Table[literal, clauseIndex]
	// retiredBy is 0 for an active clause, and else its true or blocking literal.
	retiredBy []literal
	isBlocked []bool
	blocks    []int32 // by literal: the clauses that it blocks
	// floor is the first literal that may block.
	floor literal

	claims  []claim
	watched []claimIndex // by clause: the first claim that it is the witness of
	marked  []bool

	// retired lists the inactive clauses, and pure the pure literals, in the
	// order found. Each update appends to both, and is undone as a whole.
	retired  []clauseIndex
	pure     []literal
	nextPure int
	updates  []update
	notPure  []bool // by variable: its purity once got in the way of analysis
}

type (
	// clauseIndex counts from 1. Clause 0 is the witness of claims that have
	// not looked for one yet, and retires in the first update.
	clauseIndex uint32
	claimIndex  uint32
)

// claim is that lit blocks clause, or with clause 0, that lit is pure.
type claim struct {
	clause clauseIndex
	lit    literal
	next   claimIndex
}

// update holds the lengths that the lists had after one update.
type update struct {
	trail, retired, pure, nextPure int
	// repairs is the journal's entry for the clauses blocked so far, or 0.
	repairs step
}

func (s *Solver) inputClause(c clauseIndex) []literal { return s.arena.lits(s.models.clauses[c-1]) }

func (s *Solver) startTracker() {
	clauses, lits := clauseIndex(len(s.models.clauses)), len(s.status)
	t := &s.tracker
	*t = tracker{
		enabled: true, retiredBy: make([]literal, clauses+1),
		isBlocked: make([]bool, clauses+1), blocks: make([]int32, lits), claims: make([]claim, 1),
		watched: make([]claimIndex, clauses+1), marked: make([]bool, lits), notPure: make([]bool, lits/2),
		floor: s.firstInner,
	}
	t.occurs = dense.Tabulate(lits, func(table *dense.Table[literal, clauseIndex]) {
		for c := clauseIndex(1); c <= clauses; c++ {
			for _, l := range s.inputClause(c) {
				table.Add(l, c)
			}
		}
	})
	for l := literal(2); int(l) < lits; l++ {
		if s.config.PureLiterals {
			t.addClaim(0, l)
		}
		if s.config.Blocking == engine.NoBlocking || l < t.floor || s.playerOf(l) == formula.Forall || len(t.occurs.At(l.Not())) > *maxWitnesses {
			continue
		}
		for _, c := range t.occurs.At(l) {
			if len(s.inputClause(c)) <= *maxBlockedSize {
				t.addClaim(c, l)
			}
		}
	}
}

func (t *tracker) addClaim(c clauseIndex, l literal) {
	t.claims = append(t.claims, claim{c, l, t.watched[0]})
	t.watched[0] = claimIndex(len(t.claims) - 1)
}

// track brings the tracker up to the trail, and reports whether all clauses
// are inactive.
func (s *Solver) track() bool {
	t := &s.tracker
	if !t.enabled || s.level() > 0 && !s.config.PureLiterals && s.config.Blocking != engine.DynamicBlocking {
		return false
	}
	var last update
	if len(t.updates) == 0 {
		t.retire(0, 1)
	} else {
		last = t.updates[len(t.updates)-1]
	}
	for _, l := range s.trail[last.trail:] {
		s.spend(2 * len(t.occurs.At(l)))
		for _, c := range t.occurs.At(l) {
			if t.retiredBy[c] == 0 {
				t.retire(c, l)
			}
		}
	}
	for i := last.retired; i < len(t.retired); i++ {
		s.reviewClaims(t.retired[i])
	}
	if len(t.updates) == 0 || len(s.trail) > last.trail {
		t.updates = append(t.updates, update{len(s.trail), len(t.retired), len(t.pure), t.nextPure, 0})
	}
	return len(t.retired) == len(t.retiredBy)
}

func (t *tracker) retire(c clauseIndex, by literal) {
	t.retiredBy[c] = by
	t.retired = append(t.retired, c)
}

// reviewClaims finds the claims of a retired witness a new one. A claim that
// is moot or comes true stays: backtracking brings its witness back in time.
func (s *Solver) reviewClaims(witness clauseIndex) {
	t := &s.tracker
	mayBlock := s.config.Blocking == engine.DynamicBlocking || s.level() == 0
	for link := &t.watched[witness]; *link != 0; {
		i := *link
		c := &t.claims[i]
		s.spend(6)
		isMoot := s.status[c.lit]&assigned != 0 || c.clause != 0 && (t.retiredBy[c.clause] != 0 || c.lit < t.floor || !mayBlock)
		if isMoot {
			link = &c.next
			continue
		}
		if next := s.findWitness(c); next != 0 {
			*link, c.next, t.watched[next] = c.next, t.watched[next], i
			continue
		}
		if c.clause == 0 {
			t.pure = append(t.pure, c.lit)
		} else {
			t.retire(c.clause, c.lit)
			t.isBlocked[c.clause] = true
			t.blocks[c.lit]++
		}
		link = &c.next
	}
}

func (s *Solver) findWitness(c *claim) (witness clauseIndex) {
	t := &s.tracker
	var own []literal
	for _, other := range t.occurs.At(c.lit.Not()) {
		if t.retiredBy[other] != 0 {
			continue
		}
		if c.clause == 0 || len(s.inputClause(other)) > *maxBlockedSize {
			witness = other
			break
		}
		if own == nil {
			own = s.inputClause(c.clause)
			for _, l := range own {
				t.marked[l.Not()] = l != c.lit && s.depth[l.Var()] <= s.depth[c.lit.Var()]
			}
		}
		if !t.anyMarked(s.inputClause(other)) {
			witness = other
			break
		}
	}
	for _, l := range own {
		t.marked[l.Not()] = false
	}
	return witness
}

func (t *tracker) anyMarked(lits []literal) bool {
	for _, l := range lits {
		if t.marked[l] {
			return true
		}
	}
	return false
}

// undo takes back the updates that saw more of the trail than keep.
func (t *tracker) undo(keep int) {
	for len(t.updates) > 0 && t.updates[len(t.updates)-1].trail > keep {
		t.updates = t.updates[:len(t.updates)-1]
	}
	var last update
	if len(t.updates) > 0 {
		last = t.updates[len(t.updates)-1]
	}
	for _, c := range slices.Backward(t.retired[last.retired:]) {
		if t.isBlocked[c] {
			t.blocks[t.retiredBy[c]]--
		}
		t.retiredBy[c], t.isBlocked[c] = 0, false
	}
	t.retired, t.pure, t.nextPure = t.retired[:last.retired], t.pure[:last.pure], last.nextPure
}

// mustUnblock reports whether a term from the tracker may be unsound. Setting
// blocking literals repairs the blocked clauses, and that is only possible
// after the term's last universal variable: otherwise two terms could demand
// opposite repairs. If so, mustUnblock bars such literals from blocking.
func (s *Solver) mustUnblock(term []literal) bool {
	t, deepest := &s.tracker, s.lastUniversal(term)
	if !t.enabled || deepest < t.floor || slices.Max(t.blocks[t.floor:deepest+1]) == 0 {
		return false
	}
	t.floor = deepest.Var().Neg() + 1
	t.undo(-1)
	s.backtrack(0)
	return true
}

// nextPure returns a pure literal in the phase that its player wants, or 0.
func (s *Solver) nextPure() literal {
	t := &s.tracker
	for t.nextPure < len(t.pure) {
		l := t.pure[t.nextPure]
		t.nextPure++
		if s.status[l]&assigned == 0 && !t.notPure[l.Var()] && s.findWitness(&claim{lit: l.Not()}) != 0 {
			return l.NotIf(s.playerOf(l) == formula.Forall)
		}
	}
	return 0
}
