package logic

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// Prover decides whether a goal can be true, as an equivalence checker does: by hashing,
// simulation and sweeping, and only then by a SAT solver. From one goal to the next it
// keeps the equivalences that it has proven, and the plays that have told nodes apart.
type Prover struct {
	*knowledge
	meter *effort.Meter
	// goal is a node of proven. firstSize counts the gates that it had at the start.
	goal      formula.Lit
	firstSize formula.Var
	// A pass of sweeping takes turns with a solver on what that leaves. After the last
	// pass that can be of use, conflicts is 0.
	pass      *sweeper
	conflicts int
	solver    *Encoder
	// The pass began at passStart on the meter, and the solver may go on until solverEnd.
	passStart, solverEnd int64
	// size counts the gates of the goal, and twins those that agree with another in simulation.
	size    formula.Var
	twins   int
	witness []bool
}

// NewProver returns one for goals over the variables up to inputs.
func NewProver(inputs formula.Var, meter *effort.Meter) *Prover {
	return &Prover{knowledge: newKnowledge(inputs, meter), meter: meter}
}

// Inputs returns their number.
func (p *Prover) Inputs() formula.Var { return p.inputs }

// Bytes estimates the memory in use.
func (p *Prover) Bytes() int64 {
	bytes := p.proven.Bytes() + 50*int64(p.proven.Len()) + 40*int64(p.size) + 8*int64(len(p.plays))*int64(p.inputs)
	if p.solver != nil {
		bytes += p.solver.Bytes()
	}
	return bytes
}

// Begin takes a new goal, which build makes in an and-inverter graph over the inputs.
func (p *Prover) Begin(build func(*Graph) formula.Lit) {
	if p.proven.Len() > *proverGrowth*max(p.firstSize, 1000) {
		plays := p.plays
		p.knowledge = newKnowledge(p.inputs, p.meter)
		p.plays = plays
	}
	g := New(BinaryAnds, p.inputs)
	g.Meter = p.meter
	p.conflicts, p.witness = *sweepConflicts, nil
	p.beginPass(g, build(g))
	p.firstSize = p.size
}

// beginPass sweeps only the cone of the goal.
func (p *Prover) beginPass(g *Graph, goal formula.Lit) {
	cone := NewCopy(BinaryAnds, p.inputs)
	cone.Meter = p.meter
	goal = Substitute(g, cone, formula.Var.Pos).Of(goal)
	p.passStart, p.size, p.solver = p.meter.Steps, cone.Len()-1-p.inputs, nil
	p.pass, p.twins = newSweeper(p.knowledge, cone, goal, p.conflicts), 0
	for _, v := range p.pass.followers {
		if p.pass.leaders[v].Var() != 0 {
			p.twins++
		}
	}
}

// Run goes on for about so many steps.
func (p *Prover) Run(steps int64) formula.Verdict {
	for end := p.meter.Steps + steps; p.meter.Steps < end && !p.meter.Spent(); {
		switch {
		case p.pass == nil && p.conflicts > 0 && p.meter.Steps >= p.solverEnd:
			p.beginPass(p.proven, p.goal)
		case p.pass == nil:
			if verdict := p.solve(end); verdict != formula.Unknown {
				return verdict
			}
		case p.pass.witness != nil:
			p.witness = p.pass.witness
			return formula.True
		case p.pass.next < p.pass.from.Len():
			p.pass.step()
		case p.pass.filled > 0:
			p.pass.flush()
		default:
			p.endPass()
		}
	}
	return formula.Unknown
}

func (p *Prover) endPass() {
	p.goal = p.find(p.pass.images.Of(p.pass.goal))
	p.solverEnd = p.meter.Steps + (p.meter.Steps - p.passStart)
	// The goal itself is one of the undecided nodes.
	p.conflicts *= *conflictGrowth
	if p.pass.undecided <= 1 || p.conflicts > *mostConflicts {
		p.conflicts, p.twins = 0, 0
	}
	view := NewSupergates(p.proven, p.goal)
	p.size = 0
	for _, readers := range view.Readers[p.inputs+1:] {
		p.size += formula.Var(min(readers, 1))
	}
	p.pass, p.solver = nil, NewEncoder(view, p.meter)
	p.solver.Require(p.goal)
}

func (p *Prover) solve(end int64) formula.Verdict {
	if p.conflicts > 0 {
		end = min(end, p.solverEnd)
	}
	verdict := p.solver.Solver.SolveUntil(end)
	if verdict == formula.True {
		p.witness = make([]bool, p.inputs)
		word := make([]uint64, p.inputs)
		for i := range p.witness {
			p.witness[i] = p.solver.Holds(formula.Var(i + 1))
			word[i] = -uint64(Constant(p.witness[i])) ^ 1<<p.random.IntN(64)&^1
		}
		p.keep(word)
	}
	return verdict
}

// Holds returns the value of an input that makes the goal true, once Run has found one.
func (p *Prover) Holds(input formula.Var) bool { return p.witness[input-1] }

// Promise estimates what the prover has on a plain SAT solver: the part of the goal's gates
// that sweeping has removed, or that simulation has found a twin for.
func (p *Prover) Promise() (part float64, isSwept bool) {
	if p.size == 0 || p.pass != nil && p.pass.witness != nil {
		return 1, false
	}
	return float64(int(p.firstSize)-int(p.size)+p.twins) / float64(max(p.firstSize, 1)), p.pass == nil && p.conflicts == 0
}
