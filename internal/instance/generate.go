// Package instance generates formulas, for "qpipe gen" and for tests, and measures them,
// for "qpipe stats" and for choosing a route.
package instance

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// maxLiterals bounds a generated formula, at about 4 GB of text.
const maxLiterals = 500_000_000

// Request holds the settings of the random family.
type Request struct {
	Shape
	Seed uint64
}

// family has about perN·N + perSquare·N² literals.
type family struct {
	name            string
	build           func(n int) *formula.DQBF
	perN, perSquare float64
}

const randomFamily = "random"

var families = []family{
	{"cr", linear(CR), 0, 6},
	{"qparity", linear(QParity), 12, 0},
	{"phi", linear(Phi), 16, 0},
	{"equality", linear(Equality), 7, 0},
	{"twin-equality", linear(TwinEquality), 22, 0},
	{"henkin-equality", HenkinEquality, 22, 0},
	{"bridged-parity", linear(BridgedParity), 32, 0},
	{name: randomFamily},
}

func linear(build func(int) *formula.CNF) func(int) *formula.DQBF {
	return func(n int) *formula.DQBF { return &formula.DQBF{Relaxation: build(n)} }
}

// Families lists the names that [Request.Build] takes.
func Families() (names []string) {
	for _, f := range families {
		names = append(names, f.name)
	}
	return names
}

// Build returns a family's formula of size n. Only a random one can be a circuit.
func (r Request) Build(name string, n int, wantsCircuit bool) (*formula.DQBF, error) {
	at := slices.Index(Families(), name)
	if at < 0 {
		return nil, fmt.Errorf("unknown family %q: choose from %s", name, strings.Join(Families(), ", "))
	}
	r.Vars, r.Size = n, cmp.Or(r.Size, 4*n)
	chosen, size := families[at], float64(n)
	literals := size * (chosen.perN + size*chosen.perSquare)
	if name == randomFamily {
		literals = max(size, float64(r.Size)*float64(r.Width))
	}
	switch {
	case literals > maxLiterals:
		return nil, fmt.Errorf("%s %d would have more than %d literals", name, n, maxLiterals)
	case name != randomFamily:
		return chosen.build(n), nil
	case r.Blocks < 1 || r.Width < 1 || r.Size < 0:
		return nil, errors.New("--blocks, --size and --width must be positive")
	case wantsCircuit:
		return &formula.DQBF{Relaxation: RandomCircuit(Source(r.Seed), r.Shape)}, nil
	}
	return &formula.DQBF{Relaxation: RandomCNF(Source(r.Seed), r.Shape)}, nil
}
