package pipeline

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve"
)

// The winning moves are found as the leaves of a decision tree, depth first. Each
// leaf is a cube: a partial move that wins however it is completed. What is left
// to explore are the branches that leave the paths to those leaves.
//
// Two solvers share the work. The scout is one search under assumptions, which
// keeps what it learns and takes one branch at a time. The portfolio starts afresh
// for each question, but is much stronger, and takes many branches at once. It is
// asked when the scout has spent as much as the portfolio's last answer took.

// region holds the moves that follow path up to a position from start to end, and
// differ from it there.
type region struct {
	path       []formula.Lit
	start, end int
}

// branch returns the partial move that leaves the path at a position.
func (r region) branch(at int) []formula.Lit { return append(r.path[:at:at], r.path[at].Not()) }

type explorer struct {
	*census
	options Options
	block   formula.Block
	// position tells where each outermost variable is in a move.
	position []int
	isRead   []bool // by variable
	regions  []region

	scout      *solve.Solver
	scoutSteps int64
	// overhead is the work of the portfolio that no route counts, and price the
	// whole of its last answer. Both are in steps, as is the credit of widen.
	overhead, price, credit int64
	cubes                   int
}

func explore(ctx context.Context, c *census, options Options) error {
	head := c.formula.Head()
	e := explorer{census: c, options: options, block: head.Prefix.Outermost(), position: make([]int, head.MaxVar+1)}
	for i, v := range e.block.Vars {
		e.position[v] = i
	}
	e.measure()

	first, err := e.consult(ctx, c.formula, options)
	c.Verdict, c.Winner, c.Routes = first.Verdict, first.Winner, first.Routes
	if err != nil || first.Verdict != e.block.Quantifier.Win() {
		return err
	}
	if e.scout, err = solve.New(ctx, c.formula, ordered); err != nil {
		return err
	}
	defer e.scout.Close()
	e.credit = firstWidenings * e.price
	for err = e.addLeaf(ctx, first.Assignment, nil); err == nil && len(e.regions) > 0; {
		last := len(e.regions) - 1
		next := e.regions[last]
		e.regions = e.regions[:last]
		err = e.visit(ctx, next)
	}
	return err
}

// measure finds the variables that the matrix reads, and the overhead.
func (e *explorer) measure() {
	const stepsPerCall, stepsPerLiteral = 100_000, 200
	e.isRead, e.overhead = make([]bool, len(e.position)), stepsPerCall
	read := func(lits ...formula.Lit) {
		for _, l := range lits {
			e.isRead[l.Var()] = true
		}
		e.overhead += stepsPerLiteral * int64(len(lits))
	}
	switch f := e.formula.(type) {
	case *formula.CNF:
		read(f.Clauses.Lits()...)
	case *formula.Circuit:
		read(f.Output)
		for _, gate := range f.Gates {
			read(gate.Inputs...)
		}
	}
}

func (e *explorer) postpone(r region) {
	if r.start < r.end {
		e.regions = append(e.regions, r)
	}
}

// visit finds a winning move in a region, if there is one, and postpones the rest.
func (e *explorer) visit(ctx context.Context, r region) error {
	for limit := e.scoutSteps + e.price; r.start < r.end; {
		branch := r.branch(r.end - 1)
		result, err := e.ask(ctx, branch, limit)
		if err != nil {
			return err
		}
		if result.Verdict == formula.Unknown {
			return e.visitByPortfolio(ctx, r)
		}
		r.end--
		if result.Verdict == e.Verdict {
			e.postpone(r)
			return e.addLeaf(ctx, result.Assignment, branch)
		}
	}
	return nil
}

func (e *explorer) visitByPortfolio(ctx context.Context, r region) error {
	fixed, avoided := r.path[:r.start], r.path[r.start:r.end]
	result, err := e.consult(ctx, avoiding(logic.Cofactor(e.formula, fixed...), avoided), e.options)
	if err != nil || result.Verdict != e.Verdict {
		return err
	}
	move, at := result.Assignment, r.start
	for _, l := range fixed {
		move[e.position[l.Var()]] = l
	}
	for at < r.end-1 && move[e.position[r.path[at].Var()]] == r.path[at] {
		at++
	}
	// This changes only a move that stands for another; see avoiding.
	move[e.position[r.path[at].Var()]] = r.path[at].Not()
	e.postpone(region{r.path, r.start, at})
	e.postpone(region{r.path, at + 1, r.end})
	return e.addLeaf(ctx, move, r.branch(at))
}

// ask runs the scout under a partial move, until it has had limit steps in all.
func (e *explorer) ask(ctx context.Context, assumptions []formula.Lit, limit int64) (solve.Result, error) {
	if err := e.scout.Assume(assumptions...); err != nil || e.hasNoScout {
		return solve.Result{}, err
	}
	result := e.scout.Run(ctx, limit-e.scoutSteps)
	e.credit += (result.Stats.Steps - e.scoutSteps) / workPerCredit
	e.scoutSteps = result.Stats.Steps
	return result, ctx.Err()
}

// consult asks the portfolio a question that must be answered.
func (e *explorer) consult(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	result, err := decide(ctx, f, nil, options)
	e.price = e.cost(result)
	e.credit += e.price / workPerCredit
	if err == nil && result.Verdict == formula.Unknown {
		err = errUndecided
	}
	return result, err
}

func (e *explorer) cost(result Result) int64 {
	steps := e.overhead
	for _, route := range result.Routes {
		steps += route.Stats.Steps
	}
	return steps
}

// addLeaf counts a cube around a winning move, within the branch that led to it.
// The move itself goes out first, as the cube may take long to find.
func (e *explorer) addLeaf(ctx context.Context, move, branch []formula.Lit) error {
	if err := e.add(move); err != nil {
		return err
	}
	rest, err := e.findCube(ctx, move, branch)
	if err != nil {
		return err
	}
	path := slices.Concat(branch, rest)
	e.postpone(region{path, len(branch), len(path)})
	var free []int
	for at, isFixed := range e.mask(path) {
		if !isFixed {
			free = append(free, at)
		}
	}
	return e.addVariants(ctx, move, free)
}

// mask tells which positions of a move a partial one fixes.
func (e *explorer) mask(partial []formula.Lit) []bool {
	isFixed := make([]bool, len(e.block.Vars))
	for _, l := range partial {
		isFixed[e.position[l.Var()]] = true
	}
	return isFixed
}

// avoiding returns f with its outermost player barred from the moves that make
// all the literals true. Such a move may still win the result, but then so does
// the one with the last literal false, for which it stands.
func avoiding(f formula.Formula, lits []formula.Lit) formula.Formula {
	head := *f.Head()
	added := head.MaxVar + 1
	head.MaxVar, head.Names = added, head.Names.Extend(added)
	player := head.Prefix.Outermost().Quantifier
	negations := make([]formula.Lit, len(lits))
	for i, l := range lits {
		negations[i] = l.Not()
	}

	cnf, isCNF := f.(*formula.CNF)
	if !isCNF {
		// With the players swapped, the output is what the universal one wants.
		c, isSwapped := f.(*formula.Circuit), player == formula.Forall
		head.MaxVar, head.Names = added+1, head.Names.Extend(added+1)
		gates := slices.Concat(c.Gates, []formula.Gate{
			{Var: added, Op: formula.Or, Inputs: negations},
			{Var: added + 1, Op: formula.And, Inputs: []formula.Lit{added.Pos(), c.Output.NotIf(isSwapped)}},
		})
		return &formula.Circuit{Header: head, Gates: gates, Output: (added + 1).Pos().NotIf(isSwapped)}
	}

	barred := &formula.CNF{Header: head}
	for clause := range cnf.Clauses.All() {
		barred.Clauses.Add(clause...)
	}
	if player == formula.Exists {
		barred.Clauses.Add(negations...)
		return barred
	}
	// A way out in each clause would hide all gates from reconstruction. So the
	// clauses read a new gate for the last literal, which is false if all others hold.
	last, others := lits[len(lits)-1], lits[:len(lits)-1]
	for i, l := range barred.Clauses.Lits() {
		if l.Var() == last.Var() {
			barred.Clauses.Lits()[i] = added.Pos().NotIf(l != last)
		}
	}
	barred.Prefix = head.Prefix[:1].Concat(formula.Prefix{{Quantifier: formula.Exists, Vars: []formula.Var{added}}}).Concat(head.Prefix[1:])
	barred.Clauses.Add(added.Neg(), last)
	barred.Clauses.Add(append(negations[:len(others)], added.Neg())...)
	for _, l := range others {
		barred.Clauses.Add(added.Pos(), last.Not(), l)
	}
	return barred
}
