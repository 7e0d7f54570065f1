package parse

import (
	"bytes"
	"context"
	"io"
	"strconv"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// AIGER reads a strategy from an AIGER file, text or binary.
//
// The symbol table names the variables. In a text file without one, each input
// and output goes by its AIGER variable number. A last output that is named
// "result" and constant is the verdict; without one, the verdict is unknown.
func AIGER(ctx context.Context, r io.Reader, options Options) (*formula.Strategy, error) {
	return scan(ctx, r, options, aCertificate, func(s *scanner) (*formula.Strategy, error) {
		reader := aigerReader{scanner: s}
		if err := reader.readAll(); err != nil {
			return nil, err
		}
		return reader.assemble()
	})
}

func (r *aigerReader) readAll() error {
	for _, read := range []func() error{r.readHeader, r.readPorts, r.readGates, r.readSymbols} {
		if err := read(); err != nil {
			return err
		}
	}
	return nil
}

// aigerReader collects a circuit in the file's own numbers.
type aigerReader struct {
	*scanner
	binary                                     bool
	maxVar, inputCount, outputCount, gateCount uint32
	// A formula may have latches, which go on the list of inputs, and bad states and
	// constraints, which go on that of outputs.
	isFormula                             bool
	latchCount, badCount, constraintCount uint32
	latches                               []latch

	// inputs and defined, the left sides of the gates, stay empty in a binary file.
	inputs, outputs, defined []formula.Signal
	gates                    [][2]formula.Signal

	inputNames, latchNames, outputNames, badNames, constraintNames map[uint32]string
	hasComment, isFromYosys                                        bool
}

// latch is a line of the latch section. Its first value is unknown if reset equals current.
type latch struct{ current, next, reset formula.Signal }

// leafCount counts the nodes before the gates.
func (r *aigerReader) leafCount() uint32 { return r.inputCount + r.latchCount }

func (r *aigerReader) readHeader() (err error) {
	if r.skipSpace() == endOfInput {
		return r.errorf("empty input: there is no certificate")
	}
	r.binary = r.skipWord("aig ")
	if !r.binary && !r.skipWord("aag") {
		return r.expected(`an AIGER header, which starts with "aag" or "aig"`)
	}
	for _, count := range []*uint32{&r.maxVar, &r.inputCount, &r.latchCount, &r.outputCount, &r.gateCount} {
		if *count, err = r.readNumber("a count of the header"); err != nil {
			return err
		}
	}
	for _, count := range []*uint32{&r.badCount, &r.constraintCount} {
		if r.isFormula && isDigit(r.skipBlanks()) {
			*count = uint32(min(r.readDigits(), int64(formula.MaxVar)))
		}
	}
	for isDigit(r.skipBlanks()) {
		if count := r.readDigits(); count != 0 && r.isFormula {
			return r.errorf("the AIGER circuit has justice or fairness properties, but a formula is combinational")
		} else if count != 0 {
			return r.errorf("the circuit has properties or constraints, but a strategy has only outputs")
		}
	}
	switch defined := uint64(r.inputCount) + uint64(r.latchCount) + uint64(r.gateCount); {
	case r.latchCount > 0 && !r.isFormula:
		return r.errorf("the circuit has latches, but a strategy is combinational")
	case r.maxVar >= uint32(formula.MaxVar):
		return r.errorf("more variables than the limit of %d", formula.MaxVar-1)
	case defined > uint64(r.maxVar):
		return r.errorf("the header has %d inputs and gates, but only %d variables", defined, r.maxVar)
	}
	return r.endLine()
}

func (r *aigerReader) endLine() error {
	if r.skipBlanks() != '\n' {
		return r.expected("the end of the line")
	}
	r.pos++
	r.line++
	return nil
}

// readLine reads a line of so many signals.
func (r *aigerReader) readLine(signals []formula.Signal, what string) error {
	if err := r.readSignals(signals, what); err != nil {
		return err
	}
	return r.endLine()
}

func (r *aigerReader) readSignals(signals []formula.Signal, what string) error {
	for i := range signals {
		number, err := r.readNumber(what)
		if err != nil {
			return err
		}
		if number/2 > r.maxVar {
			return r.errorf("literal %d is beyond the header's %d variables", number, r.maxVar)
		}
		signals[i] = formula.Signal(number)
	}
	return nil
}

func (r *aigerReader) readPorts() error {
	var line [1]formula.Signal
	for i := uint32(0); i < r.inputCount && !r.binary; i++ {
		if err := r.readLine(line[:], "an input"); err != nil {
			return err
		}
		r.inputs = append(r.inputs, line[0])
	}
	for range r.latchCount {
		if err := r.readLatch(); err != nil {
			return err
		}
	}
	for range int64(r.outputCount) + int64(r.badCount) + int64(r.constraintCount) {
		if err := r.readLine(line[:], "an output"); err != nil {
			return err
		}
		r.outputs = append(r.outputs, line[0])
	}
	return nil
}

func (r *aigerReader) readLatch() error {
	line := [3]formula.Signal{formula.Signal(int(r.inputCount)+len(r.latches)+1) << 1}
	written := line[:2]
	if r.binary {
		written = line[1:2]
	}
	err := r.readSignals(written, "a latch")
	if err == nil && isDigit(r.skipBlanks()) {
		err = r.readSignals(line[2:], "a latch")
	}
	l := latch{line[0], line[1], line[2]}
	switch {
	case err != nil:
		return err
	case l.reset != l.current && l.reset.Node() != 0:
		return r.errorf("latch %d starts as %d, which is neither 0, 1 nor itself", l.current, l.reset)
	case !r.binary:
		r.inputs = append(r.inputs, l.current)
	}
	r.latches = append(r.latches, l)
	return r.endLine()
}

func (r *aigerReader) readGates() error {
	var gates chunkList[[2]formula.Signal]
	var defined chunkList[formula.Signal]
	var line [3]formula.Signal
	for i := range r.gateCount {
		var err error
		if r.binary {
			line[0] = formula.Signal(r.leafCount()+i+1) << 1
			err = r.readDifferences(&line)
		} else {
			err = r.readLine(line[:], "a gate")
			defined.push(line[0])
		}
		if err != nil {
			return err
		}
		gates.push([2]formula.Signal{min(line[1], line[2]), max(line[1], line[2])})
	}
	r.gates, r.defined = gates.items(), defined.items()
	return nil
}

// readDifferences reads the two inputs of a binary gate. Each is given by its
// distance from the signal before it.
func (r *aigerReader) readDifferences(gate *[3]formula.Signal) error {
	for i := range 2 {
		difference, err := r.readVarint("a gate")
		switch {
		case err != nil:
			return err
		case difference == 0 && i == 0:
			return r.errorf("a cycle: gate %d reads itself", gate[0])
		case difference > uint32(gate[i]):
			return r.errorf("gate %d reads a literal below 0", gate[0])
		}
		gate[i+1] = gate[i] - formula.Signal(difference)
	}
	return nil
}

func (r *aigerReader) readSymbols() error {
	for _, names := range []*map[uint32]string{&r.inputNames, &r.latchNames, &r.outputNames, &r.badNames, &r.constraintNames} {
		*names = map[uint32]string{}
	}
	for {
		var err error
		switch c := r.skipSpace(); {
		case c == 'i':
			err = r.readSymbol("input", r.inputNames, r.inputCount)
		case c == 'l' && r.latchCount > 0:
			err = r.readSymbol("latch", r.latchNames, r.latchCount)
		case c == 'o':
			err = r.readSymbol("output", r.outputNames, r.outputCount)
		case c == 'b' && r.badCount > 0:
			err = r.readSymbol("assertion", r.badNames, r.badCount)
		case c == 'c' && r.constraintCount > 0 && len(r.lookAhead(2)) > 1 && isDigit(int(r.lookAhead(2)[1])):
			err = r.readSymbol("assumption", r.constraintNames, r.constraintCount)
		case c == 'c', c == endOfInput:
			comment := r.window()
			r.hasComment, r.isFromYosys = len(comment) > 1, bytes.Contains(comment, []byte("Generated by Yosys"))
			r.drain()
			return nil
		default:
			err = r.expected("a symbol or a comment after the header's " + strconv.Itoa(int(r.gateCount)) + " gates")
		}
		if err != nil {
			return err
		}
	}
}

func (r *aigerReader) readSymbol(kind string, names map[uint32]string, count uint32) error {
	r.pos++
	index, err := r.readNumber("the position of the " + kind)
	if err != nil {
		return err
	}
	switch name := string(bytes.TrimFunc(r.restOfLine(), isSpace)); {
	case r.peek() == endOfInput && !naming.MayBeVerdict(name):
		return r.cutBefore("the end of the line")
	case index >= count:
		return r.errorf("a name for %s %d, but the header has %d", kind, index, count)
	case name == "":
		return r.errorf("%s %d has an empty name", kind, index)
	case names[index] != "":
		return r.errorf("%s %d has two names", kind, index)
	default:
		names[index] = name
		return nil
	}
}

func (r *aigerReader) assemble() (*formula.Strategy, error) {
	s := &formula.Strategy{Gates: r.gates}
	// The list is not allocated by the header's count, which a short file could make huge.
	for i := range r.inputCount {
		name, err := r.nameOf("input", i, r.inputNames, r.inputs)
		if err != nil {
			return nil, err
		}
		s.Inputs = append(s.Inputs, name)
	}
	for i, signal := range r.outputs {
		name, err := r.nameOf("output", uint32(i), r.outputNames, r.outputs)
		if err != nil {
			return nil, err
		}
		s.Outputs = append(s.Outputs, formula.Function{Name: name, Signal: signal})
	}
	if err := r.renumber(s); err != nil {
		return nil, err
	}
	naming.CutVerdict(s)
	return s, nil
}

func (r *aigerReader) nameOf(kind string, index uint32, names map[uint32]string, signals []formula.Signal) (string, error) {
	if name := names[index]; name != "" {
		return name, nil
	}
	symbols := len(r.inputNames) + len(r.outputNames)
	// A file of functions without symbols still has one for its domain.
	if naming.MayBeDomain(r.outputNames[r.outputCount-1]) {
		symbols--
	}
	if r.binary || symbols > 0 || signals[index].Negated() || signals[index] == formula.Low {
		return "", r.errorf("%s %d has no name in the symbol table; the file may be cut short", kind, index)
	}
	return strconv.Itoa(signals[index].Node()), nil
}
