package session

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve"
)

// base is the prenex formula that the queries are about.
type base struct {
	size int
	// formula may build it on the first call. Any thread may call it.
	formula func() formula.Formula
	// forms agree with the formula under each move, so they need no way back.
	forms []*portfolio.Form
}

// loading estimates what it takes an engine to get going.
func (b *base) loading() int64 { return *leastLoading + portfolio.LoadingSteps(b.size) }

func (b *base) addForm(name string, work func(context.Context, formula.Formula) (formula.Formula, error)) *portfolio.Form {
	f := portfolio.Derive(name, nil, func(ctx context.Context, _ portfolio.Step) (portfolio.Step, error) {
		made, err := work(ctx, b.formula())
		return portfolio.Step{Formula: made}, err
	})
	b.forms = append(b.forms, f)
	return f
}

func (b *base) close() {
	for _, f := range b.forms {
		f.Close()
	}
}

func asGiven(_ context.Context, f formula.Formula) (formula.Formula, error) { return f, nil }

// circuitForAnyMove makes no gate of an outermost variable, by passing them off as universal.
func circuitForAnyMove(ctx context.Context, f formula.Formula) (formula.Formula, error) {
	given, isCNF := f.(*formula.CNF)
	if !isCNF || len(given.Prefix) == 0 {
		return f, nil
	}
	posed := *given
	posed.Prefix = withOutermost(formula.Forall, given.Prefix)
	found, err := circuit.Reconstruct(ctx, &posed)
	if err != nil {
		return nil, err
	}
	c := found.Circuit
	depths := c.Prefix.Depths(c.MaxVar)
	c.Prefix = given.Prefix.Filter(func(v formula.Var) bool { return depths[v] != 0 })
	return c, nil
}

// withOutermost hands the first block to a player.
func withOutermost(q formula.Quantifier, prefix formula.Prefix) formula.Prefix {
	return formula.Prefix{{Quantifier: q, Vars: prefix.Outermost().Vars}}.Concat(prefix[min(1, len(prefix)):])
}

func simplifiedForAnyMove(ctx context.Context, f formula.Formula) (formula.Formula, error) {
	made, err := preprocess.Run(ctx, f, preprocess.Options{Freeze: f.Head().Prefix.Outermost().Vars})
	return made.Formula, err
}

// afresh runs the portfolio on what a query leaves of the formula.
type afresh struct{ *session }

func (m afresh) setup(query) (int64, bool) { return m.base.loading(), true }

func (m afresh) answer(ctx context.Context, own *schedule.Task, q query) (outcome solve.Outcome, _ error) {
	own.Charge(m.base.loading())
	f := m.base.formula()
	result, err := portfolio.Decide(ctx, q.applyTo(f), m.options)
	outcome.Verdict, outcome.Needed = result.Verdict, slices.Sorted(slices.Values(q.assumptions))
	if len(result.Assignment) > 0 {
		outcome.Assignment = q.mend(f.Head().Prefix.Outermost(), result.Assignment)
	}
	return outcome, err
}

// addEngines enters those that the options allow.
func (s *session) addEngines() {
	asCircuit, smaller := s.base.addForm("as a circuit", circuitForAnyMove), s.base.addForm("simplified", simplifiedForAnyMove)
	if s.options.NoPreprocess {
		asCircuit, smaller = s.base.addForm("as given", asGiven), nil
	}
	asked, _ := s.options.Asked()
	clock := earliestClock(s.methods)
	for _, row := range []struct {
		form  *portfolio.Form
		mode  solve.Options
		share float64
	}{
		{asCircuit, portfolio.Abstraction, *abstractionShare}, {asCircuit, portfolio.Expansion, *expansionShare},
		{asCircuit, portfolio.Ordered, *orderedShare}, {smaller, portfolio.Abstraction, *simplifiedShare},
	} {
		if row.form != nil && row.mode.Engine == cmp.Or(asked.Engine, row.mode.Engine) {
			m := &persistent{session: s, form: row.form, mode: row.mode}
			s.methods = append(s.methods, &standing{method: m, least: row.share, bonus: *firstBonus * row.share, clock: clock})
		}
	}
}

// persistent is one engine on one form, for all queries.
type persistent struct {
	*session
	form   *portfolio.Form
	mode   solve.Options
	solver *solve.Solver
	steps  int64
}

func (m *persistent) setup(q query) (steps int64, isAble bool) {
	if m.solver == nil {
		steps = m.base.loading()
	}
	return steps, len(q.clauses) == 0 || m.mode.Engine.Can(solve.Restrictions)
}

func (m *persistent) answer(ctx context.Context, own *schedule.Task, q query) (outcome solve.Outcome, err error) {
	if m.solver == nil {
		if err := m.form.Make(ctx); err != nil {
			return outcome, err
		}
		own.Charge(m.base.loading())
		if m.solver, err = solve.New(ctx, m.form.Formula, m.mode); err != nil {
			return outcome, err
		}
	}
	// Closing ends the engine's goroutine, and keeps what it has learned.
	defer m.solver.Close()
	if err := m.pose(q); err != nil {
		return outcome, err
	}
	for ctx.Err() == nil {
		found := m.solver.Run(ctx, *engineTurn)
		m.options.Progress(portfolio.Report{Route: fmt.Sprintf("%v, %s", m.mode, m.form.Name), Stats: found.Stats})
		own.Charge(found.Stats.Steps - m.steps + int64(len(q.clauses)))
		m.steps = found.Stats.Steps
		if m.solver.Err() != nil || found.Stats.Bytes > min(*engineMemory, m.options.Limits().Bound()/8) {
			m.solver = nil
			return outcome, solve.ErrOutOfMemory
		}
		if found.Verdict != formula.Unknown {
			return m.outcomeOf(found), nil
		}
		own.Yield(0)
	}
	return outcome, nil
}

func (m *persistent) outcomeOf(found solve.Result) (outcome solve.Outcome) {
	outcome.Verdict, outcome.Needed = found.Verdict, m.solver.Needed()
	if outermost := m.base.formula().Head().Prefix.Outermost(); found.Verdict == outermost.Quantifier.Win() {
		outcome.Assignment = outermost.Complete(found.Assignment)
	}
	return outcome
}

func (m *persistent) pose(q query) error {
	if len(q.clauses) == 0 {
		return m.solver.Assume(q.assumptions...)
	}
	clauses := slices.Grow(slices.Clone(q.clauses), len(q.assumptions))
	for i := range q.assumptions {
		clauses = append(clauses, q.assumptions[i:i+1])
	}
	// Written twice, a literal is not taken for an assumption.
	for i, clause := range q.clauses {
		if len(clause) == 1 {
			clauses[i] = []formula.Lit{clause[0], clause[0]}
		}
	}
	return m.solver.Restrict(clauses...)
}
