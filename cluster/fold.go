package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic"
)

// In the strategy for a tree, the winner makes the moves that lead to a part, and then
// those of the part's strategy. Look-ahead may have fixed a variable of the loser, who is
// free to play the other value. The reason for the literal says how to win in that case:
//
//   - A pure literal needs nothing, as its opposite only helps the winner.
//   - A unit's clause is made false by the universal variables that follow it.
//   - A failed literal has a play of its own, which propagation wins.
//
// The directory holds no reasons. Look-ahead finds them again, and must arrive at the
// same parts.
var errOtherTree = errors.New("the results do not fit the formula")

// folding combines the strategies of the parts into one for their tree.
type folding struct {
	*strategyBuilder
	*division
	logic.Functions
	formula formula.Formula
	depths  []formula.Depth
	// hasValue holds, by variable, the condition under which an earlier rule sets it already.
	hasValue logic.Images
}

// visit is a node of the tree, with the literals that lead to it, and the condition on
// the moves under which it is reached.
type visit struct {
	node      int
	path      []formula.Lit
	isReached formula.Lit
}

func (c *strategyBuilder) fold(ctx context.Context, d *division, f formula.Formula) (*formula.Strategy, error) {
	head := f.Head()
	x := folding{c, d, logic.NewFunctions(logic.Winner(c.won), head.MaxVar), f, head.Prefix.Depths(head.MaxVar), make(logic.Images, head.MaxVar+1)}
	for open := []visit{{isReached: logic.True}}; len(open) > 0; open = open[1:] {
		children, err := x.visit(ctx, open[0])
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		open = append(open, children...)
	}
	return x.Export(f), nil
}

func (x *folding) visit(ctx context.Context, at visit) (children []visit, err error) {
	n, rest := x.tree[at.node], restrict(x.formula, at.path)
	if n.Verdict != "" {
		s, err := x.solve(ctx, rest)
		return nil, x.adopt(s, at.isReached, err)
	}
	for range *blocksPerSplit + 1 {
		if n.Part != 0 {
			var text bytes.Buffer
			if t := x.tasks[n.Part-1]; emit.Write(&text, restrict(x.formula, at.path)) == nil && digestOf(text.Bytes()) == t.Checksum {
				s, err := x.ofPart(ctx, t, text.Bytes())
				return nil, x.adopt(s, at.isReached, err)
			}
		}
		if rest.Settled() != formula.Unknown {
			break
		}
		found, err := lookAhead(ctx, rest, true)
		if err != nil {
			return nil, err
		}
		at.path, at.isReached = slices.Concat(at.path, found.forced.lits), x.follow(found.forced, at.isReached)
		if len(found.branches) > 0 {
			return x.branch(at, found.branches)
		}
		rest = restrict(rest, found.forced.lits)
	}
	return nil, errOtherTree
}

func (x *folding) branch(at visit, branches []play) (children []visit, _ error) {
	n := x.tree[at.node]
	if len(n.Children) == 0 || naming.Escape(x.formula.LitName(branches[0].lits[0])) != n.Branch {
		return nil, errOtherTree
	}
	for i, child := range n.Children {
		if players[n.Player] == x.Winner && child != x.winningChild(n, x.won) {
			continue
		}
		isReached, taken := at.isReached, branches[i]
		if players[n.Player] != x.Winner {
			isReached = x.Graph.And(isReached, taken.lits[0])
		}
		children = append(children, visit{child, slices.Concat(at.path, taken.lits), x.follow(taken, isReached)})
	}
	return children, nil
}

// follow adds the rules of a play. It returns the condition under which the loser plays along.
func (x *folding) follow(p play, isReached formula.Lit) formula.Lit {
	for i, l := range p.lits {
		switch why := p.reasons[i]; {
		case x.depths[l.Var()] == 0:
			// This is a gate, which no player sets.
		case x.depths[l.Var()].Quantifier() == x.Winner:
			x.rule(l.Var(), isReached, logic.Constant(!l.Negated()))
		case why.otherwise != nil:
			x.follow(*why.otherwise, x.Graph.And(isReached, l.Not()))
			isReached = x.Graph.And(isReached, l)
		default:
			for _, later := range why.later {
				x.rule(later.Var(), x.Graph.And(isReached, l.Not()), logic.Constant(later.Negated()))
			}
		}
	}
	return isReached
}

// rule gives v a value where the rule applies and no earlier one does.
func (x *folding) rule(v formula.Var, applies, value formula.Lit) {
	g := x.Graph
	x.Of[v], x.hasValue[v] = g.Or(x.Of[v], g.And(applies, value, x.hasValue[v].Not())), g.Or(x.hasValue[v], applies)
}

// adopt plays a part's strategy where the part is reached, unless err tells that there is none.
func (x *folding) adopt(s *formula.Strategy, isReached formula.Lit, err error) error {
	if err != nil {
		return err
	}
	own := logic.Adapt(s, x.formula, 0)
	copier := logic.Substitute(own.Graph, x.Graph, formula.Var.Pos)
	for v, function := range own.Of {
		if function != logic.False {
			x.rule(formula.Var(v), isReached, copier.Of(function))
		}
	}
	return nil
}
