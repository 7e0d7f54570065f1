package session

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/solve"
)

// The winning moves are found as the leaves of a decision tree, depth first. Each
// leaf is a cube: a partial move that wins however it is completed. What is left
// to explore are the branches that leave the paths to those leaves.
//
// One search under assumptions takes one branch at a time, and its proofs yield
// cubes. A session is much stronger, and takes many branches at
// once. It is asked when the search has spent as much as the last answer took.

// region holds the moves that follow path up to a position from start to end, and
// differ from it there.
type region struct {
	path       []formula.Lit
	start, end int
}

// branch returns the partial move that leaves the path at a position.
func (r region) branch(at int) []formula.Lit { return append(r.path[:at:at], r.path[at].Not()) }

type explorer struct {
	*enumeration
	block formula.Block
	// position tells where each outermost variable is in a move.
	position []int
	isRead   []bool // by variable
	regions  []region

	search      *solve.Solver
	searchSteps int64
	// finder looks for moves. In refuter, the opponent has the outermost block.
	finder, refuter *session
	// price is the steps of the finder's last answer, and credit those that widen may spend.
	price, credit int64
	cubes         int
}

func explore(ctx context.Context, c *enumeration, first portfolio.Result, options portfolio.Options) error {
	head := c.formula.Head()
	e := explorer{enumeration: c, block: head.Prefix.Outermost(), position: make([]int, head.MaxVar+1)}
	for i, v := range e.block.Vars {
		e.position[v] = i
	}
	e.isRead = readVariables(c.formula)

	var err error
	if e.search, err = solve.New(ctx, c.formula, portfolio.Ordered); err != nil {
		return err
	}
	defer e.search.Close()
	e.finder, e.refuter = sessionOn(ctx, c.formula, options), sessionOn(ctx, handedOver(c.formula), options)
	defer e.finder.close()
	defer e.refuter.close()
	e.price = e.finder.base.loading()
	for _, route := range first.Routes {
		e.price += route.Stats.Steps
	}
	e.credit = *firstWidenings * e.price
	for err = e.addLeaf(ctx, first.Assignment, nil); err == nil && len(e.regions) > 0; {
		last := len(e.regions) - 1
		next := e.regions[last]
		e.regions = e.regions[:last]
		err = e.visit(ctx, next)
	}
	return err
}

func (e *explorer) postpone(r region) {
	if r.start < r.end {
		e.regions = append(e.regions, r)
	}
}

// visit finds a winning move in a region, if there is one, and postpones the rest.
func (e *explorer) visit(ctx context.Context, r region) error {
	for limit := e.searchSteps + e.price; r.start < r.end; {
		branch := r.branch(r.end - 1)
		result, err := e.ask(ctx, branch, limit)
		if err != nil {
			return err
		}
		if result.Verdict == formula.Unknown {
			return e.visitAtOnce(ctx, r)
		}
		r.end--
		if result.Verdict == e.Verdict {
			e.postpone(r)
			return e.addLeaf(ctx, result.Assignment, branch)
		}
	}
	return nil
}

func (e *explorer) visitAtOnce(ctx context.Context, r region) error {
	var leaving []formula.Lit
	for _, l := range r.path[r.start:r.end] {
		leaving = append(leaving, l.Not())
	}
	found, err := e.finder.insist(ctx, query{r.path[:r.start], [][]formula.Lit{leaving}})
	e.price = found.Stats.Steps
	e.credit += e.price / *workPerCredit
	if err != nil || found.Verdict != e.Verdict {
		return err
	}
	move, at := found.Assignment, r.start
	for move[e.position[r.path[at].Var()]] == r.path[at] {
		at++
	}
	e.postpone(region{r.path, r.start, at})
	e.postpone(region{r.path, at + 1, r.end})
	return e.addLeaf(ctx, move, r.branch(at))
}

// ask runs the search under a partial move, until it has had limit steps in all.
func (e *explorer) ask(ctx context.Context, assumptions []formula.Lit, limit int64) (solve.Result, error) {
	if err := e.search.Assume(assumptions...); err != nil || e.hasNoSearch {
		return solve.Result{}, err
	}
	result := e.search.Run(ctx, limit-e.searchSteps)
	e.credit += (result.Stats.Steps - e.searchSteps) / *workPerCredit
	e.searchSteps = result.Stats.Steps
	return result, ctx.Err()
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
