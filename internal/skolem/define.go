package skolem

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// Some functions need no search. A variable is defined if two models of the matrix
// that agree on all it sees also agree on it (Padoa); an interpolant then is its
// function. It is unate if one of its values never does harm. Both questions are about
// two copies of the matrix, with assumptions that equate their variables.

// copies is the matrix and a twin, whose variables follow the matrix's own.
type copies struct {
	encoder  *logic.Encoder
	goal     formula.Lit
	twinGoal formula.Lit
	// twins and equal are by variable: its twin, and the gate that equates the two.
	twins, equal logic.Images
}

func (s *Solver) define() {
	meter := s.meter.Part(*definingSteps + *definingStepsPerNode*int64(s.graph.Len()))
	defer meter.Report()
	if s.meter.Spent() {
		return
	}
	both := s.newCopies(meter)
	for i, c := range s.candidates {
		if meter.Spent() {
			return
		}
		if unit, isUnate := s.findUnate(both, c.y); isUnate {
			// This drops models, so from now on it is a part of the matrix.
			s.goal, c.function, c.isDefined = s.graph.And(s.goal, unit), logic.Constant(!unit.Negated()), true
			both.encoder.Require(unit)
			both.encoder.Require(both.twins.Of(unit))
		} else if seen := s.seenBy(i); both.canDiffer(c.y, seen) == formula.False {
			s.interpolate(c, seen, meter)
		}
		if c.isDefined {
			s.stats.Definitions++
		}
	}
}

// seenBy lists the variables that the i-th candidate may read.
func (s *Solver) seenBy(i int) []formula.Var {
	y := s.candidates[i].y
	return slices.DeleteFunc(s.variables(i), func(v formula.Var) bool { return !s.prefix.Sees(y, v) })
}

// variables lists the universal ones, and those of the first candidates.
func (s *Solver) variables(candidates int) []formula.Var {
	vars := slices.Clone(s.universals)
	for _, c := range s.candidates[:candidates] {
		vars = append(vars, c.y)
	}
	return vars
}

func (s *Solver) findUnate(both *copies, y formula.Var) (unit formula.Lit, isUnate bool) {
	others := slices.DeleteFunc(s.variables(len(s.candidates)), func(v formula.Var) bool { return v == y })
	for _, unit := range []formula.Lit{y.Pos(), y.Neg()} {
		if both.ask(others, both.twinGoal.Not(), unit.Not(), both.twins.Of(unit)) == formula.False {
			return unit, true
		}
	}
	return 0, false
}

func (c *copies) canDiffer(y formula.Var, seen []formula.Var) formula.Verdict {
	return c.ask(seen, c.twinGoal, y.Pos(), c.twins[y].Not())
}

// ask looks for a model of the matrix whose twin agrees on some variables.
func (c *copies) ask(agreeing []formula.Var, demands ...formula.Lit) formula.Verdict {
	assumptions := append(make([]formula.Lit, 0, len(agreeing)+len(demands)+1), c.goal)
	for _, v := range agreeing {
		assumptions = append(assumptions, c.equal[v])
	}
	return c.encoder.Solve(*definingConflicts, append(assumptions, demands...)...)
}

func (s *Solver) newCopies(meter *effort.Meter) *copies {
	g := logic.New(logic.AllGates, s.maxVar)
	g.Meter = meter
	c := &copies{encoder: logic.NewEncoder(g, meter).Interruptible(), twins: make(logic.Images, s.maxVar+1), equal: make(logic.Images, s.maxVar+1)}
	for _, v := range s.variables(len(s.candidates)) {
		c.twins[v] = g.NewInput().Pos()
		c.equal[v] = g.Xor(v.Pos(), c.twins[v]).Not()
	}
	// Once the meter is spent, nobody reads the copies, so they need not be right.
	copyGoal := func(inputs logic.Images) formula.Lit {
		var copier logic.Substitution
		copier.Start(s.graph, g, func(v formula.Var) (formula.Lit, bool) {
			if s.graph.IsGate(v) {
				return logic.False, meter.Spent()
			}
			return inputs[v], true
		})
		return copier.Of(s.goal)
	}
	c.goal, c.twinGoal = copyGoal(logic.Identity(s.maxVar)), copyGoal(c.twins)
	return c
}
