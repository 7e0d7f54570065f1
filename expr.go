package qpipe

import (
	"errors"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Expr is a Boolean expression over named variables. It never changes, so
// formulas and goroutines can share it, and it is encoded once however often a
// formula uses it. The zero Expr is no expression: to assert it is an error.
type Expr struct {
	node    *node
	negated bool
}

// node is a variable or a gate.
type node struct {
	isVariable bool
	name       string
	op         formula.Op
	inputs     []Expr
}

var errZeroExpr = errors.New("qpipe: an expression is the zero Expr: it was never set")

// Var returns the variable of that name. A formula that uses it must quantify it.
func Var(name string) Expr { return Expr{node: &node{isVariable: true, name: name}} }

// Const returns an expression that always has this value.
func Const(value bool) Expr { return Expr{And().node, !value} }

func gate(op formula.Op, inputs ...Expr) Expr {
	return Expr{node: &node{op: op, inputs: slices.Clone(inputs)}}
}

// Not holds if e does not.
func Not(e Expr) Expr { return Expr{e.node, !e.negated} }

// And holds if all inputs do, and so if there is none.
func And(inputs ...Expr) Expr { return gate(formula.And, inputs...) }

// Or holds if some input does.
func Or(inputs ...Expr) Expr { return gate(formula.Or, inputs...) }

// Xor holds if a and b differ.
func Xor(a, b Expr) Expr { return gate(formula.Xor, a, b) }

// Iff holds if a and b are equal.
func Iff(a, b Expr) Expr { return Not(Xor(a, b)) }

// Implies holds unless a does and b does not.
func Implies(a, b Expr) Expr { return Or(Not(a), b) }

// Ite equals then if the condition holds, and else otherwise.
func Ite(condition, then, otherwise Expr) Expr { return gate(formula.Ite, condition, then, otherwise) }

// AtMostOne holds unless two inputs do. Its size is linear in theirs.
func AtMostOne(inputs ...Expr) Expr {
	earlier, clashes := Const(false), make([]Expr, len(inputs))
	for i, e := range inputs {
		clashes[i], earlier = And(earlier, e), Or(earlier, e)
	}
	return Not(Or(clashes...))
}

// ExactlyOne holds if one input does and no other.
func ExactlyOne(inputs ...Expr) Expr { return And(Or(inputs...), AtMostOne(inputs...)) }

// Name returns the name of a variable, negated or not, and "" for a gate.
func (e Expr) Name() string {
	if e.node == nil {
		return ""
	}
	return e.node.name
}

// String spells a variable as QCIR does, and gives a gate's operation alone.
func (e Expr) String() string {
	if e.node == nil {
		return "(unset)"
	}
	text := e.node.name
	if !e.node.isVariable {
		text = e.node.op.String() + "(...)"
	}
	if e.negated {
		return "-" + text
	}
	return text
}

// fold computes a value for each node below root that known lacks, inputs
// first. It keeps its own stack, since expressions can be very deep.
func fold[T any](root Expr, known map[*node]T, compute func(*node) (T, error)) error {
	isKnown := func(e Expr) bool {
		_, is := known[e.node]
		return is
	}
	for stack := []Expr{root}; len(stack) > 0; {
		top := len(stack) - 1
		e := stack[top]
		if e.node == nil {
			return errZeroExpr
		}
		if isKnown(e) {
			stack = stack[:top]
			continue
		}
		for _, input := range slices.Backward(e.node.inputs) {
			if !isKnown(input) {
				stack = append(stack, input)
			}
		}
		if len(stack) == top+1 {
			value, err := compute(e.node)
			if err != nil {
				return err
			}
			known[e.node] = value
		}
	}
	return nil
}
