package aig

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
	Of []Signal
}

// NewFunctions returns the strategy that makes every variable false.
func NewFunctions(winner formula.Quantifier, maxVar formula.Var) Functions {
	return Functions{New(), winner, make([]Signal, maxVar+1)}
}

// Winner returns the player who wins under a verdict that is known.
func Winner(verdict formula.Verdict) formula.Quantifier {
	if verdict == formula.False {
		return formula.Forall
	}
	return formula.Exists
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
	var inputs []Signal
	evaluateGates := func(depth formula.Depth) {
		for _, gate := range gatesAt[depth] {
			inputs = inputs[:0]
			for _, l := range gate.Inputs {
				inputs = append(inputs, closed.Of[l.Var()].NotIf(l.Negated()))
			}
			closed.Of[gate.Var] = closed.Graph.Apply(gate.Op, inputs)
		}
	}
	copier := NewCopier(fs.Graph, closed.Graph, func(v formula.Var) Signal { return closed.Of[v] })
	evaluateGates(0)
	for _, block := range head.Prefix {
		for _, v := range block.Vars {
			if block.Quantifier == fs.Winner {
				closed.Of[v] = copier.Copy(fs.Of[v])
			} else {
				closed.Of[v] = closed.Graph.Var(v)
			}
		}
		evaluateGates(depths[block.Vars[0]])
	}
	return closed
}

// Export returns the strategy in f's names, without dead gates. Each of the
// opponent's variables is an input and each of the winner's an output, both in
// the order of the prefix. The functions must read only the opponent's variables.
func (fs Functions) Export(f formula.Formula) *formula.Strategy {
	s := &formula.Strategy{Verdict: fs.Winner.Win()}
	live, prefix := New(), f.Head().Prefix
	for _, block := range prefix {
		for _, v := range block.Vars {
			if block.Quantifier != fs.Winner {
				live.Var(v)
				s.Inputs = append(s.Inputs, f.LitName(v.Pos()))
			}
		}
	}
	copier := NewCopier(fs.Graph, live, live.Var)
	for _, block := range prefix {
		for _, v := range block.Vars {
			if block.Quantifier == fs.Winner {
				s.Outputs = append(s.Outputs, formula.Function{Name: f.LitName(v.Pos()), Signal: copier.Copy(fs.Of[v])})
			}
		}
	}
	s.Gates = make([][2]Signal, 0, live.Len()-1-len(s.Inputs))
	for _, gate := range live.nodes[1+len(s.Inputs):] {
		s.Gates = append(s.Gates, gate)
	}
	return s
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
// has. Such an input is false, and such an output is dropped.
func Adapt(s *formula.Strategy, f formula.Formula) Functions {
	return adapt(s, f.Head().MaxVar, variablesOf(f))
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
	images := make([]Signal, 1+len(s.Inputs), 1+len(s.Inputs)+len(s.Gates))
	image := func(s Signal) Signal { return images[s.Node()].NotIf(s.Negated()) }
	for i, name := range s.Inputs {
		if v := named[fs.Winner.Opponent()][name]; v != 0 {
			images[1+i] = fs.Graph.Var(v)
		}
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
