package logic

import "github.com/qpipe/qpipe/formula"

// Substitution copies cones from one graph into another, or into the same one,
// with some nodes replaced. It copies each node once, and no more of a conjunction
// than it takes to find it false. Starting it again takes constant time.
type Substitution struct {
	from, to *Graph
	replace  func(formula.Var) (image formula.Lit, isReplaced bool)
	images   []image
	round    uint32
	path     []visit
	operands []formula.Lit
}

type image struct {
	lit   formula.Lit
	round uint32
}

// visit is a gate on the path. Its copied inputs start at operands[first].
type visit struct {
	gate   formula.Var
	inputs []formula.Lit
	first  int
}

// Substitute returns a substitution that replaces just the inputs.
func Substitute(from, to *Graph, image func(input formula.Var) formula.Lit) *Substitution {
	s := new(Substitution)
	s.Start(from, to, func(v formula.Var) (formula.Lit, bool) {
		if from.IsGate(v) {
			return 0, false
		}
		return image(v), true
	})
	return s
}

// Start forgets all images. It asks replace about a node when it first meets it,
// and must get an image for an input.
func (s *Substitution) Start(from, to *Graph, replace func(formula.Var) (image formula.Lit, isReplaced bool)) {
	s.from, s.to, s.replace = from, to, replace
	if s.round == 1<<32-1 {
		s.images, s.round = nil, 0
	}
	s.round++
	s.Map(0, False)
}

// Map gives a node its image.
func (s *Substitution) Map(v formula.Var, to formula.Lit) {
	s.grow()
	s.images[v] = image{to, s.round}
}

func (s *Substitution) grow() {
	if missing := len(s.from.nodes) - len(s.images); missing > 0 {
		s.images = append(s.images, make([]image, missing)...)
	}
}

// HasRead reports whether a node has got an image since the start.
func (s *Substitution) HasRead(v formula.Var) bool { return s.images[v].round == s.round }

// Of returns the image of root.
func (s *Substitution) Of(root formula.Lit) formula.Lit {
	s.grow()
	s.enter(root.Var())
	for len(s.path) > 0 {
		s.step()
	}
	return s.images[root.Var()].lit ^ root&1
}

// enter reports whether v has to be copied, and then puts it on the path.
func (s *Substitution) enter(v formula.Var) bool {
	if s.HasRead(v) {
		return false
	}
	if lit, isReplaced := s.replace(v); isReplaced {
		s.images[v] = image{lit, s.round}
		return false
	}
	inputs := s.from.Inputs(v)
	s.from.Meter.Spend(6 + 2*len(inputs))
	s.path = append(s.path, visit{v, inputs, len(s.operands)})
	return true
}

// step works on the last gate of the path, until it needs another or is done.
func (s *Substitution) step() {
	top := &s.path[len(s.path)-1]
	op, result := s.from.Op(top.gate), True
	for ; len(top.inputs) > 0 && result == True; top.inputs = top.inputs[1:] {
		input := top.inputs[0]
		if !s.HasRead(input.Var()) && s.enter(input.Var()) {
			return
		}
		if l := s.images[input.Var()].lit ^ input&1; l > True || op != formula.And {
			s.operands = append(s.operands, l)
		} else {
			result = l
		}
	}
	if operands := s.operands[top.first:]; result == True && len(operands) > 0 {
		result = s.to.Gate(op, operands...)
	}
	s.images[top.gate] = image{result, s.round}
	s.operands, s.path = s.operands[:top.first], s.path[:len(s.path)-1]
}
