package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/sat"
)

// Encoder gives a SAT solver the cones that it is asked about, and each gate only
// in the direction that is needed (Plaisted and Greenbaum).
type Encoder struct {
	Solver *sat.Solver
	// Free lists the solver's literals that are in use and stand for no gate.
	Free []formula.Lit
	// Pending lists the graph's literals whose clauses are still to be added.
	Pending []formula.Lit

	view  View
	meter *effort.Meter
	// encoded is a map, as one graph may serve thousands of solvers.
	encoded map[formula.Var]encoding
	nodes   Images // by the solver's variables
	walker  Walker
	tseitin Tseitin
	lits    []formula.Lit
	// goals wait for their clauses, if a spent meter has interrupted the encoder.
	goals           []formula.Lit
	isInterruptible bool
}

type encoding struct {
	v     formula.Var
	sides Polarity
}

// NewEncoder returns an encoder with a new solver.
func NewEncoder(view View, meter *effort.Meter) *Encoder {
	solver := sat.New(meter)
	return &Encoder{Solver: solver, view: view, meter: meter, encoded: map[formula.Var]encoding{}, nodes: Images{False}, tseitin: Tseitin{Add: solver.Add}}
}

// Interruptible lets the encoder stop once its meter is spent, when its solver finds no
// model anyway. If that meter is renewed, call [Encoder.Resume] before the solver.
func (e *Encoder) Interruptible() *Encoder {
	e.isInterruptible = true
	return e
}

func (e *Encoder) isInterrupted() bool { return e.isInterruptible && e.meter.Spent() }

// Resume adds the clauses that an interruption has left out.
func (e *Encoder) Resume() {
	if len(e.goals)+len(e.Pending) > 0 {
		e.Require(True)
	}
}

// Bytes estimates the memory in use.
func (e *Encoder) Bytes() int64 { return e.Solver.Bytes() + 40*int64(len(e.nodes)) }

// Len counts the nodes that the solver knows.
func (e *Encoder) Len() int { return len(e.nodes) - 1 }

// NodeOf returns the graph's literal for one of the solver.
func (e *Encoder) NodeOf(own formula.Lit) formula.Lit { return e.nodes.Of(own) }

// Holds reports whether the solver's model makes a node true. One that the solver
// does not know is false.
func (e *Encoder) Holds(v formula.Var) bool {
	own := e.encoded[v].v
	return own != 0 && e.Solver.Holds(own.Pos())
}

// Require makes goal true in every model.
func (e *Encoder) Require(goal formula.Lit) {
	e.Demand(goal)
	e.flush()
}

// Literal returns the solver's literal for l, which is no constant. It encodes
// both directions, and numbers inputs before their gates.
func (e *Encoder) Literal(l formula.Lit) formula.Lit {
	e.walker.Walk(e.view, l.Var(), func(v formula.Var) bool { return e.encoded[v].sides == Both || e.isInterrupted() }, func(v formula.Var) {
		e.use(v.Neg())
		e.use(v.Pos())
		e.flush()
	})
	return e.use(l)
}

// Solve asks whether some of the graph's literals can all be true, and gives up after
// so many conflicts.
func (e *Encoder) Solve(conflicts int64, lits ...formula.Lit) formula.Verdict {
	if slices.Contains(lits, False) {
		return formula.False
	}
	assumptions := make([]formula.Lit, 0, len(lits))
	for _, l := range lits {
		if l != True {
			assumptions = append(assumptions, e.Literal(l))
		}
	}
	return e.Solver.SolveWithin(conflicts, assumptions...)
}

// Demand adds the clauses of a goal, and leaves their gates pending.
func (e *Encoder) Demand(goal formula.Lit) {
	seen := map[formula.Lit]bool{}
	done := 0
	for e.goals = append(e.goals, goal); done < len(e.goals) && !e.isInterrupted(); done++ {
		switch l := e.goals[done]; {
		case l == True || seen[l]:
		case l == False:
			e.Solver.Add()
		case !e.view.IsGate(l.Var()) || e.view.Op(l.Var()) != formula.And:
			e.Solver.Add(e.use(l))
		case l.Negated():
			e.lits = e.lits[:0]
			for _, conjunct := range e.view.Inputs(l.Var()) {
				e.lits = append(e.lits, e.use(conjunct.Not()))
			}
			e.Solver.Add(e.lits...)
		default:
			seen[l], e.goals = true, append(e.goals, e.view.Inputs(l.Var())...)
		}
	}
	e.goals = slices.Delete(e.goals, 0, done)
}

func (e *Encoder) flush() {
	for len(e.Pending) > 0 && !e.isInterrupted() {
		e.DefineNext()
	}
}

// DefineNext adds the clauses of the last pending literal.
func (e *Encoder) DefineNext() {
	l := e.Pending[len(e.Pending)-1]
	e.Pending = e.Pending[:len(e.Pending)-1]
	own, op, negated := e.use(l), e.view.Op(l.Var()), l.Negated()
	e.lits = e.lits[:0]
	for i, input := range e.view.Inputs(l.Var()) {
		e.lits = append(e.lits, e.use(input.NotIf(negated)).NotIf(negated))
		if op == formula.Xor || op == formula.Ite && i == 0 {
			e.use(input.NotIf(!negated))
		}
	}
	e.tseitin.Define(formula.Gate{Var: own.Var(), Op: op, Inputs: e.lits}, Positive.FlipIf(negated))
	if op == formula.Ite {
		// This clause follows from the other two, but propagates before the condition is known.
		e.Solver.Add(own.Not(), e.lits[1].NotIf(negated), e.lits[2].NotIf(negated))
	}
}

// use returns a literal of the solver that implies l, once nothing is pending.
func (e *Encoder) use(l formula.Lit) formula.Lit {
	e.meter.Spend(15)
	e.isInterrupted() // A clause is always finished, but a task may pause within a long one.
	known, side := e.encoded[l.Var()], Positive.FlipIf(l.Negated())
	if known.v == 0 {
		known.v, e.nodes = e.Solver.NewVar(), append(e.nodes, l.Var().Pos())
	}
	own := known.v.Pos().NotIf(l.Negated())
	if known.sides&side != 0 {
		return own
	}
	e.encoded[l.Var()] = encoding{known.v, known.sides | side}
	if e.view.IsGate(l.Var()) {
		e.Pending = append(e.Pending, l)
	} else {
		e.Free = append(e.Free, own)
	}
	return own
}

// Suggest hands the solver a clause of nodes that follows from its goals, as if it had
// learned that. It leaves out one that would need more of the graph encoded.
func (e *Encoder) Suggest(clause []formula.Lit, glue int) {
	e.meter.Spend(10 * len(clause))
	e.lits = e.lits[:0]
	for _, l := range clause {
		own := e.encoded[l.Var()].v
		if own == 0 {
			return
		}
		e.lits = append(e.lits, own.Pos().NotIf(l.Negated()))
	}
	e.Solver.Suggest(e.lits, glue)
}
