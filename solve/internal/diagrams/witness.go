package diagrams

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// recordWitness has some variables make f true, if they can. One pass upwards tells from
// which nodes they can, and one downwards follows a path through such nodes. So the
// search is the same with a strategy and without.
func (s *Matrix) recordWitness(vars []formula.Var, f Ref) {
	g := s.script.graph
	if g.Len() > engine.MaxStrategyGates {
		return
	}
	values := make(map[formula.Var]formula.Lit, len(vars))
	for _, v := range vars {
		values[v] = logic.False
	}
	// The open nodes are those that lead to a choice. Only their two sides can both be possible.
	possible, open := map[Ref]formula.Lit{False: logic.False, True: logic.True}, []Ref(nil)
	isOpen := map[Ref]bool{}
	turn := func(r Ref) (low, high Ref, takesHigh formula.Lit) {
		low, high = s.Manager.Branches(r)
		if _, isChosen := values[s.Manager.Top(r)]; isChosen {
			return low, high, possible[high]
		}
		return low, high, s.vars[s.Manager.Top(r)].input.Pos()
	}
	s.Manager.Walk(func(r Ref) {
		s.meter.Spend(100)
		low, high, takesHigh := turn(r)
		possible[r] = g.Ite(takesHigh, possible[high], possible[low])
		possible[r.Not()] = possible[r].Not()
		if _, isChosen := values[s.Manager.Top(r)]; isChosen || isOpen[low] || isOpen[high] {
			isOpen[r], isOpen[r.Not()] = true, true
			low, high, takesHigh = turn(r.Not())
			possible[r.Not()], open = g.Ite(takesHigh, possible[high], possible[low]), append(open, r, r.Not())
		}
	}, f)
	reached := map[Ref]formula.Lit{f: logic.True}
	for _, r := range slices.Backward(open) {
		low, high, takesHigh := turn(r)
		goesHigh := g.And(reached[r], takesHigh)
		reached[high], reached[low] = g.Or(reached[high], goesHigh), g.Or(reached[low], g.And(reached[r], takesHigh.Not()))
		if value, isChosen := values[s.Manager.Top(r)]; isChosen {
			values[s.Manager.Top(r)] = g.Or(value, goesHigh)
		}
	}
	var st step
	for _, v := range vars {
		// The opponent may have a use for its variables where these cannot decide.
		if !s.IsProvers(v) {
			values[v] = g.Ite(possible[f], values[v], s.vars[v].input.Pos())
		}
		st = append(st, setting{v, values[v]})
	}
	s.script.steps = append(s.script.steps, st)
}
