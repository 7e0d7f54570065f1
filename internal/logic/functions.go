package logic

import (
	"fmt"

	"github.com/qpipe/qpipe/formula"
)

// Functions is a strategy in the variables of one formula.
type Functions struct {
	Graph  *Graph
	Winner formula.Quantifier
	// Of holds the function of each of the winner's variables, indexed by
	// variable. Other entries have no meaning.
	Of Images
}

// NewFunctions returns the strategy that makes every variable false.
func NewFunctions(winner formula.Quantifier, maxVar formula.Var) Functions {
	return Functions{New(BinaryAnds, maxVar), winner, make(Images, maxVar+1)}
}

// Winner returns the player who wins under a verdict that is known.
func Winner(verdict formula.Verdict) formula.Quantifier {
	if verdict == formula.False {
		return formula.Forall
	}
	return formula.Exists
}

// SwapPlayers returns the prefix of a formula's negation.
func SwapPlayers(prefix formula.Prefix) (swapped formula.Prefix) {
	for _, block := range prefix {
		swapped = swapped.Append(block.Quantifier.Opponent(), block.Vars...)
	}
	return swapped
}

// Closed returns functions that read only the opponent's variables. Those of fs
// may also read the winner's own earlier variables, and the gates of f whose
// inputs are all earlier.
func (fs Functions) Closed(f formula.Formula) Functions {
	head := f.Head()
	closed := NewFunctions(fs.Winner, head.MaxVar)
	depths := head.Prefix.Depths(head.MaxVar)
	gatesAt := map[formula.Depth][]formula.Gate{}
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		for _, gate := range c.Gates {
			for _, l := range gate.Inputs {
				depths[gate.Var] = max(depths[gate.Var], depths[l.Var()])
			}
			gatesAt[depths[gate.Var]] = append(gatesAt[depths[gate.Var]], gate)
		}
	}
	closing := Substitute(fs.Graph, closed.Graph, func(v formula.Var) formula.Lit { return closed.Of[v] })
	closed.Graph.AddGates(gatesAt[0], closed.Of)
	for _, block := range head.Prefix {
		for _, v := range block.Vars {
			if block.Quantifier == fs.Winner {
				closed.Of[v] = closing.Of(fs.Of[v])
			} else {
				closed.Of[v] = v.Pos()
			}
		}
		closed.Graph.AddGates(gatesAt[depths[block.Vars[0]]], closed.Of)
	}
	return closed
}

// Export returns the strategy in f's names, without dead gates. Each of the
// opponent's variables is an input and each of the winner's an output, both in
// the order of the prefix. The functions must read only the opponent's variables.
func (fs Functions) Export(f formula.Formula) *formula.Strategy {
	s := &formula.Strategy{Verdict: fs.Winner.Win()}
	live, inputs, prefix := NewCopy(BinaryAnds, 0), make(Images, len(fs.Of)), f.Head().Prefix
	for _, block := range prefix {
		for _, v := range block.Vars {
			if block.Quantifier != fs.Winner {
				inputs[v] = live.NewInput().Pos()
				s.Inputs = append(s.Inputs, f.LitName(v.Pos()))
			}
		}
	}
	copier := Substitute(fs.Graph, live, func(v formula.Var) formula.Lit { return inputs[v] })
	for _, block := range prefix {
		for _, v := range block.Vars {
			if block.Quantifier == fs.Winner {
				s.Outputs = append(s.Outputs, formula.Function{Name: f.LitName(v.Pos()), Signal: formula.Signal(copier.Of(fs.Of[v]))})
			}
		}
	}
	s.Gates = live.signals(len(s.Inputs))
	return s
}

// signals returns the gates of an and-inverter graph whose inputs come first.
func (g *Graph) signals(inputs int) [][2]formula.Signal {
	gates := make([][2]formula.Signal, 0, g.gates)
	for _, gate := range g.nodes[1+inputs:] {
		gates = append(gates, [2]formula.Signal{formula.Signal(gate[0]), formula.Signal(gate[1])})
	}
	return gates
}

// Import is the inverse of [Functions.Export]. It refuses a strategy whose names
// do not fit the players of f. A variable without an output is false.
func Import(s *formula.Strategy, f formula.Formula) (Functions, error) {
	if err := s.Validate(); err != nil {
		return Functions{}, err
	}
	winner, named := Winner(s.Verdict), variablesOf(f)
	for _, name := range s.Inputs {
		if named[winner.Opponent()][name] == 0 {
			return Functions{}, fmt.Errorf("input %s is no %v variable of the formula", name, winner.Opponent())
		}
	}
	for _, output := range s.Outputs {
		if named[winner][output.Name] == 0 {
			return Functions{}, fmt.Errorf("output %s is no %v variable of the formula", output.Name, winner)
		}
	}
	return adapt(s, f.Head().MaxVar, named), nil
}

// Adapt is [Import] for a valid strategy that may name more variables than f
// has. Such an input is false, and such an output is dropped. The result has room
// for the variables up to maxVar too.
func Adapt(s *formula.Strategy, f formula.Formula, maxVar formula.Var) Functions {
	return adapt(s, max(f.Head().MaxVar, maxVar), variablesOf(f))
}

// variables finds each player's variables by name.
type variables [2]map[string]formula.Var

func variablesOf(f formula.Formula) (named variables) {
	for q := range named {
		named[q] = make(map[string]formula.Var, f.Head().Prefix.Count(formula.Quantifier(q)))
	}
	for _, block := range f.Head().Prefix {
		for _, v := range block.Vars {
			named[block.Quantifier][f.LitName(v.Pos())] = v
		}
	}
	return named
}

func adapt(s *formula.Strategy, maxVar formula.Var, named variables) Functions {
	fs := NewFunctions(Winner(s.Verdict), maxVar)
	images := make(Images, 1+len(s.Inputs), 1+len(s.Inputs)+len(s.Gates))
	image := func(s formula.Signal) formula.Lit { return images.Of(formula.Lit(s)) }
	for i, name := range s.Inputs {
		images[1+i] = named[fs.Winner.Opponent()][name].Pos()
	}
	for _, gate := range s.Gates {
		images = append(images, fs.Graph.And(image(gate[0]), image(gate[1])))
	}
	for _, output := range s.Outputs {
		if v := named[fs.Winner][output.Name]; v != 0 {
			fs.Of[v] = image(output.Signal)
		}
	}
	return fs
}

// Repair returns the new function of a repair's first variable: own, except that
// the first literal is true where all the others are false.
func (g *Graph) Repair(own formula.Lit, repair []formula.Lit, value func(formula.Lit) formula.Lit) formula.Lit {
	isDue, isNegated := True, repair[0].Negated()
	for _, l := range repair[1:] {
		isDue = g.And(isDue, value(l).Not())
	}
	return g.Or(own.NotIf(isNegated), isDue).NotIf(isNegated)
}
