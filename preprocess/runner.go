package preprocess

import (
	"context"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/preprocess/internal/clauses"
	"github.com/qpipe/qpipe/preprocess/internal/gates"
)

// workspace is the form in which the passes change a formula.
type workspace interface {
	// Literals measures the formula.
	Literals() int
	// Finish returns the result, and what undoes it.
	Finish() (formula.Formula, record.Stage)
}

// runner takes a formula through the passes.
type runner struct {
	// The workspace is the store for a clause set, and the network for a circuit.
	workspace
	ctx     context.Context
	store   *clauses.Store
	network *gates.Network
	// enabled lists the passes that may run. If isDefault is false, they run
	// once each, in that order.
	enabled   []pass
	isDefault bool
	budget    *effort.Meter
	counts    []Count
}

func newRunner(f formula.Formula, options Options) (*runner, error) {
	all := passes()
	named := func(name string) int { return slices.IndexFunc(all, func(p pass) bool { return p.name == name }) }
	for _, name := range slices.Concat(options.Passes, options.Without) {
		if named(name) < 0 {
			return nil, fmt.Errorf("unknown pass %q", name)
		}
	}
	r := &runner{isDefault: len(options.Passes) == 0}
	for _, p := range all {
		isWanted := r.isDefault && p.tier != onRequest && !slices.Contains(options.Without, p.name)
		if p.takes(f) && (p.tier == first || isWanted) {
			r.enabled = append(r.enabled, p)
		}
	}
	for _, name := range options.Passes {
		p := all[named(name)]
		if !p.takes(f) {
			return nil, fmt.Errorf("pass %q is not for this input's format", name)
		}
		r.enabled = append(r.enabled, p)
	}
	return r, nil
}

func (r *runner) load(ctx context.Context, f formula.Formula, options Options) {
	r.ctx = ctx
	allow := func(literals int) *effort.Meter {
		return effort.Allow(ctx, *baseSteps+*stepsPerLiteral*int64(literals))
	}
	cnf, isCNF := f.(*formula.CNF)
	if !isCNF {
		r.network = gates.NewNetwork(f.(*formula.Circuit), options.Freeze, options.Strategy)
		r.workspace, r.budget = r.network, allow(r.network.Literals())
		return
	}
	r.budget = allow(len(cnf.Clauses.Lits()))
	shared := clauses.Options{Freeze: options.Freeze, PartialMove: options.PartialMove, Strategy: options.Strategy, Budget: r.budget, NoGrowth: options.noGrowth, Sets: options.sets}
	shared.Reduce = slices.ContainsFunc(r.enabled, func(p pass) bool { return p.name == "reduce" })
	if r.isDefault {
		shared.Simplify = func() {
			r.runNamed("equivalences", "congruence")
			r.exhaust()
		}
	}
	r.store = clauses.NewStore(cnf, shared)
	r.workspace = r.store
}

// hasChanged reports whether one of the named passes has changed the formula.
func (r *runner) hasChanged(names ...string) bool {
	return slices.ContainsFunc(r.counts, func(c Count) bool { return c.Changes > 0 && slices.Contains(names, c.Pass) })
}

func (r *runner) run() {
	if !r.isDefault {
		for i := range r.enabled {
			r.apply(&r.enabled[i])
		}
		return
	}
	r.runTier(first)
	r.runNamed("reduce", "units", "equivalences")
	r.simplify(*firstRounds)
	if r.runTier(growing) > 0 {
		r.simplify(1)
	}
}

// simplify runs the passes that never enlarge the formula much.
func (r *runner) simplify(rounds int) {
	for range rounds {
		r.runTier(structural)
		r.exhaust()
		before := r.Literals()
		r.runTier(costly)
		r.exhaust()
		if 100*r.Literals() > *worthwhilePercent*before {
			return
		}
	}
}

// exhaust repeats the cheap passes until they change next to nothing.
func (r *runner) exhaust() {
	for range *cheapRounds {
		if *literalsPerChange*r.runTier(cheap) <= r.Literals() {
			return
		}
	}
}

func (r *runner) runTier(t tier) (changes int) {
	for i := range r.enabled {
		if r.enabled[i].tier == t {
			changes += r.apply(&r.enabled[i])
		}
	}
	return changes
}

func (r *runner) runNamed(names ...string) {
	for i := range r.enabled {
		if slices.Contains(names, r.enabled[i].name) {
			r.apply(&r.enabled[i])
		}
	}
}

func (r *runner) apply(p *pass) int {
	// A pass without a budget runs even if that of the run is spent, as it cleans up after the others.
	if p.tier != first && r.store != nil && r.store.Settled() || p.steps != nil && r.isDefault && r.budget.Spent() || r.ctx.Err() != nil {
		return 0
	}
	size, steps := r.Literals(), int64(0)
	if p.steps != nil {
		steps = *p.steps * int64(max(size, *minSize))
	}
	if r.isDefault {
		steps = min(steps, r.budget.Left())
	}
	meter, changes := r.budget.Part(steps), 0
	if r.store != nil {
		changes = r.store.Apply(p.onClauses, meter)
	} else {
		r.network.Meter = meter
		changes = p.onCircuit(r.network)
	}
	meter.Spend(size)
	meter.Report()
	i := slices.IndexFunc(r.counts, func(c Count) bool { return c.Pass == p.name })
	if i < 0 {
		i, r.counts = len(r.counts), append(r.counts, Count{Pass: p.name})
	}
	r.counts[i].Changes += changes
	return changes
}
