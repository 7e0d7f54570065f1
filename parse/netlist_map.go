package parse

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
)

// mapLine is a line of the file that Yosys's write_aiger -map writes, such as "input 0 1 x".
type mapLine struct {
	kind string
	// position counts within the kind, but for a wire it is a literal.
	position  uint32
	subscript int
	wire      string
}

func (r *netlistReader) readMap() (lines []mapLine, _ error) {
	text, err := files.DecodeAll(context.Background(), bytes.NewReader(r.wanted.Map), r.MaxBytes)
	if err != nil {
		return nil, r.errorAt(1, "its map: %w", err)
	}
	for i, line := range strings.Split(string(text), "\n") {
		words := strings.FieldsFunc(line, isSpace)
		if len(words) == 0 || !slices.Contains([]string{"input", "init", "output", "latch", "invlatch", "wire"}, words[0]) {
			continue
		}
		if len(words) == 4 {
			position, flaw := strconv.ParseUint(words[1], 10, 32)
			if subscript, err := strconv.Atoi(words[2]); flaw == nil && err == nil {
				lines = append(lines, mapLine{words[0], uint32(position), subscript, words[3]})
				continue
			}
		}
		return nil, r.errorAt(1, "line %d of its map is not as Yosys writes one: a kind, two numbers and a name", i+1)
	}
	if len(lines) == 0 {
		return nil, r.errorAt(1, "its map names no port; Yosys writes one by write_aiger -map")
	}
	return lines, nil
}

// applyMap replaces the symbols, whose subscripts count from 0, by the names in the Verilog.
func (r *netlistReader) applyMap() error {
	if r.wanted.Map == nil {
		return nil
	}
	lines, err := r.readMap()
	if err != nil {
		return err
	}
	isBus, subscriptOf := map[string]bool{}, map[string]int{}
	for _, l := range lines {
		// After splitnets, the wire's name has the subscript.
		other, isKnown := subscriptOf[l.wire]
		isBus[l.wire] = isBus[l.wire] || isKnown && other != l.subscript || l.subscript != 0 && !strings.HasSuffix(l.wire, "]")
		subscriptOf[l.wire] = l.subscript
	}
	inputs, latches, outputs, wires := map[uint32]string{}, map[uint32]string{}, map[uint32]string{}, map[uint32]string{}
	for _, l := range lines {
		name := l.wire
		if isBus[l.wire] {
			name = fmt.Sprintf("%s[%d]", l.wire, l.subscript)
		}
		switch l.kind {
		case "input":
			inputs[l.position] = name
		case "init":
			inputs[l.position] = "init:" + name
		case "output":
			outputs[l.position] = name
		case "latch":
			latches[l.position] = strings.TrimSpace(latches[l.position] + " " + name)
		case "invlatch":
			latches[l.position] = strings.TrimSpace(latches[l.position] + " !" + name)
		case "wire":
			if signal := formula.Signal(l.position); !signal.Negated() && name[0] != '$' && signal.Node() > 0 && signal.Node() <= int(r.inputCount) {
				wires[uint32(signal.Node()-1)] = name
			}
		}
	}
	// The wires of -vmap also name the inputs that are no ports, such as $anyseq.
	maps.Copy(wires, inputs)
	if len(r.inputNames) == 0 && len(wires) < int(r.inputCount) {
		r.warn(r.errorAt(1, "its map names only %d of the %d inputs", len(wires), r.inputCount))
	}
	r.isFromYosys, r.hasComment = true, true
	outputNames, outputCount := r.outputNames, r.outputCount
	if outputCount == 0 { // as after write_aiger -miter
		outputNames, outputCount = r.badNames, r.badCount
	}
	if err := r.rename("input", r.inputNames, wires, r.inputCount); err != nil {
		return err
	}
	if err := r.rename("latch", r.latchNames, latches, r.latchCount); err != nil {
		return err
	}
	return r.rename("output", outputNames, outputs, outputCount)
}

// rename refuses the map of another circuit, and one that is cut short, as far as the symbols show it.
func (r *netlistReader) rename(kind string, symbols, mapped map[uint32]string, count uint32) error {
	wires := func(names string) (list []string) {
		for name := range strings.FieldsSeq(names) {
			wire, _, _ := strings.Cut(name, "[")
			list = append(list, wire)
		}
		slices.Sort(list)
		return list
	}
	for _, position := range slices.Sorted(maps.Keys(symbols)) {
		if !slices.Equal(wires(symbols[position]), wires(mapped[position])) {
			return r.errorAt(1, "its map is cut short or of another circuit: it does not have %s as %s %d", symbols[position], kind, position)
		}
	}
	for _, position := range slices.Sorted(maps.Keys(mapped)) {
		if position >= count {
			return r.errorAt(1, "its map is of another circuit: it has %s %d, but the header has %d", kind, position, count)
		}
		symbols[position] = mapped[position]
	}
	return nil
}
