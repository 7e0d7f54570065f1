package emit

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/files"
)

// AIGERFormat is a spelling of AIGER.
type AIGERFormat string

// The spellings.
const (
	AIGERText   AIGERFormat = "aag"
	AIGERBinary AIGERFormat = "aig"
	// AIGERNumbered is text without symbols, in which AIGER's variable n is the
	// formula's variable n. All names must be numbers, but for a relation's domain.
	AIGERNumbered AIGERFormat = "numbered"
)

// AIGERFormatOf returns the format that a file's name asks for: binary for the
// extension .aig, also before that of a compression, and otherwise text.
func AIGERFormatOf(path string) AIGERFormat {
	if files.Ending(path) == "."+string(AIGERBinary) {
		return AIGERBinary
	}
	return AIGERText
}

// AIGER writes a strategy as a combinational circuit. The symbol table names each
// input and output. A last output, "result", is 1 for true and 0 for false. If a variable has
// that name, [formula.Namespace.Invent] gives the output another.
func AIGER(w io.Writer, s *formula.Strategy, format AIGERFormat) error {
	return aiger(w, s, naming.WithVerdict(s), format)
}

// PedantAIGER is [AIGER] as the validator of the solver Pedant reads it: without the output
// for the verdict. All names must be numbers.
func PedantAIGER(w io.Writer, s *formula.Strategy, format AIGERFormat) error {
	if _, err := portNumbers(s); err != nil {
		return err
	}
	return aiger(w, s, s.Outputs, format)
}

func aiger(w io.Writer, s *formula.Strategy, outputs []formula.Function, format AIGERFormat) error {
	if err := s.Validate(); err != nil {
		return err
	}
	if format == AIGERNumbered {
		return numberedAIGER(w, s)
	}
	if format != AIGERText && format != AIGERBinary {
		return fmt.Errorf("unknown AIGER format %q", format)
	}
	p := newPrinter(w, nil)
	p.text(string(format) + " ")
	p.integers(len(s.Inputs)+len(s.Gates), len(s.Inputs), 0, len(outputs), len(s.Gates))
	for i := 0; i < len(s.Inputs) && format == AIGERText; i++ {
		p.integers(2 * (i + 1))
	}
	for _, output := range outputs {
		p.integers(int(output.Signal))
	}
	for i, gate := range s.Gates {
		own, high, low := 2*(len(s.Inputs)+i+1), int(max(gate[0], gate[1])), int(min(gate[0], gate[1]))
		if format == AIGERText {
			p.integers(own, high, low)
		} else {
			p.buf = binary.AppendUvarint(binary.AppendUvarint(p.buf, uint64(own-high)), uint64(high-low))
			p.flushIfFull()
		}
	}
	for i, name := range s.Inputs {
		p.symbol("i", i, name)
	}
	for i, output := range outputs {
		p.symbol("o", i, output.Name)
	}
	return p.flush()
}

// portNumbers returns the names of the inputs and outputs as numbers. The domain of a
// relation has none, and is left out.
func portNumbers(s *formula.Strategy) ([]int, error) {
	names := slices.Clone(s.Inputs)
	for i, output := range s.Outputs {
		if i < len(s.Outputs)-1 || !naming.MayBeDomain(output.Name) {
			names = append(names, output.Name)
		}
	}
	numbers := make([]int, len(names))
	for i, name := range names {
		n, err := strconv.Atoi(name)
		if err != nil || n < 1 || strconv.Itoa(n) != name {
			return nil, fmt.Errorf("numbered AIGER cannot name the variable %s", name)
		}
		numbers[i] = n
	}
	return numbers, nil
}

// numberedAIGER makes each output a gate of its own, so that it has its number. Only a
// domain has a symbol.
func numberedAIGER(w io.Writer, s *formula.Strategy) error {
	ports, err := portNumbers(s)
	if err != nil {
		return err
	}
	highest := 0
	for i, n := range ports {
		ports[i], highest = 2*n, max(highest, n)
	}
	hasDomain := len(ports) < len(s.Inputs)+len(s.Outputs)
	if hasDomain {
		highest++
		ports = append(ports, 2*highest)
	}
	nodes := append([]int{0}, ports[:len(s.Inputs)]...)
	for i := range s.Gates {
		nodes = append(nodes, 2*(highest+1+i))
	}
	literal := func(signal formula.Signal) int { return nodes[signal.Node()] + int(signal&1) }

	p := newPrinter(w, nil)
	p.text("aag ")
	p.integers(highest+len(s.Gates), len(s.Inputs), 0, len(s.Outputs), len(s.Gates)+len(s.Outputs))
	for _, port := range ports {
		p.integers(port)
	}
	for i, gate := range s.Gates {
		if min(gate[0], gate[1]) == formula.Low {
			gate = [2]formula.Signal{} // SQval takes false only on both sides
		}
		p.integers(nodes[len(s.Inputs)+1+i], literal(gate[0]), literal(gate[1]))
	}
	for i, output := range s.Outputs {
		p.integers(ports[len(s.Inputs)+i], literal(output.Signal), literal(output.Signal))
	}
	if last := len(s.Outputs) - 1; hasDomain {
		p.symbol("o", last, s.Outputs[last].Name)
	}
	return p.flush()
}

// integers prints a line of numbers.
func (p *printer) integers(numbers ...int) {
	for _, n := range numbers {
		p.integer(n)
		p.buf = append(p.buf, ' ')
	}
	p.buf[len(p.buf)-1] = '\n'
	p.flushIfFull()
}

func (p *printer) symbol(kind string, position int, name string) {
	p.text(kind)
	p.integer(position)
	p.text(" " + name + "\n")
}
