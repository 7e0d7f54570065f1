package formula

import "strings"

// Namespace holds the names that are in use. Each name that qpipe adds to a user's,
// in any format, comes from [Namespace.Invent].
type Namespace map[string]bool

// Take marks a name as used. A bit such as x[0] also takes the name of its bus.
func (n Namespace) Take(name string) {
	bus, _, _ := strings.Cut(name, "[")
	n[name], n[bus] = true, true
}

// Invent takes and returns name, followed by as many underscores as make it new.
func (n Namespace) Invent(name string) string {
	for name == "" || n[name] {
		name += "_"
	}
	n.Take(name)
	return name
}

// Namespace returns the names of the inputs and outputs.
func (s *Strategy) Namespace() Namespace {
	n := make(Namespace, len(s.Inputs)+len(s.Outputs))
	for _, name := range s.Inputs {
		n.Take(name)
	}
	for _, output := range s.Outputs {
		n.Take(output.Name)
	}
	return n
}
