package qres

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// restriction extracts a strategy from a proof that needs the resolution-path
// scheme, after Peitl, Slivovsky and Szeider. Restricted by the moves so far, the
// proof refutes the rest of the formula, and holds each variable of the next
// block in one polarity at most. The winner makes that literal false.
//
// For each of the winner's blocks, one pass forwards builds the circuits that
// restrict the previous block's proof further, and one pass backwards those that
// tell which input clauses are left. Secondary literals and reductions play no
// part in either.
type restriction struct {
	*replay
	fs logic.Functions
	// open is the depth of the block to move. All before it have values.
	open formula.Depth
	// keeps has an entry for each resolution of the needed steps, in order.
	keeps   []sides
	clauses stepTable[restricted]

	current    restricted
	positionOf []uint32 // by variable, in current, counting from 1
}

// sides tells where the restricted proof keeps each premise of a resolution.
type sides struct{ left, right formula.Lit }

// restricted is a clause under the moves so far.
type restricted struct {
	// satisfied holds where the derivation keeps an input clause that is true.
	satisfied formula.Lit
	primaries []presence
}

// presence tells where a primary literal is still in a clause.
type presence struct {
	lit     formula.Lit
	present formula.Lit
}

func (r *replay) restrict(ctx context.Context) (logic.Functions, error) {
	x := restriction{replay: r, fs: logic.NewFunctions(r.Winner, r.MaxVar), positionOf: make([]uint32, r.MaxVar+1)}
	r.graph, r.lists = x.fs.Graph, decisionLists{}
	inputs, err := x.inputs()
	if err != nil {
		return x.fs, err
	}
	matters := make([]bool, len(r.atDepth))
	for _, l := range inputs.Lits() {
		// A variable that is never negative may as well be false.
		matters[r.depths[l.Var()]] = matters[r.depths[l.Var()]] || l.Negated() && r.isSecondary(l.Var())
	}
	for depth := range matters {
		x.open = formula.Depth(depth)
		if matters[depth] {
			if err := x.forwards(ctx, &inputs); err != nil {
				return x.fs, err
			}
			x.backwards(&inputs)
		}
	}
	return x.fs, nil
}

// inputs returns the clauses of the needed steps that have no premises.
func (x *restriction) inputs() (formula.Clauses, error) {
	var inputs formula.Clauses
	for step := Step(1); step <= x.root; step++ {
		if x.lastUse[step] == 0 {
			continue
		}
		x.premises = x.proof.premises(x.premises[:0], step)
		if len(x.premises) == 0 {
			x.stated = x.proof.lits(x.stated[:0], step, x.Negate)
			lits, err := x.inputOf(x.stated)
			if err != nil {
				return inputs, err
			}
			inputs.Add(lits...)
		}
		for range len(x.premises) - 1 {
			x.keeps = append(x.keeps, sides{logic.True, logic.True})
		}
	}
	return inputs, nil
}

func (x *restriction) forwards(ctx context.Context, inputs *formula.Clauses) error {
	x.clauses = newStepTable[restricted](x.root)
	nextInput, keeps := 0, x.keeps
	for step := Step(1); step <= x.root; step++ {
		if x.lastUse[step] == 0 {
			continue
		}
		x.premises = x.proof.premises(x.premises[:0], step)
		if len(x.premises) == 0 {
			x.restrictInput(inputs.At(nextInput))
			nextInput++
		} else {
			x.include(x.clauses.of(x.premises[0]), logic.True, 0)
			for _, premise := range x.premises[1:] {
				x.restrictResolution(x.clauses.of(premise), &keeps[0])
				keeps = keeps[1:]
			}
		}
		if err := x.spend(ctx, len(x.premises)*len(x.current.primaries)); err != nil {
			return err
		}
		x.store(step)
	}
	return nil
}

func (x *restriction) store(step Step) {
	for _, p := range x.current.primaries {
		x.positionOf[p.lit.Var()] = 0
	}
	result := x.clauses.claim(step)
	*result, x.current = x.current, restricted{primaries: result.primaries[:0]}
	for _, premise := range x.premises {
		if x.lastUse[premise] == step && x.clauses.holds(premise) {
			x.clauses.release(premise)
		}
	}
}

func (x *restriction) restrictInput(lits []formula.Lit) {
	for _, l := range lits {
		isOpen := x.depths[l.Var()] >= x.open
		if !isOpen {
			x.current.satisfied = x.graph.Or(x.current.satisfied, l)
		}
		if !x.isSecondary(l.Var()) {
			x.includeLit(l, logic.True.NotIf(!isOpen))
		}
	}
}

func (x *restriction) includeLit(l formula.Lit, present formula.Lit) {
	c := &x.current
	if at := x.positionOf[l.Var()]; at != 0 {
		c.primaries[at-1].present = x.graph.Or(c.primaries[at-1].present, present)
		return
	}
	c.primaries = append(c.primaries, presence{l, present})
	x.positionOf[l.Var()] = uint32(len(c.primaries))
}

// include adds a premise, but for its pivot, where it is kept.
func (x *restriction) include(premise *restricted, kept formula.Lit, pivot formula.Lit) {
	x.current.satisfied = x.graph.Or(x.current.satisfied, x.graph.And(kept, premise.satisfied))
	for _, p := range premise.primaries {
		if p.lit != pivot {
			x.includeLit(p.lit, x.graph.And(kept, p.present))
		}
	}
}

// restrictResolution lets a premise that has lost its pivot, and is not
// satisfied, stand for the resolvent. A premise once dropped stays so.
func (x *restriction) restrictResolution(right *restricted, keep *sides) {
	g, left := x.graph, &x.current
	rightPivot := right.primaries[slices.IndexFunc(right.primaries, func(p presence) bool {
		at := x.positionOf[p.lit.Var()]
		return at != 0 && left.primaries[at-1].lit != p.lit
	})]
	leftPivot := x.takeOut(rightPivot.lit.Var())
	leftServes := g.And(keep.left, g.Or(left.satisfied, leftPivot.present).Not())
	rightServes := g.And(keep.right, g.Or(right.satisfied, rightPivot.present).Not())
	keep.left, keep.right = g.And(keep.left, g.And(rightServes, leftServes.Not()).Not()), g.And(keep.right, leftServes.Not())

	left.satisfied = g.And(keep.left, left.satisfied)
	for i := range left.primaries {
		left.primaries[i].present = g.And(keep.left, left.primaries[i].present)
	}
	x.include(right, keep.right, rightPivot.lit)
}

func (x *restriction) takeOut(v formula.Var) presence {
	primaries, at := x.current.primaries, x.positionOf[v]
	taken, last := primaries[at-1], primaries[len(primaries)-1]
	primaries[at-1], x.positionOf[last.lit.Var()] = last, at
	x.current.primaries, x.positionOf[v] = primaries[:len(primaries)-1], 0
	return taken
}

// backwards makes each variable of the open block true where the restricted
// proof uses an input clause with its negative literal.
func (x *restriction) backwards(inputs *formula.Clauses) {
	g, used := x.graph, make([]formula.Lit, x.root+1)
	used[x.root] = logic.True
	nextInput, nextKeep := inputs.Len(), len(x.keeps)
	for step := x.root; step > 0; step-- {
		if x.lastUse[step] == 0 {
			continue
		}
		reached := used[step]
		x.premises = x.proof.premises(x.premises[:0], step)
		if len(x.premises) == 0 {
			nextInput--
			for _, l := range inputs.At(nextInput) {
				if v := l.Var(); l.Negated() && x.depths[v] == x.open {
					x.fs.Of[v] = g.Or(x.fs.Of[v], reached)
				}
			}
			continue
		}
		for _, premise := range slices.Backward(x.premises[1:]) {
			nextKeep--
			used[premise] = g.Or(used[premise], g.And(reached, x.keeps[nextKeep].right))
			reached = g.And(reached, x.keeps[nextKeep].left)
		}
		used[x.premises[0]] = g.Or(used[x.premises[0]], reached)
	}
}
