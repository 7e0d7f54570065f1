package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// Shrink returns a strategy with the same functions and no more gates. It rewrites
// and sweeps for as long as that pays, and the meter allows.
//
// The strategy must come from [Functions.Export]. That lists each gate for the earliest
// output that reads it, so that sweeping gives no function a later variable to read.
func Shrink(s *formula.Strategy, meter *effort.Meter) *formula.Strategy {
	for range *shrinkRounds {
		before := len(s.Gates)
		if before == 0 || before > *mostShrunkGates || meter.Spent() {
			break
		}
		s = after(s, meter, Rewrite)
		if meter.Left() > *sweepStepsPerGate*int64(len(s.Gates)) {
			s = after(s, meter, func(g *Graph, _ ...formula.Lit) (*Graph, Images) { return Sweep(g) })
		}
		if *gatesPerGain*(before-len(s.Gates)) < before {
			break
		}
	}
	return s
}

// after returns the result of a pass if that is smaller, and otherwise s.
func after(s *formula.Strategy, meter *effort.Meter, pass func(*Graph, ...formula.Lit) (*Graph, Images)) *formula.Strategy {
	g, roots := graphOf(s)
	g.Meter = meter
	g, images := pass(g, roots...)
	if smaller := withGates(s, g, images.Append(nil, roots)); len(smaller.Gates) < len(s.Gates) {
		return smaller
	}
	return s
}

// graphOf returns the gates of s, which are hashed, as a graph that is only read.
func graphOf(s *formula.Strategy) (*Graph, []formula.Lit) {
	given := NewCopy(BinaryAnds, formula.Var(len(s.Inputs)))
	for _, gate := range s.Gates {
		given.nodes = append(given.nodes, node{formula.Lit(min(gate[0], gate[1])), formula.Lit(max(gate[0], gate[1]))})
	}
	var roots []formula.Lit
	for _, output := range s.Outputs {
		roots = append(roots, formula.Lit(output.Signal))
	}
	return given, roots
}

// withGates returns s with the gates under some roots, of a graph whose first nodes are its inputs.
func withGates(s *formula.Strategy, g *Graph, roots []formula.Lit) *formula.Strategy {
	result := &formula.Strategy{Verdict: s.Verdict, Inputs: s.Inputs, Outputs: slices.Clone(s.Outputs)}
	live := NewCopy(BinaryAnds, formula.Var(len(s.Inputs)))
	copier := Substitute(g, live, formula.Var.Pos)
	for i, root := range roots {
		result.Outputs[i].Signal = formula.Signal(copier.Of(root))
	}
	result.Gates = live.signals(len(s.Inputs))
	return result
}
