// Package session asks many queries about one formula: for incremental calls, for the
// enumeration of moves, and for the best move. It also finds functions for a relation.
//
// Several methods take turns on a query. The portfolio starts afresh each time, but has
// all routes, and can simplify with the assumptions. The others are single engines that
// keep what they learn. Those that have won the latest queries get the most turns.
package session

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/solve"
)

// method is a way to answer queries.
type method interface {
	// setup estimates the steps before it can search, and tells whether it takes the query.
	setup(query) (steps int64, isAble bool)
	// answer works as the given task, until it has a verdict or ctx ends.
	answer(context.Context, *schedule.Task, query) (solve.Outcome, error)
}

// standing is a method with its place in the schedule.
type standing struct {
	method
	// Its share of the turns is least, and a bonus for its latest wins.
	least, bonus float64
	// The clock runs on from query to query, so that an engine gets its chance even if
	// the portfolio is quick.
	clock float64
	// task is its work on the open query, if any.
	task  *schedule.Task
	isOut bool
}

type session struct {
	// life ends the work on any query for good.
	life    context.Context
	options portfolio.Options
	base    *base
	// The methods start with the portfolio. The first so many serve any base.
	methods []*standing
	lasting int
	// open is the latest query, if it has no answer yet.
	open *attempt
}

// attempt is the work on one query.
type attempt struct {
	query
	*schedule.Schedule
	decided sync.Once
	winner  *standing
	outcome solve.Outcome
	err     error
}

// newSession starts with the portfolio far ahead of the methods that the caller brings.
// A first query should cost little more than the portfolio alone.
func newSession(life context.Context, options portfolio.Options, own ...method) *session {
	s := &session{life: life, options: options.Serial()}
	s.methods = []*standing{{method: afresh{s}, least: *portfolioShare, bonus: max(*fullBonus-*portfolioShare, 0)}}
	for _, m := range own {
		s.methods = append(s.methods, &standing{method: m, least: *searchShare})
	}
	s.lasting = len(s.methods)
	return s
}

// sessionOn is for a caller who knows that there will be many queries.
func sessionOn(life context.Context, f formula.Formula, options portfolio.Options) *session {
	s := newSession(life, options)
	s.base = &base{size: f.Size(), formula: func() formula.Formula { return f }}
	s.addEngines()
	return s
}

// close forgets the base, and all that was learned of it. The session can then take another.
func (s *session) close() {
	s.leave()
	if s.base != nil {
		s.base.close()
	}
	s.base, s.methods = nil, slices.Delete(s.methods, s.lasting, len(s.methods))
}

// ask gives up after about so many steps, when ctx ends, or when the portfolio is out of
// memory. The same query again goes on from there, so a pause changes no answer.
func (s *session) ask(ctx context.Context, q query, steps int64) (solve.Outcome, error) {
	var spent int64
	if s.open == nil || !s.open.equals(q) {
		s.leave()
		// The portfolio keeps nothing, so it saves up no turns either.
		s.methods[0].clock = max(s.methods[0].clock, earliestClock(s.methods[1:]))
		outcome, err := s.tryInPlace(ctx, q)
		if err != nil || outcome.Verdict != formula.Unknown {
			return outcome, err
		}
		spent = outcome.Stats.Steps
		s.begin(q)
	}
	a := s.open
	spent += a.Run(ctx, max(steps, s.base.loading()+*schedule.TurnSteps))
	if a.winner != nil {
		s.reward(a.winner)
	}
	if a.IsOver() {
		s.leave()
	}
	a.outcome.Stats = solve.Stats{Steps: spent}
	return a.outcome, a.err
}

// insist makes an error of an unknown verdict.
func (s *session) insist(ctx context.Context, q query) (solve.Outcome, error) {
	outcome, err := s.ask(ctx, q, effort.Unlimited)
	if err == nil && outcome.Verdict == formula.Unknown {
		err = portfolio.ErrUndecided
	}
	return outcome, err
}

// tryInPlace gives the incremental search its first turn without a schedule, if that turn
// is the first anyway. Most queries need no more, and take less time than starting a task.
func (s *session) tryInPlace(ctx context.Context, q query) (outcome solve.Outcome, err error) {
	var first *standing
	var firstDue float64
	for _, m := range s.methods {
		if due, isAble := m.due(q); isAble && (first == nil || due < firstDue) {
			first, firstDue = m, due
		}
	}
	if first == nil {
		return outcome, nil
	}
	if own, isSearch := first.method.(*search); isSearch && ctx.Err() == nil {
		outcome, err = own.turn(context.WithoutCancel(ctx), q)
		outcome.Stats = solve.Stats{Steps: outcome.Stats.Steps}
		first.clock += float64(outcome.Stats.Steps) / first.share()
		if outcome.Verdict != formula.Unknown {
			s.reward(first)
		}
	}
	return outcome, err
}

func (m *standing) share() float64 { return m.least + m.bonus }

// due returns the time at which a method can afford its setup, which it then pays as it goes.
func (m *standing) due(q query) (clock float64, isAble bool) {
	setup, isAble := m.setup(q)
	return m.clock + float64(setup)/m.share(), isAble && !m.isOut
}

func (s *session) begin(q query) {
	a := &attempt{query: q, Schedule: schedule.New(s.life, s.options.Limits())}
	s.open = a
	for _, m := range s.methods {
		if due, isAble := m.due(q); isAble {
			setup, _ := m.setup(q)
			m.task = a.Add(m.share(), due, func(ctx context.Context, own *schedule.Task) {
				own.Delay(-setup)
				a.try(ctx, own, m)
			})
		}
	}
}

func (a *attempt) try(ctx context.Context, own *schedule.Task, m *standing) {
	outcome, err := m.answer(ctx, own, a.query)
	switch {
	case errors.Is(err, solve.ErrOutOfMemory), errors.Is(context.Cause(ctx), schedule.ErrDropped):
		m.isOut = true
	case ctx.Err() != nil:
	case errors.Is(err, portfolio.ErrUndecided):
		a.Stop()
	default:
		a.decided.Do(func() { a.winner, a.outcome, a.err = m, outcome, err })
		a.Stop()
	}
}

// leave ends the work on the open query.
func (s *session) leave() {
	if s.open == nil {
		return
	}
	s.open.Close()
	for _, m := range s.methods {
		if m.task == nil {
			continue
		}
		if clock, _, hasBegun := m.task.Standing(); hasBegun {
			m.clock = clock
		}
		m.task = nil
	}
	s.open = nil
}

// earliestClock is 0 if all methods are out.
func earliestClock(methods []*standing) (earliest float64) {
	isFirst := true
	for _, m := range methods {
		if !m.isOut && (isFirst || m.clock < earliest) {
			earliest, isFirst = m.clock, false
		}
	}
	return earliest
}

// reward moves a part of the bonuses to the winner.
func (s *session) reward(winner *standing) {
	for _, m := range s.methods {
		m.bonus *= 1 - *fading
	}
	winner.bonus += *fullBonus * *fading
}
