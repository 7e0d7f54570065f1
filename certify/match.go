package certify

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/record"
)

// match is a prenex formula with a strategy's functions in place of the winner's variables,
// in one hashed graph.
type match struct {
	formula formula.Formula
	winner  formula.Quantifier
	depths  []formula.Depth
	graph   *logic.Graph
	// values holds each variable's function, or its input in the graph.
	values logic.Images
	// isSet tells which variables have a function.
	isSet []bool
}

// newMatch checks everything about s except whether it wins.
func newMatch(ctx context.Context, f formula.Formula, s *formula.Strategy, options Options) (*match, error) {
	prenexed, err := prenex(ctx, f, options)
	if err != nil {
		return nil, err
	}
	m, err := matchPrenex(prenexed, s)
	return m, hintAtRecord(err, f)
}

func matchPrenex(f formula.Formula, s *formula.Strategy) (*match, error) {
	claimed := *s
	claimed.Verdict = claim(f, s)
	if err := claimed.Validate(); err != nil {
		return nil, err
	}
	head := f.Head()
	m := &match{
		formula: f, winner: logic.Winner(claimed.Verdict), depths: head.Prefix.Depths(head.MaxVar),
		graph: logic.New(logic.BinaryAnds, head.MaxVar), values: logic.Identity(head.MaxVar), isSet: make([]bool, head.MaxVar+1),
	}
	if flaw := m.substitute(s); flaw != nil {
		return nil, flaw
	}
	return m, nil
}

// hintAtRecord explains the likely mistake with a formula that came through a pipe.
func hintAtRecord(err error, f formula.Formula) error {
	flaw := new(Error)
	if !errors.As(err, &flaw) {
		return err
	}
	if history, unread := record.Read(f); unread == nil && history != nil {
		flaw.Cause = fmt.Errorf("%w (qpipe has simplified this formula, and its certificates are for the original file)", flaw.Cause)
	}
	return err
}

// node is the image of a strategy's node, with the deepest variable that it reads.
type node struct {
	image   formula.Lit
	deepest formula.Var
}

func (m *match) substitute(s *formula.Strategy) *Error {
	named := naming.VarsByName(m.formula)
	nodes := make([]node, 1, 1+len(s.Inputs)+len(s.Gates))
	image := func(signal formula.Signal) formula.Lit { return nodes[signal.Node()].image.NotIf(signal.Negated()) }
	for _, name := range s.Inputs {
		v := named[name]
		if flaw := m.checkOwner("input", name, v, m.winner.Opponent()); flaw != nil {
			return flaw
		}
		nodes = append(nodes, node{m.values[v], v})
	}
	for _, gate := range s.Gates {
		deepest := nodes[gate[0].Node()].deepest
		if other := nodes[gate[1].Node()].deepest; m.depths[other] > m.depths[deepest] {
			deepest = other
		}
		nodes = append(nodes, node{m.graph.And(image(gate[0]), image(gate[1])), deepest})
	}
	for _, output := range s.Outputs {
		v, read := named[output.Name], nodes[output.Signal.Node()].deepest
		switch flaw := m.checkOwner("output", output.Name, v, m.winner); {
		case flaw != nil:
			return flaw
		case v == 0:
		case m.isSet[v] && m.values[v] != image(output.Signal):
			return flawf(ErrNames, "variable %s has two functions", output.Name)
		case m.depths[read] > m.depths[v]:
			return flawf(ErrOrder, "the function of %s reads %s, which is set later", output.Name, m.formula.LitName(read.Pos()))
		default:
			m.values[v], m.isSet[v] = image(output.Signal), true
		}
	}
	return nil
}

// checkOwner requires a port to be a variable of owner. It also accepts a number that only
// the header of a QDIMACS file mentions: such an input is false, and such an output has no effect.
func (m *match) checkOwner(port, name string, v formula.Var, owner formula.Quantifier) *Error {
	if v == 0 {
		if number, err := strconv.ParseInt(name, 10, 64); err == nil && 0 < number && number <= m.formula.Head().DeclaredVars {
			return nil
		}
		return flawf(ErrNames, "%s %s is none of its variables", port, name)
	}
	if m.depths[v].Quantifier() != owner {
		return flawf(ErrNames, "it claims the verdict %v, but its %s %s is %s", m.winner.Win(), port, name, adjective(owner.Opponent()))
	}
	return nil
}

func adjective(q formula.Quantifier) string {
	return [...]string{formula.Exists: "existential", formula.Forall: "universal"}[q]
}

// matrix builds the formula over the values. A circuit's gates get values too.
// It leaves out clauses once ctx has ended.
func (m *match) matrix(ctx context.Context) formula.Lit {
	var signals []formula.Lit
	if c, isCircuit := m.formula.(*formula.Circuit); isCircuit {
		m.graph.AddGates(c.Gates, m.values)
		return m.values.Of(c.Output)
	}
	all, watch := logic.True, effort.Watch(ctx)
	for clause := range m.formula.(*formula.CNF).Clauses.All() {
		if watch.SpentAfter(15 * len(clause)) {
			break
		}
		// In this order, hashing merges the clause that defines a gate with the gate's own function.
		signals = m.values.Append(signals[:0], clause)
		slices.Sort(signals)
		all = m.graph.And(all, m.graph.Or(signals...))
	}
	return all
}

// lost returns the signal that is true where the opponent wins.
func (m *match) lost(ctx context.Context) formula.Lit {
	return m.matrix(ctx).NotIf(m.winner == formula.Exists)
}

// defeat describes a play that the strategy loses.
func (m *match) defeat(play logic.Simulation) *Error {
	holds := func(l formula.Lit) bool { return play.Of(m.values.Of(l))&1 == 1 }
	how := "the circuit is " + m.winner.Opponent().Win().String()
	if f, isCNF := m.formula.(*formula.CNF); isCNF {
		how = "every clause is true"
		for i := range f.Clauses.Len() {
			if clause := f.Clauses.At(i); !slices.ContainsFunc(clause, holds) {
				how = fmt.Sprintf("clause %d (%s) is false", i+1, abridge(litNames(f, clause)))
				break
			}
		}
	}
	var moves, unset []formula.Lit
	for _, block := range m.formula.Head().Prefix {
		for _, v := range block.Vars {
			if m.isSet[v] {
				continue
			}
			moves = append(moves, v.Pos().NotIf(!holds(v.Pos())))
			if block.Quantifier == m.winner {
				unset = append(unset, v.Pos())
			}
		}
	}
	if len(unset) > 0 {
		how += ", and there is no function for " + abridge(litNames(m.formula, unset))
	}
	flaw := flawf(ErrLoses, "%s", how)
	flaw.Counterexample = litNames(m.formula, moves)
	return flaw
}
