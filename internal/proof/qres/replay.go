package qres

import (
	"context"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// replay derives each step anew from its premises. Later steps read what it has
// derived, never what the proof states.
type replay struct {
	Refutation
	Rules
	proof   *Proof
	root    Step
	lastUse []Step
	graph   *logic.Graph

	resolvent
	results stepTable[clause]
	lists   decisionLists
	// lemmas or hints is set in a further run, which proves the functions right.
	lemmas *lemmaWriter
	hints  *hinter

	isStated       []bool // by literal
	stated, spare  []formula.Lit
	premises       []Step
	reduced        []phased
	merges         []merge
	signals        []formula.Lit
	workSinceCheck int
}

// merge is a secondary variable that clashes in a resolution, with its phases in
// the clause so far and in the premise.
type merge struct {
	v           formula.Var
	left, right formula.Lit
}

func newReplay(p *Proof, root Step, rules Rules) *replay {
	r := &replay{
		Rules: rules, proof: p, root: root, lastUse: p.lastUses(root),
		resolvent: newResolvent(rules.Prefix, rules.MaxVar), isStated: make([]bool, 2*int(rules.MaxVar)+2),
	}
	r.replay, r.Functions = r, logic.NewFunctions(rules.Winner, rules.MaxVar)
	r.graph = r.Functions.Graph
	r.lists = newDecisionLists(r.depths, len(r.atDepth))
	return r
}

func (r *replay) run(ctx context.Context) error {
	r.results, r.Needed = newStepTable[clause](r.root), 0
	defer func() { r.results = stepTable[clause]{} }()
	for step := Step(1); step <= r.root; step++ {
		if r.lastUse[step] == 0 {
			continue
		}
		r.Needed++
		if err := r.derive(step); err != nil {
			return &Flaw{step, err}
		}
		if err := r.spend(ctx, len(r.premises)+len(r.stated)); err != nil {
			return err
		}
	}
	if root := r.results.of(r.root); len(root.lits) > 0 {
		return &Flaw{r.root, fmt.Errorf("the proof ends here, but %s is left", r.name(root.lits[0]))}
	}
	return nil
}

// spend looks at ctx now and then.
func (r *replay) spend(ctx context.Context, work int) error {
	r.workSinceCheck += 1 + work
	if r.workSinceCheck < 1<<12 {
		return nil
	}
	r.workSinceCheck = 0
	return ctx.Err()
}

func (r *replay) name(l formula.Lit) string {
	l = l.NotIf(r.Negate)
	if r.Name != nil {
		return r.Name(l)
	}
	return l.String()
}

func (r *replay) varName(v formula.Var) string { return r.name(v.Pos().NotIf(r.Negate)) }

func (r *replay) isSecondary(v formula.Var) bool { return r.depths[v].Quantifier() == r.Winner }

func (r *replay) derive(step Step) error {
	r.stated = r.proof.lits(r.stated[:0], step, r.Negate)
	r.premises = r.proof.premises(r.premises[:0], step)
	for _, l := range r.stated {
		if l.Var() > r.MaxVar || r.depths[l.Var()] == 0 {
			return fmt.Errorf("%s is not in the prefix", r.name(l))
		}
	}
	derive := r.deriveChain
	if len(r.premises) == 0 {
		derive = r.deriveInput
	}
	if err := derive(); err != nil {
		return err
	}
	r.lemmas.endStep()
	r.hints.endStep(step)
	r.moveTo(r.results.claim(step))
	for _, premise := range r.premises {
		if r.lastUse[premise] == step && r.results.holds(premise) {
			r.lemmas.forget(r.results.of(premise))
			r.hints.forget(premise)
			r.results.release(premise)
		}
	}
	return nil
}

// inputOf returns the clause that a step without premises stands for.
func (r *replay) inputOf(stated []formula.Lit) ([]formula.Lit, error) {
	if r.Input == nil {
		return stated, nil
	}
	return r.Input(stated)
}

func (r *replay) deriveInput() error {
	for _, l := range r.stated {
		r.isStated[l] = true
	}
	clash := slices.IndexFunc(r.stated, func(l formula.Lit) bool { return r.isStated[l.Not()] })
	for _, l := range r.stated {
		r.isStated[l] = false
	}
	if clash >= 0 {
		return fmt.Errorf("it has no premises, and both polarities of %s", r.varName(r.stated[clash].Var()))
	}
	lits, err := r.inputOf(r.stated)
	if err != nil {
		return err
	}
	r.add(&clause{lits: lits}, 0)
	r.lemmas.input()
	r.hints.input(lits)
	r.reduce()
	return nil
}

func (r *replay) deriveChain() error {
	r.add(r.results.of(r.premises[0]), 0)
	r.hints.start(r.premises[0])
	for i, premise := range r.premises[1:] {
		if err := r.resolve(premise); err != nil {
			return fmt.Errorf("premise %d of %d: %w", i+2, len(r.premises), err)
		}
		r.reduce()
	}
	return r.compare()
}

// add adds the literals of c except one, and lists the clashes in merges.
func (r *replay) add(c *clause, except formula.Lit) {
	r.merges = r.merges[:0]
	for _, l := range c.lits {
		switch {
		case l == except:
		case r.has[l.Not()]:
			r.merges = append(r.merges, merge{l.Var(), r.phases[l.Var()], phaseOf(l)})
		case !r.has[l]:
			r.insert(l)
		}
	}
	for _, m := range c.merged {
		if r.holds(m.v) {
			r.merges = append(r.merges, merge{m.v, r.phases[m.v], m.phase})
		} else {
			r.insert(m.v.Pos())
			r.setMerged(m)
		}
	}
}

func (r *replay) resolve(step Step) error {
	premise := r.results.of(step)
	at := slices.IndexFunc(premise.lits, func(l formula.Lit) bool { return r.has[l.Not()] && !r.isSecondary(l.Var()) })
	if at < 0 {
		return fmt.Errorf("there is no %s variable to resolve on", [...]string{formula.Exists: "universal", formula.Forall: "existential"}[r.Winner])
	}
	pivot := premise.lits[at].Not()
	r.remove(pivot.Var())
	r.add(premise, pivot.Not())
	for _, m := range r.merges {
		switch {
		case !r.isSecondary(m.v):
			return fmt.Errorf("both %s and %s clash", r.varName(pivot.Var()), r.varName(m.v))
		case r.blocks(pivot.Var(), m.v):
			return fmt.Errorf("it merges %s under the pivot %s, %w", r.varName(m.v), r.varName(pivot.Var()), ErrDependent)
		}
		// Where the pivot is true, the resolvent so far is satisfied, so the premise's phase counts.
		r.setMerged(phased{m.v, r.graph.Ite(pivot, m.right, m.left)})
	}
	if len(r.merges) > 0 {
		r.Merges = true
		r.lemmas.merge(pivot)
	}
	r.hints.resolve(step, pivot)
	return nil
}

// blocks reports whether a primary variable keeps a secondary one from being
// merged or reduced.
func (r *replay) blocks(primary, secondary formula.Var) bool {
	if r.depths[primary] < r.depths[secondary] {
		return false
	}
	if r.Depends == nil || r.Depends(secondary, primary) {
		return true
	}
	r.UsesScheme = true
	return false
}

// reduce removes the secondary variables that are deeper than all primary ones.
func (r *replay) reduce() {
	r.reduced = r.reduced[:0]
	for ; r.deepest > 0 && (r.deepest.Quantifier() == r.Winner || len(r.atDepth[r.deepest]) == 0); r.dropDeepest() {
		for _, v := range r.atDepth[r.deepest] {
			r.reduced = append(r.reduced, r.phased(v))
		}
	}
	switch {
	case len(r.reduced) == 0 || r.UsesScheme:
	case r.hints != nil:
		r.hints.reduction()
	case r.lemmas != nil:
		r.lemmas.reduction()
	default:
		r.lists.add(r.graph.Or(r.shadow()...), r.reduced)
	}
}

// shadow returns the shadow clause: the resolvent with each merged variable replaced by
// its effective literal. The fixed order lets similar clauses share gates.
func (r *replay) shadow() []formula.Lit {
	r.signals = r.signals[:0]
	for _, vars := range r.groups() {
		start := len(r.signals)
		for _, v := range vars {
			if r.isMerged(v) {
				r.signals = append(r.signals, r.phased(v).effective(r.graph))
			} else {
				r.signals = append(r.signals, r.literal(v))
			}
		}
		slices.Sort(r.signals[start:])
	}
	return r.signals
}

// compare checks the resolvent against the literals that the step states.
func (r *replay) compare() error {
	for _, l := range r.stated {
		r.isStated[l] = true
	}
	err := r.dropUnstated()
	extra := 0
	for _, l := range r.stated {
		r.isStated[l] = r.isStated[l] && !r.has[l]
		if r.isStated[l] {
			extra++
		}
	}
	if err != nil || extra == 0 {
		return err
	}
	for _, premise := range r.premises {
		r.spare = r.proof.lits(r.spare[:0], premise, r.Negate)
		for _, l := range r.spare {
			r.isStated[l] = r.isStated[l] && !r.isSecondary(l.Var())
		}
	}
	if at := slices.IndexFunc(r.stated, func(l formula.Lit) bool { return r.isStated[l] }); at >= 0 {
		return fmt.Errorf("it has %s, which its premises do not yield", r.name(r.stated[at]))
	}
	return nil
}

// dropUnstated removes by the scheme what the step leaves out.
func (r *replay) dropUnstated() error {
	r.spare = r.spare[:0]
	for _, vars := range r.groups() {
		for _, v := range vars {
			if l := r.literal(v); !r.isStated[l] {
				r.spare = append(r.spare, l)
			} else if r.has[l.Not()] && !r.isStated[l.Not()] {
				r.spare = append(r.spare, l.Not())
			}
		}
	}
	for _, l := range r.spare {
		if !r.isSecondary(l.Var()) {
			return fmt.Errorf("it lacks %s, which its premises yield", r.name(l))
		}
		for depth := r.depths[l.Var()] + 1; depth <= r.deepest; depth += 2 {
			for _, inner := range r.atDepth[depth] {
				if r.blocks(inner, l.Var()) {
					return fmt.Errorf("it drops %s but keeps %s, %w", r.name(l), r.name(r.literal(inner)), ErrDependent)
				}
			}
		}
		r.remove(l.Var())
	}
	return nil
}
