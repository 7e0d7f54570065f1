package generate

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/qpipe/qpipe/formula"
)

// maxLiterals bounds a generated formula, at about 4 GB of text.
const maxLiterals = 500_000_000

// Request holds the settings of the random family.
type Request struct {
	Shape
	Seed uint64
}

// Build returns a family's formula of size n. Only a random one can be a circuit.
func (r Request) Build(family string, n int, wantsCircuit bool) (formula.Formula, error) {
	r.Vars, r.Size = n, cmp.Or(r.Size, 4*n)
	size := float64(n)
	literals, isKnown := map[string]float64{"cr": 6 * size * size, "qparity": 12 * size, "phi": 16 * size, "random": max(size, float64(r.Size)*float64(r.Width))}[family]
	switch {
	case !isKnown:
		return nil, fmt.Errorf("unknown family %q: choose from cr, qparity, phi, random", family)
	case literals > maxLiterals:
		return nil, fmt.Errorf("%s %d would have more than %d literals", family, n, maxLiterals)
	case family != "random":
		return map[string]func(int) *formula.CNF{"cr": CR, "qparity": QParity, "phi": Phi}[family](n), nil
	case r.Blocks < 1 || r.Width < 1 || r.Size < 0:
		return nil, errors.New("--blocks, --size and --width must be positive")
	case wantsCircuit:
		return RandomCircuit(Source(r.Seed), r.Shape), nil
	}
	return RandomCNF(Source(r.Seed), r.Shape), nil
}
