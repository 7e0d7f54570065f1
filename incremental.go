package qpipe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
)

// Incremental is a formula that is solved again and again while it changes. Each
// call has all the strength of [Formula.Solve], and keeps what it has learned as
// long as that holds.
//
// The zero value is empty and ready to use. After a call that fails, the formula
// is as it was. Copies share one solver, so the first to be used takes it, and the
// calls of the others fail.
type Incremental struct {
	// Threads is as in [Options]. It may change between calls.
	Threads int

	*state
	// seen is the number of calls that this copy knows of.
	seen int
}

type state struct {
	solver    *pipeline.Incremental
	variables variables
	encoding  encoding
	// innermost is the depth of the last block.
	innermost formula.Depth
	// frames has the size of the encoding at each open Push.
	frames []int
	calls  int
}

// claim comes before each call.
func (s *Incremental) claim() error {
	if s.state == nil {
		// The collector closes the solver, so that the user need not.
		s.state = &state{solver: new(pipeline.Incremental)}
		runtime.AddCleanup(s.state, (*pipeline.Incremental).Close, s.solver)
	}
	if s.seen != s.calls {
		return errors.New("qpipe: this Incremental was copied by value, and the other copy has been used since: share a pointer")
	}
	s.calls++
	s.seen++
	return nil
}

// Incremental returns a solver that starts with the variables and assertions of f.
func (f *Formula) Incremental() (*Incremental, error) {
	s := new(Incremental)
	for _, d := range f.declarations.inOrder() {
		_, err := s.quantify(d.quantifier, d.name)
		if err := cmp.Or(d.err, err); err != nil {
			return nil, err
		}
	}
	if err := s.Assert(f.assertions.inOrder()...); err != nil {
		return nil, err
	}
	return s, nil
}

// Exists adds an innermost existential variable. Variables stay after a Pop.
func (s *Incremental) Exists(name string) (Expr, error) { return s.quantify(formula.Exists, name) }

// Forall adds an innermost universal variable.
func (s *Incremental) Forall(name string) (Expr, error) { return s.quantify(formula.Forall, name) }

// Beside adds a variable to the block of another.
func (s *Incremental) Beside(other Expr, name string) (Expr, error) {
	if err := s.claim(); err != nil {
		return Expr{}, err
	}
	l, err := s.literalOf(other)
	if err == nil {
		err = s.variables.checkNew(name)
	}
	if err != nil {
		return Expr{}, err
	}
	return s.addVar(s.solver.Depth(l.Var()), name)
}

func (s *Incremental) quantify(q formula.Quantifier, name string) (Expr, error) {
	if err := s.claim(); err != nil {
		return Expr{}, err
	}
	if err := s.variables.checkNew(name); err != nil {
		return Expr{}, err
	}
	s.innermost = s.innermost.Next(q)
	return s.addVar(s.innermost, name)
}

func (s *Incremental) addVar(depth formula.Depth, name string) (Expr, error) {
	v, err := s.solver.AddVar(depth)
	if err != nil {
		return Expr{}, err
	}
	s.variables.set(v, name)
	return Var(name), nil
}

func (s *Incremental) literalOf(e Expr) (formula.Lit, error) {
	if e.node == nil || !e.node.isVariable {
		return 0, fmt.Errorf("qpipe: %v is not a variable or its negation", e)
	}
	l, err := s.variables.find(e.node.name)
	return l.NotIf(e.negated), err
}

// Assert adds conditions, which last until the latest open Push is popped. An
// [Or] of variables and negated variables becomes one clause, with no gate.
func (s *Incremental) Assert(conditions ...Expr) error {
	if err := s.claim(); err != nil {
		return err
	}
	// Definitions alone change no verdict, so they may precede an error.
	var clauses formula.Clauses
	for _, disjuncts := range clausesOf(conditions) {
		clause := make([]formula.Lit, len(disjuncts))
		for i, e := range disjuncts {
			var err error
			if clause[i], err = s.encoding.encode(e, &s.variables, s.define); err != nil {
				return err
			}
		}
		clauses.Add(clause...)
	}
	return s.addClauses(&clauses)
}

// clausesOf takes conjunctions apart, and returns the disjuncts of each part.
func clausesOf(conditions []Expr) (clauses [][]Expr) {
	seen := map[Expr]bool{}
	for queue := slices.Clone(conditions); len(queue) > 0; queue = queue[1:] {
		e := queue[0]
		if seen[e] {
			continue
		}
		seen[e] = true
		if e.node == nil || e.node.isVariable || e.node.op != formula.And && e.node.op != formula.Or {
			clauses = append(clauses, []Expr{e})
			continue
		}
		parts := make([]Expr, len(e.node.inputs))
		for i, input := range e.node.inputs {
			parts[i] = Expr{input.node, input.negated != e.negated}
		}
		if (e.node.op == formula.And) != e.negated {
			queue = append(queue, parts...)
		} else {
			clauses = append(clauses, parts)
		}
	}
	return clauses
}

func (s *Incremental) define(op formula.Op, inputs []formula.Lit) (formula.Var, error) {
	return s.solver.AddGate(op, inputs...)
}

func (s *Incremental) addClauses(clauses *formula.Clauses) error {
	for clause := range clauses.All() {
		if err := s.solver.AddClause(clause...); err != nil {
			return err
		}
	}
	return nil
}

// Push opens a frame for assertions.
func (s *Incremental) Push() {
	if s.claim() != nil {
		return
	}
	s.solver.Push()
	s.frames = append(s.frames, len(s.encoding.order))
}

// Pop takes back what was asserted since the latest open Push.
func (s *Incremental) Pop() error {
	if err := s.claim(); err != nil {
		return err
	}
	if err := s.solver.Pop(); err != nil {
		return fmt.Errorf("qpipe: %w", err)
	}
	top := len(s.frames) - 1
	s.encoding.forget(s.frames[top])
	s.frames = s.frames[:top]
	return nil
}

// Outcome is the answer of [Incremental.Solve].
type Outcome struct {
	Verdict Verdict
	// Assignment is as in [Result], and agrees with the assumptions.
	Assignment Assignment
	// Needed has the assumptions that the verdict rests on, in the order given.
	// They alone give the same verdict, though fewer may do so too.
	Needed []Expr
}

// Solve decides the formula with the assumptions true, for this call alone. Each
// is a variable of the outermost block, or its negation. If ctx ends first, the
// verdict is unknown and the error nil, and the same call again goes on from there.
func (s *Incremental) Solve(ctx context.Context, assumptions ...Expr) (Outcome, error) {
	if err := s.claim(); err != nil {
		return Outcome{}, err
	}
	lits, err := s.assumed(assumptions)
	if err != nil {
		return Outcome{}, err
	}
	s.solver.Threads = s.Threads
	result, err := s.solver.Solve(ctx, lits...)
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Verdict: result.Verdict, Assignment: assignmentOf(s.variables.names, result.Assignment)}
	for i, l := range lits {
		if _, isNeeded := slices.BinarySearch(result.Needed, l); isNeeded {
			outcome.Needed = append(outcome.Needed, assumptions[i])
		}
	}
	return outcome, nil
}

// assumed checks what the solver would, so that an error has the user's names.
func (s *Incremental) assumed(assumptions []Expr) (lits []formula.Lit, err error) {
	seen := map[formula.Lit]bool{}
	for _, e := range assumptions {
		l, err := s.literalOf(e)
		switch {
		case err != nil:
			return nil, err
		case s.solver.Depth(l.Var()) != s.solver.Depth(s.solver.Outermost().Vars[0]):
			return nil, fmt.Errorf("qpipe: cannot assume %v: it is not in the outermost block", e)
		case seen[l.Not()]:
			return nil, fmt.Errorf("qpipe: cannot assume both %v and %v", Not(e), e)
		}
		lits, seen[l] = append(lits, l), true
	}
	return lits, nil
}
