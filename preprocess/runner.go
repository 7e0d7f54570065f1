package preprocess

import (
	"context"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// Budgets count steps. A run gets a fixed allowance and some more per literal,
// and a pass treats a small formula as one of minSize literals.
const (
	baseSteps       = 400_000_000
	stepsPerLiteral = 200
	minSize         = 50_000
)

// runner takes a workspace through the passes.
type runner struct {
	ctx       context.Context
	workspace workspace
	// enabled lists the passes that may run. If isDefault is false, they run
	// once each, in that order.
	enabled   []pass
	isDefault bool
	stepsLeft int64
	counts    []Count
}

func newRunner(ctx context.Context, f formula.Formula, options Options) (*runner, error) {
	all := passes()
	named := func(name string) int { return slices.IndexFunc(all, func(p pass) bool { return p.name == name }) }
	for _, name := range slices.Concat(options.Passes, options.Without) {
		if named(name) < 0 {
			return nil, fmt.Errorf("unknown pass %q", name)
		}
	}
	r := &runner{ctx: ctx, isDefault: len(options.Passes) == 0}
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

func (r *runner) enables(name string) bool {
	return slices.ContainsFunc(r.enabled, func(p pass) bool { return p.name == name })
}

func (r *runner) run(w workspace) {
	r.workspace, r.stepsLeft = w, baseSteps+stepsPerLiteral*int64(w.size())
	if !r.isDefault {
		for i := range r.enabled {
			r.apply(&r.enabled[i])
		}
		return
	}
	r.runTier(first)
	r.runNamed("reduce", "units", "equivalences")
	r.simplify(2)
	if r.runTier(growing) > 0 {
		r.simplify(1)
	}
}

// simplify runs the passes that never enlarge the formula much.
func (r *runner) simplify(rounds int) {
	for range rounds {
		r.runTier(structural)
		r.exhaust()
		before := r.workspace.size()
		r.runTier(costly)
		if r.exhaust(); 100*r.workspace.size() > 97*before {
			return
		}
	}
}

// exhaust repeats the cheap passes until they change next to nothing.
func (r *runner) exhaust() {
	const maxRounds, negligible = 30, 5000
	for round := 0; round < maxRounds && r.runTier(cheap)*negligible > r.workspace.size(); {
		round++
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

func (r *runner) spent() bool { return r.stepsLeft <= 0 || r.ctx.Err() != nil }

func (r *runner) apply(p *pass) int {
	// A pass without a budget takes linear time, and tidies up after the others.
	if p.tier != first && r.workspace.settled() || p.steps > 0 && r.isDefault && r.spent() || r.ctx.Err() != nil {
		return 0
	}
	size := r.workspace.size()
	steps := p.steps * int64(max(size, minSize))
	if r.isDefault {
		steps = min(steps, r.stepsLeft)
	}
	meter := effort.Allow(r.ctx, steps)
	changes := r.workspace.apply(p, meter)
	r.stepsLeft -= meter.Steps + int64(size)
	i := slices.IndexFunc(r.counts, func(c Count) bool { return c.Pass == p.name })
	if i < 0 {
		i, r.counts = len(r.counts), append(r.counts, Count{Pass: p.name})
	}
	r.counts[i].Changes += changes
	return changes
}
