package session

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/solve"
)

// search is the one method that keeps what it learns across any change. It follows the
// changes only when it has a turn, so a formula that it never sees costs nothing.
//
// Its engine loads all clauses after each change. So that callers who retire selectors
// by unit clauses do not pay for them for ever, it holds only what units have left open.
type search struct {
	*Incremental
	// It has seen so many items and frames.
	seenItems, seenFrames int
	// fixed has, by variable, the literal that a unit outside all frames makes true.
	fixed []formula.Lit
	loaded
}

// loaded is the solver of a search, which numbers the variables as it meets them.
type loaded struct {
	solver solve.Incremental
	blocks map[formula.Depth]solve.Block
	// own maps the caller's variables to the solver's, and callers those back, from 1.
	own     map[formula.Var]formula.Var
	callers []formula.Var
	// uses counts the clauses of each of the caller's literals, and satisfied those of fixed ones.
	uses               map[formula.Lit]int
	clauses, satisfied int
	// hasRun tells that the engine has run since the last change.
	hasRun bool
}

// popTo follows a Pop that leaves so many frames and items.
func (s *search) popTo(frames, items int) error {
	if s.seenFrames <= frames {
		return nil
	}
	s.clauses = max(s.clauses-(s.seenItems-items), 0)
	s.seenFrames, s.seenItems, s.hasRun = frames, items, s.hasRun && s.seenItems == items
	return s.solver.Pop()
}

func (s *search) setup(query) (int64, bool) {
	unseen := len(s.items) - s.seenItems
	if s.hasRun && unseen == 0 || s.clauses+unseen <= *freeItems {
		return 0, true
	}
	return *stepsPerItem * int64(s.clauses+unseen), true
}

func (s *search) answer(ctx context.Context, task *schedule.Task, q query) (outcome solve.Outcome, err error) {
	for ctx.Err() == nil {
		outcome, err = s.turn(ctx, q)
		task.Charge(outcome.Stats.Steps)
		if err != nil || outcome.Verdict != formula.Unknown {
			break
		}
		task.Yield(0)
	}
	return outcome, err
}

// turn goes on with the query for a moment. The outcome counts the steps of this turn.
func (s *search) turn(ctx context.Context, q query) (outcome solve.Outcome, _ error) {
	if err := s.follow(); err != nil {
		return outcome, err
	}
	var open, settled []formula.Lit
	for _, l := range q.assumptions {
		switch s.fixed[l.Var()] {
		case l.Not():
			return solve.Outcome{Result: solve.Result{Verdict: formula.False}, Needed: []formula.Lit{l}}, nil
		case l:
			settled = append(settled, l)
		default:
			open = append(open, l)
		}
	}
	// With one of the caller's outermost variables, the solver has the same first player.
	if vars := s.outermost.Vars; len(vars) > 0 {
		if _, err := s.toOwn([]formula.Lit{vars[0].Pos()}); err != nil {
			return outcome, err
		}
	}
	assumptions, err := s.toOwn(open)
	if err != nil {
		return outcome, err
	}
	outcome, err = s.solver.SolveWithin(ctx, *engineTurn, assumptions...)
	// Without steps, it has recalled the answer.
	if !s.hasRun && outcome.Stats.Steps > 0 {
		outcome.Stats.Steps += *stepsPerItem * int64(s.clauses)
		s.hasRun = true
	}
	return s.forCaller(outcome, settled), err
}

// forCaller translates an outcome. A win also rests on the assumptions that units have settled.
func (s *search) forCaller(outcome solve.Outcome, settled []formula.Lit) solve.Outcome {
	outcome.Needed = s.toCallers(outcome.Needed)
	if outcome.Verdict == formula.True {
		outcome.Needed = append(outcome.Needed, settled...)
	}
	slices.Sort(outcome.Needed)
	move := s.toCallers(outcome.Assignment)
	outcome.Assignment = nil
	if len(move) == 0 || len(s.outermost.Vars) == 0 {
		return outcome
	}
	// For a moment, fixed also holds the values that the search has chosen.
	move = slices.DeleteFunc(move, func(l formula.Lit) bool { return s.fixed[l.Var()] != 0 })
	for _, l := range move {
		s.fixed[l.Var()] = l
	}
	outcome.Assignment = make([]formula.Lit, len(s.outermost.Vars))
	for i, v := range s.outermost.Vars {
		outcome.Assignment[i] = cmp.Or(s.fixed[v], v.Neg())
	}
	for _, l := range move {
		s.fixed[l.Var()] = 0
	}
	return outcome
}

// follow gives the solver the items and frames that are new.
func (s *search) follow() (err error) {
	s.fixed = append(s.fixed, make([]formula.Lit, len(s.depths)-len(s.fixed))...)
	add := func(clause ...formula.Lit) { err = errors.Join(err, s.add(clause)) }
	for encoder := (logic.Tseitin{Add: add}); s.seenItems < len(s.items); s.seenItems++ {
		if s.seenFrames == 0 && float64(s.satisfied) > *mostSatisfied*float64(s.clauses) {
			err = errors.Join(err, s.reload())
		}
		for ; s.seenFrames < len(s.frames) && s.frames[s.seenFrames] <= s.seenItems; s.seenFrames++ {
			s.solver.Push()
		}
		if item := s.items[s.seenItems]; item.Var == 0 {
			add(item.Inputs...)
		} else {
			encoder.Define(item, logic.Both)
		}
	}
	return err
}

// add leaves out what units have settled.
func (s *search) add(clause []formula.Lit) error {
	var open []formula.Lit
	for _, l := range clause {
		switch s.fixed[l.Var()] {
		case l:
			return nil
		case 0:
			open = append(open, l)
		}
	}
	if len(open) == 1 && s.seenFrames == 0 && s.depths[open[0].Var()].Quantifier() == formula.Exists {
		s.fixed[open[0].Var()], s.satisfied = open[0], s.satisfied+s.uses[open[0]]+1
	}
	own, err := s.toOwn(open)
	for _, l := range open {
		s.uses[l]++
	}
	s.clauses, s.hasRun = s.clauses+1, false
	return errors.Join(err, s.solver.AddClause(own...))
}

// reload starts anew on the clauses that are still open. No frame may be open.
func (s *search) reload() (err error) {
	old := s.loaded
	s.loaded = loaded{}
	for clause := range old.solver.Formula().Clauses.All() {
		err = errors.Join(err, s.add(old.toCallers(clause)))
	}
	s.satisfied = 0
	return err
}

func (s *loaded) toCallers(own []formula.Lit) (lits []formula.Lit) {
	for _, l := range own {
		lits = append(lits, s.callers[l.Var()-1].Pos().NotIf(l.Negated()))
	}
	return lits
}

// toOwn adds the variables that the solver lacks.
func (s *search) toOwn(lits []formula.Lit) (own []formula.Lit, _ error) {
	if s.own == nil {
		s.own, s.uses, s.blocks = map[formula.Var]formula.Var{}, map[formula.Lit]int{}, map[formula.Depth]solve.Block{}
	}
	for _, l := range lits {
		if v := l.Var(); s.own[v] == 0 {
			block, err := s.blockAt(s.depths[v])
			if err != nil {
				return nil, err
			}
			if s.own[v], err = s.solver.AddVar(block); err != nil {
				return nil, err
			}
			s.callers = append(s.callers, v)
		}
		own = append(own, s.own[l.Var()].Pos().NotIf(l.Negated()))
	}
	return own, nil
}

func (s *loaded) blockAt(depth formula.Depth) (block solve.Block, err error) {
	if known := s.blocks[depth]; known != 0 {
		return known, nil
	}
	deeper := slices.DeleteFunc(slices.Collect(maps.Keys(s.blocks)), func(other formula.Depth) bool { return other < depth })
	if len(deeper) == 0 {
		block, err = s.solver.AddBlock(depth.Quantifier())
	} else {
		block, err = s.solver.InsertBlock(depth.Quantifier(), s.blocks[slices.Min(deeper)])
	}
	s.blocks[depth] = block
	return block, err
}
