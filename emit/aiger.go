package emit

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// AIGERFormat is one of the two spellings of AIGER, named by its file extension.
type AIGERFormat string

// The spellings.
const (
	AIGERText   AIGERFormat = "aag"
	AIGERBinary AIGERFormat = "aig"
)

// AIGERFormatOf returns the format that a file's name asks for: binary for the
// extension .aig, and otherwise text.
func AIGERFormatOf(path string) AIGERFormat {
	if strings.HasSuffix(strings.ToLower(path), "."+string(AIGERBinary)) {
		return AIGERBinary
	}
	return AIGERText
}

// AIGER writes a strategy as a combinational circuit. The symbol table names each
// input and output. A last output, "result", is 1 for true and 0 for false.
func AIGER(w io.Writer, s *formula.Strategy, format AIGERFormat) error {
	if err := s.Validate(); err != nil {
		return err
	}
	if format != AIGERText && format != AIGERBinary {
		return fmt.Errorf("unknown AIGER format %q", format)
	}
	result := formula.Function{Name: "result", Signal: formula.Low.NotIf(s.Verdict == formula.True)}
	outputs := append(slices.Clip(s.Outputs), result)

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
