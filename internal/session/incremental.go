package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/solve"
)

// Incremental is the state behind pipeline.Incremental, which explains the methods.
type Incremental struct {
	names formula.Names
	// depths is indexed by variable. order lists those that are no gates.
	depths []formula.Depth
	order  []formula.Var
	// outermost is nil after a change of the prefix. Its last variable has the depth deepestFirst.
	outermost    *formula.Block
	deepestFirst formula.Depth
	// spare holds the gates of popped frames, for reuse.
	spare []formula.Var
	// items are the gates and the clauses, which have no variable. frames counts
	// those before each open Push.
	items  []formula.Gate
	frames []int

	search  search
	session *session
	// The session's base has the first so many items. The others are clauses on the first
	// move, and go into each query.
	baseItems  int
	hasEngines bool
}

// The depths that stand for no block.
const (
	unusedDepth formula.Depth = 0
	gateDepth                 = ^formula.Depth(0)
)

// maxIncrementalVar is the limit of [solve.Incremental].
const maxIncrementalVar = formula.MaxVar / 2

// Load fills an empty Incremental with a copy of f's prenex form.
func (s *Incremental) Load(ctx context.Context, f formula.Formula) error {
	if err := f.Validate(); err != nil {
		return err
	}
	f, err := circuit.EnsurePrenex(ctx, f, circuit.PrenexOptions{})
	if err != nil {
		return err
	}
	head := f.Head()
	s.names, s.depths, s.items = head.Names, head.Prefix.Depths(head.MaxVar), make([]formula.Gate, 0, f.Size()+1)
	for _, block := range head.Prefix {
		s.order = append(s.order, block.Vars...)
	}
	switch f := f.(type) {
	case *formula.CNF:
		for clause := range copyOf(f).Clauses.All() {
			s.items = append(s.items, formula.Gate{Inputs: clause})
		}
	case *formula.Circuit:
		for _, gate := range f.Gates {
			gate.Inputs, s.depths[gate.Var] = slices.Clone(gate.Inputs), gateDepth
			s.items = append(s.items, gate)
		}
		s.items = append(s.items, formula.Gate{Inputs: []formula.Lit{f.Output}})
	}
	return nil
}

// Depth implements that of pipeline.Incremental.
func (s *Incremental) Depth(v formula.Var) formula.Depth {
	if int(v) >= len(s.depths) || s.depths[v] == gateDepth {
		return 0
	}
	return s.depths[v]
}

func (s *Incremental) newVar(depth formula.Depth) (formula.Var, error) {
	if len(s.depths) == 0 {
		s.depths = []formula.Depth{unusedDepth}
	}
	if len(s.depths) > int(maxIncrementalVar) {
		return 0, fmt.Errorf("incremental solving takes at most %d variables", maxIncrementalVar)
	}
	s.depths = append(s.depths, depth)
	return formula.Var(len(s.depths) - 1), nil
}

func checkDepth(depth formula.Depth) error {
	if depth == unusedDepth || depth == gateDepth {
		return fmt.Errorf("%d is no depth of a block", depth)
	}
	return nil
}

// AddVar implements that of pipeline.Incremental.
func (s *Incremental) AddVar(depth formula.Depth) (formula.Var, error) {
	if err := checkDepth(depth); err != nil {
		return 0, err
	}
	v, err := s.newVar(depth)
	if err != nil {
		return 0, err
	}
	s.dropBase()
	s.order = append(s.order, v)
	if s.outermost != nil && depth == s.deepestFirst {
		s.outermost.Vars = append(s.outermost.Vars, v)
	} else {
		s.outermost = nil
	}
	return v, nil
}

// MoveVar implements that of pipeline.Incremental.
func (s *Incremental) MoveVar(v formula.Var, depth formula.Depth) error {
	if err := checkDepth(depth); err != nil {
		return err
	}
	if s.Depth(v) == 0 {
		return fmt.Errorf("variable %d is in no block", v)
	}
	s.dropBase()
	s.depths[v], s.outermost, s.search = depth, nil, search{Incremental: s}
	return nil
}

// AddGate implements that of pipeline.Incremental.
func (s *Incremental) AddGate(op formula.Op, inputs ...formula.Lit) (v formula.Var, err error) {
	if op.Quantifies() || !op.Takes(len(inputs)) {
		return 0, fmt.Errorf("there is no %v gate with %d inputs", op, len(inputs))
	}
	if err := s.checkKnown(inputs); err != nil {
		return 0, err
	}
	if last := len(s.spare) - 1; last >= 0 {
		v, s.spare = s.spare[last], s.spare[:last]
	} else if v, err = s.newVar(gateDepth); err != nil {
		return 0, err
	}
	s.depths[v], s.items = gateDepth, append(s.items, formula.Gate{Var: v, Op: op, Inputs: slices.Clone(inputs)})
	s.dropBase()
	return v, nil
}

// AddClause implements that of pipeline.Incremental.
func (s *Incremental) AddClause(clause ...formula.Lit) error {
	if err := s.checkKnown(clause); err != nil {
		return err
	}
	s.leave()
	s.items = append(s.items, formula.Gate{Inputs: slices.Clone(clause)})
	if s.hasBase() && !s.restrictsMove(s.items[len(s.items)-1]) {
		s.dropBase()
	}
	return nil
}

func (s *Incremental) checkKnown(lits []formula.Lit) error {
	for _, l := range lits {
		if int(l.Var()) >= len(s.depths) || s.depths[l.Var()] == unusedDepth {
			return fmt.Errorf("variable %d is neither in a block nor a gate", l.Var())
		}
	}
	return nil
}

// Push implements that of pipeline.Incremental.
func (s *Incremental) Push() { s.frames = append(s.frames, len(s.items)) }

// Pop implements that of pipeline.Incremental.
func (s *Incremental) Pop() error {
	if len(s.frames) == 0 {
		return errors.New("there is no Push to pop")
	}
	top := len(s.frames) - 1
	kept := s.frames[top]
	if kept < len(s.items) {
		s.leave()
	}
	for _, item := range s.items[kept:] {
		if item.Var != 0 {
			s.depths[item.Var], s.spare = unusedDepth, append(s.spare, item.Var)
		}
	}
	if kept < s.baseItems {
		s.dropBase()
	}
	s.items, s.frames = s.items[:kept], s.frames[:top]
	return s.search.popTo(top, kept)
}

// Prefix implements that of pipeline.Incremental.
func (s *Incremental) Prefix() (prefix formula.Prefix) {
	sorted := slices.Clone(s.order)
	slices.SortStableFunc(sorted, func(a, b formula.Var) int { return cmp.Compare(s.depths[a], s.depths[b]) })
	for _, v := range sorted {
		prefix = prefix.Append(s.depths[v].Quantifier(), v)
	}
	return prefix
}

// Outermost implements that of pipeline.Incremental.
func (s *Incremental) Outermost() formula.Block {
	if s.outermost == nil {
		s.outermost, s.deepestFirst = new(s.Prefix().Outermost()), 0
		for _, v := range s.outermost.Vars {
			s.deepestFirst = s.depths[v]
		}
	}
	return formula.Block{Quantifier: s.outermost.Quantifier, Vars: slices.Clip(s.outermost.Vars)}
}

func (s *Incremental) isOutermost(v formula.Var) bool {
	s.Outermost()
	return s.Depth(v) != 0 && s.depths[v] <= s.deepestFirst
}

// restrictsMove reports whether an item only bars some first moves.
func (s *Incremental) restrictsMove(item formula.Gate) bool {
	return item.Var == 0 && s.Outermost().Quantifier == formula.Exists &&
		!slices.ContainsFunc(item.Inputs, func(l formula.Lit) bool { return !s.isOutermost(l.Var()) })
}

// Formula implements that of pipeline.Incremental.
func (s *Incremental) Formula() formula.Formula { return s.formulaOf(s.items) }

func (s *Incremental) formulaOf(items []formula.Gate) formula.Formula {
	maxVar := formula.Var(max(len(s.depths), 1) - 1)
	head := formula.Header{MaxVar: maxVar, Prefix: s.Prefix(), Names: s.names.Extend(maxVar)}
	gates, clauses := 0, 0
	for _, item := range items {
		if item.Var != 0 {
			gates++
		} else if len(item.Inputs) > 1 {
			clauses++
		}
	}
	// As variables, gates must not become part of the first move.
	if gates == 0 || gates <= clauses && head.Prefix.Count(formula.Forall) > 0 {
		return asClauses(head, items)
	}
	c := &formula.Circuit{Header: head}
	var conjuncts []formula.Lit
	for _, item := range items {
		switch {
		case item.Var != 0:
			c.Gates = append(c.Gates, item)
		case len(item.Inputs) == 1:
			conjuncts = append(conjuncts, item.Inputs[0])
		default:
			conjuncts = append(conjuncts, addGate(c, formula.Or, item.Inputs...))
		}
	}
	if len(conjuncts) == 1 {
		c.Output = conjuncts[0]
	} else {
		c.Output = addGate(c, formula.And, conjuncts...)
	}
	c.Names = c.Names.Extend(c.MaxVar)
	return c
}

func asClauses(head formula.Header, items []formula.Gate) *formula.CNF {
	f := &formula.CNF{Header: head}
	encoder := logic.Tseitin{Add: f.Clauses.Add}
	for _, item := range items {
		if item.Var == 0 {
			f.Clauses.Add(item.Inputs...)
		} else {
			f.Prefix = f.Prefix.Append(formula.Exists, item.Var)
			encoder.Define(item, logic.Both)
		}
	}
	return f
}

// Solve implements that of pipeline.Incremental.
func (s *Incremental) Solve(ctx context.Context, threads int, assumptions ...formula.Lit) (solve.Outcome, error) {
	q := query{assumptions: slices.Compact(slices.Sorted(slices.Values(assumptions)))}
	for i, l := range q.assumptions {
		if !s.isOutermost(l.Var()) {
			return solve.Outcome{}, fmt.Errorf("cannot assume %v: variable %d is not in the outermost block", l, l.Var())
		}
		if i > 0 && q.assumptions[i-1] == l.Not() {
			return solve.Outcome{}, fmt.Errorf("cannot assume both %v and %v", l.Not(), l)
		}
	}
	s.prepareSession(threads)
	for _, item := range s.items[s.baseItems:] {
		q.clauses = append(q.clauses, item.Inputs)
	}
	outcome, err := s.session.ask(ctx, q, effort.Unlimited)
	// Only a second query shows that engines may be worth their turns.
	if outcome.Verdict != formula.Unknown && !s.hasEngines {
		s.hasEngines = true
		s.session.addEngines()
	}
	return outcome, err
}

func (s *Incremental) prepareSession(threads int) {
	if s.session == nil {
		s.search.Incremental = s
		s.session = newSession(context.Background(), portfolio.Options{}, &s.search)
	}
	s.session.options.Threads = threads
	s.Outermost() // the methods read it on any thread
	if s.hasBase() {
		return
	}
	// What a Pop may take back stays out of the base, if it can.
	s.baseItems, s.hasEngines = len(s.items), false
	for len(s.frames) > 0 && s.baseItems > s.frames[0] && s.restrictsMove(s.items[s.baseItems-1]) {
		s.baseItems--
	}
	s.session.base = &base{size: s.baseItems, formula: sync.OnceValue(func() formula.Formula { return s.formulaOf(s.items[:s.baseItems]) })}
}

func (s *Incremental) hasBase() bool { return s.session != nil && s.session.base != nil }

// leave ends a paused query before its clauses change.
func (s *Incremental) leave() {
	if s.session != nil {
		s.session.leave()
	}
}

func (s *Incremental) dropBase() {
	if s.hasBase() {
		s.session.close()
	}
}

// Close implements that of pipeline.Incremental.
func (s *Incremental) Close() { s.dropBase() }
