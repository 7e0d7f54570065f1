package qcdcl

import (
	"cmp"
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// A term from a model is a position of the game, reached with the term's last
// universal variable, and an extension: a way to play all later existential
// variables that wins from there. The extension starts from the model's values,
// and repairs the blocked clauses, last first (Heule, Seidl and Biere). No repair
// comes before the position is known; see mustUnblock.
//
// The proof of terms starts from the positions alone, so its strategy makes sure
// that the game reaches one. The first one reached then takes over.
//
// In the journal, a model has its position as literals, and a bit per variable as
// extra. Its antecedent, if any, is the latest in a list of repairs. Those have
// pairs of a clause and its blocking literal as extra, and the repairs of the
// update before as antecedent. So models share the repairs of their lower levels.

// recordModel adds the model that the chain starts with, for the next step.
func (s *Solver) recordModel() {
	t := &s.tracer
	var repairs []step
	if t.needsRepairs {
		repairs = []step{s.recordRepairs()}
	}
	t.extra = append(t.extra[:0], make([]uint32, len(s.origins)/32+1)...)
	for _, l := range s.trail {
		t.extra[l.Var()/32] |= uint32(^l&1) << (l.Var() % 32)
	}
	last := s.lastUniversal(t.model)
	t.lits = slices.DeleteFunc(append(t.lits[:0], t.model...), func(l literal) bool { return l > last })
	t.journal.add(t.lits, repairs, t.extra)
}

// recordRepairs returns the step that lists the clauses that are blocked now.
func (s *Solver) recordRepairs() step {
	t, updates := &s.tracer, s.tracker.updates
	first := len(updates)
	for first > 0 && updates[first-1].repairs == 0 {
		first--
	}
	var before update
	if first > 0 {
		before = updates[first-1]
	}
	for i := first; i < len(updates); i++ {
		t.extra = t.extra[:0]
		for _, c := range s.tracker.retired[before.retired:updates[i].retired] {
			if s.tracker.isBlocked[c] {
				t.extra = append(t.extra, uint32(c), uint32(s.tracker.retiredBy[c]))
			}
		}
		updates[i].repairs = before.repairs
		if len(t.extra) > 0 || i == 0 {
			t.advance()
			t.journal.add(nil, []step{before.repairs}, t.extra)
			updates[i].repairs = t.latest
		}
		before = updates[i]
	}
	return before.repairs
}

// extension is a model of the journal.
type extension struct {
	entry
	// start is the first variable after the position.
	start variable
	// reached holds if the game has reached this position or one before it.
	reached formula.Lit
}

// addExtensions lets the models' extensions take over from the functions.
func (s *Solver) addExtensions(ctx context.Context, fs logic.Functions, models []entry) error {
	g, extensions := fs.Graph, s.sortExtensions(models)
	reached := logic.False
	for i, e := range extensions {
		position := logic.True
		for _, l := range slices.Sorted(slices.Values(e.lits)) {
			position = g.And(position, s.export(literal(l).Not()))
		}
		reached = g.Or(reached, position)
		extensions[i].reached = reached
	}

	// Each function is a decision list, built from its end. Neighbours in it tend
	// to agree, and then share one entry.
	const none = ^formula.Lit(0)
	values, listed := make([]formula.Lit, len(s.origins)), slices.Repeat([]formula.Lit{none}, len(s.origins))
	for v := variable(1); int(v) < len(values); v++ {
		values[v] = s.external[v].Pos()
	}
	for _, e := range slices.Backward(extensions) {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if g.Len() > engine.MaxStrategyGates {
			return engine.ErrTooLarge
		}
		s.playExtension(g, e, values)
		for v := e.start; int(v) < len(values); v++ {
			if value := values[v]; value != listed[v] && s.playerOf(v.Pos()) == formula.Exists {
				fs.Of[s.external[v]], listed[v] = g.Ite(e.reached, value, fs.Of[s.external[v]]), value
			}
		}
	}
	return nil
}

// sortExtensions puts the positions in the order in which the game can reach them.
func (s *Solver) sortExtensions(models []entry) []extension {
	extensions := make([]extension, len(models))
	for i, model := range models {
		extensions[i] = extension{entry: model, start: 1}
		if len(model.lits) > 0 {
			start, _ := slices.BinarySearch(s.depth, s.depth[literal(slices.Max(model.lits)).Var()]+1)
			extensions[i].start = variable(start)
		}
	}
	slices.SortStableFunc(extensions, func(a, b extension) int { return cmp.Compare(a.start, b.start) })
	return extensions
}

// playExtension sets the values of the existential variables after the position.
func (s *Solver) playExtension(g *logic.Graph, e extension, values []formula.Lit) {
	for v := e.start; int(v) < len(values); v++ {
		if s.playerOf(v.Pos()) == formula.Exists {
			values[v] = logic.Constant(e.extra[v/32]>>(v%32)&1 == 1)
		}
	}
	for earlier := e.antecedents; len(earlier) > 0 && earlier[0] != 0; {
		repairs := s.tracer.journal.at(earlier[0])
		for at := len(repairs.extra) - 2; at >= 0; at -= 2 {
			blocking, isNeeded := literal(repairs.extra[at+1]), logic.True
			for _, l := range s.inputClause(clauseIndex(repairs.extra[at])) {
				if l != blocking && s.depth[l.Var()] <= s.depth[blocking.Var()] {
					isNeeded = g.And(isNeeded, values[l.Var()].NotIf(!l.Negated()))
				}
			}
			v, isNegated := blocking.Var(), blocking.Negated()
			values[v] = g.Or(values[v].NotIf(isNegated), isNeeded).NotIf(isNegated)
		}
		earlier = repairs.antecedents
	}
}
