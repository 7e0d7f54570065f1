package aig

import "github.com/qpipe/qpipe/formula"

// unset marks a node that has no image yet. No graph is large enough to use it.
const unset = ^Signal(0)

// Copier copies cones from one graph into another, or into the same one, and
// replaces their inputs on the way. It copies each node once.
type Copier struct {
	from, to *Graph
	image    func(formula.Var) Signal
	images   []Signal
	stack    []int
}

// NewCopier returns a copier that replaces each input by its image in to. It
// asks for a variable's image when it first meets it.
func NewCopier(from, to *Graph, image func(formula.Var) Signal) *Copier {
	return &Copier{from: from, to: to, image: image, images: []Signal{False}}
}

// Copy returns the image of s.
func (c *Copier) Copy(s Signal) Signal {
	for len(c.images) <= s.Node() {
		c.images = append(c.images, unset)
	}
	for c.stack = append(c.stack[:0], s.Node()); len(c.stack) > 0; {
		n := c.stack[len(c.stack)-1]
		switch a, b, isGate := c.from.Gate(n); {
		case c.images[n] != unset:
			c.stack = c.stack[:len(c.stack)-1]
		case !isGate:
			c.images[n] = c.image(c.from.Input(n))
		case c.images[a.Node()] == unset:
			c.stack = append(c.stack, a.Node())
		case c.images[b.Node()] == unset:
			c.stack = append(c.stack, b.Node())
		default:
			c.images[n] = c.to.And(c.known(a), c.known(b))
		}
	}
	return c.known(s)
}

func (c *Copier) known(s Signal) Signal { return c.images[s.Node()].NotIf(s.Negated()) }
