package cegar

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// Term is a part of a reply: an input takes the value of a signal from earlier levels.
type Term struct {
	Input  formula.Var
	Signal formula.Lit
}

// Equalities generalises replies from constants to terms.
//
// A reply that wins because it equals a word of the opponent would win again after any
// change of that word, by changing with it. So the refinement gets the word in place of the
// reply's constants, as in the model-based projection of Komuravelli, Gurfinkel and Chaki.
// Any terms are sound, as the player knows their signals when it moves. They agree with
// the current play, so the refinement still rules that out.
//
// All signals are nodes of the loaded game, and so are the same for all workers.
type Equalities struct {
	game *Game
	// compared tells what a gate compares, and counts how many inputs of each level are compared.
	compared map[formula.Var]Term
	counts   []int

	notes   []note
	round   uint32
	walker  logic.Walker
	pending []formula.Var
}

// note tells how many comparisons a node's value rests on, or that an input has its term.
type note struct {
	round uint32
	bits  int32
}

// FindEqualities looks for the gates that compare an input with a signal of earlier levels.
func (g *Game) FindEqualities() *Equalities {
	e := &Equalities{game: g, compared: map[formula.Var]Term{}, counts: make([]int, len(g.Blocks))}
	isCompared := map[formula.Var]bool{}
	g.Meter.Spend(2 * int(g.Len()))
	for v := range g.Len() {
		signal, own, isXor := g.AsXor(v)
		if !isXor {
			continue
		}
		if g.LevelOf(signal) > g.LevelOf(own) {
			signal, own = own, signal
		}
		if g.LevelOf(signal) < g.LevelOf(own) && !g.IsGate(own.Var()) {
			e.compared[v], isCompared[own.Var()] = Term{own.Var(), signal}, true
		}
	}
	for v := range isCompared {
		e.counts[g.levels[v]]++
	}
	return e
}

// CountCompared returns how many variables of a block are compared with earlier signals.
func CountCompared(c *formula.Circuit, level Level) int {
	g := newGame(new(effort.Meter), c.Head())
	g.AddGates(c.Gates, g.images)
	return g.FindEqualities().counts[level]
}

// Bytes estimates the memory in use.
func (e *Equalities) Bytes() int64 { return 30*int64(len(e.compared)) + 8*int64(cap(e.notes)) }

// Terms returns those for the reply of a level, which has made core true.
func (e *Equalities) Terms(core formula.Lit, level Level) (terms []Term) {
	g := e.game
	// Where comparisons are rare, terms only make the refinements larger.
	if count := e.counts[level]; count == 0 || float64(count) < *leastCompared*float64(len(g.Blocks[level])) || !g.Meets(core) {
		return nil
	}
	e.round++
	e.notes = append(e.notes, make([]note, int(g.Len())-len(e.notes))...)
	isCounted := func(v formula.Var) bool { return e.notes[v].round == e.round || g.levels[v] != level || !g.IsGate(v) }
	e.walker.Walk(g.Graph.Graph, core.Var(), isCounted, e.count)
	if e.bits(core.Var()) < *leastTerms {
		return nil
	}
	for e.pending = append(e.pending[:0], core.Var()); len(e.pending) > 0; {
		v := e.pending[len(e.pending)-1]
		e.pending = e.pending[:len(e.pending)-1]
		if e.bits(v) == 0 {
			continue
		}
		e.notes[v].bits = 0
		switch t, isComparison := e.compared[v]; {
		case isComparison && e.notes[t.Input].round != e.round:
			e.notes[t.Input] = note{round: e.round}
			terms = append(terms, Term{t.Input, t.Signal.NotIf(g.Holds(t.Signal) != g.values[t.Input])})
		case isComparison:
		case g.values[v]:
			for _, l := range g.Inputs(v) {
				e.pending = append(e.pending, l.Var())
			}
		default:
			e.pending = append(e.pending, e.widestReason(v))
		}
	}
	return terms
}

func (e *Equalities) bits(v formula.Var) int32 {
	if e.notes[v].round != e.round {
		return 0
	}
	return e.notes[v].bits
}

// count notes the comparisons behind a gate's value. A true gate rests on all its inputs,
// and a false one on any that is false.
func (e *Equalities) count(gate formula.Var) {
	g, bits := e.game, int32(0)
	g.Meter.Spend(6 + 2*len(g.Inputs(gate)))
	switch _, isComparison := e.compared[gate]; {
	case isComparison:
		bits = 1
	case g.values[gate]:
		for _, l := range g.Inputs(gate) {
			bits = min(bits+e.bits(l.Var()), 1<<29)
		}
	default:
		bits = e.bits(e.widestReason(gate))
	}
	e.notes[gate] = note{e.round, bits}
}

// widestReason returns the false input of a gate that rests on the most comparisons, or
// the constant. A single one is no reason to copy: it is how two words differ.
func (e *Equalities) widestReason(gate formula.Var) (reason formula.Var) {
	most := *leastTerms - 1
	for _, l := range e.game.Inputs(gate) {
		if bits := e.bits(l.Var()); bits > most && !e.game.Holds(l) {
			reason, most = l.Var(), bits
		}
	}
	return reason
}

// MoveWhere looks for a move that also makes some gates over the solver's inputs true, and
// gives up when the meter reaches end. A failure has no core.
func (s *BlockSolver) MoveWhere(gates []formula.Lit, end int64) formula.Verdict {
	s.Resume()
	own := make([]formula.Lit, len(gates))
	for i, l := range gates {
		own[i] = s.Literal(l)
	}
	verdict := s.adopt(s.Solver.SolveUntil(end, append(s.assume(), own...)...))
	if verdict == formula.True {
		s.graph.settle(s.level)
	}
	return verdict
}

// LastSearch returns the steps that the last call of Move has searched for.
func (s *BlockSolver) LastSearch() int64 { return s.searchSteps }
