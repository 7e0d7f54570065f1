package record

import (
	"encoding/binary"

	"github.com/qpipe/qpipe/formula"
)

// version numbers the record's format. The second added whole strategies.
type version int

const (
	firstVersion   version = 1
	currentVersion version = 2
)

func appendText(data []byte, text string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

type encoder struct{ data []byte }

func (e *encoder) number(n int) { e.data = binary.AppendUvarint(e.data, uint64(n)) }

func (e *encoder) texts(texts []string) {
	e.number(len(texts))
	for _, text := range texts {
		e.data = appendText(e.data, text)
	}
}

func (e *encoder) vars(vars []formula.Var) {
	e.number(len(vars))
	for _, v := range vars {
		e.number(int(v))
	}
}

func (e *encoder) repairs(repairs *formula.Clauses) {
	e.number(repairs.Len())
	for repair := range repairs.All() {
		e.number(len(repair))
		for _, l := range repair {
			e.number(int(l))
		}
	}
}

func (h *History) encode() []byte {
	var e encoder
	e.number(len(h.links))
	for _, l := range h.links {
		e.number(int(l.Outermost.Quantifier))
		e.texts(l.outputs[1:])
		e.texts(l.inputs)
		e.vars(l.Open)
		e.repairs(&l.Repairs)
		e.whole(&l.whole)
	}
	return append(e.data, h.source...)
}

func (e *encoder) whole(w *whole) {
	for _, side := range [...]*formula.Circuit{&w.input, &w.output} {
		names := make([]string, w.stage.MaxVar+1)
		copy(names, side.Names.Labels)
		e.texts(names[1:])
		e.number(len(side.Prefix))
		for _, block := range side.Prefix {
			e.number(int(block.Quantifier))
			e.vars(block.Vars)
		}
	}
	for _, script := range w.stage.Scripts {
		if !script.IsKept {
			e.number(0)
			continue
		}
		e.number(1)
		e.repairs(&script.Repairs)
	}
}

// decoder yields the lowest allowed value once it has failed, so that its
// caller need check only at the end.
type decoder struct {
	data   []byte
	failed bool
}

func (d *decoder) number(least, most int) int {
	n, size := binary.Uvarint(d.data)
	if d.failed = d.failed || size <= 0 || n < uint64(least) || n > uint64(most); d.failed {
		return least
	}
	d.data = d.data[size:]
	return int(n)
}

// count reads the length of a list, each item of which takes a byte at least.
func (d *decoder) count(least int) int { return d.number(least, max(len(d.data)-1, 0)) }

func (d *decoder) text() string {
	n := d.count(0)
	if d.failed = d.failed || n > len(d.data); d.failed {
		return ""
	}
	text := string(d.data[:n])
	d.data = d.data[n:]
	return text
}

// names reads a text for each variable, and returns them by variable.
func (d *decoder) names() (names []string, maxVar formula.Var) {
	names = make([]string, 1+d.count(0))
	for v := 1; v < len(names); v++ {
		names[v] = d.text()
	}
	return names, formula.Var(len(names) - 1)
}

func (d *decoder) vars(maxVar formula.Var) (vars []formula.Var) {
	for range d.count(0) {
		vars = append(vars, formula.Var(d.number(1, int(maxVar))))
	}
	return vars
}

func (d *decoder) repairs(maxVar formula.Var) (repairs formula.Clauses) {
	var repair []formula.Lit
	for range d.count(0) {
		repair = repair[:0]
		for range d.count(1) {
			repair = append(repair, formula.Lit(d.number(2, int(maxVar.Neg()))))
		}
		repairs.Add(repair...)
	}
	return repairs
}

func decode(data []byte, v version) (*History, error) {
	d, h := decoder{data: data}, new(History)
	for range d.count(1) {
		l := d.link()
		if v > firstVersion {
			l.whole = d.whole()
		}
		h.links = append(h.links, l)
	}
	if d.failed {
		return nil, errDamaged
	}
	h.source = d.data
	return h, nil
}

func (d *decoder) link() (l link) {
	l.Outermost.Quantifier = formula.Quantifier(d.number(0, 1))
	l.outputs, l.MaxVar = d.names()
	for i := range d.number(0, int(l.MaxVar)) {
		l.Outermost.Vars, l.inputs = append(l.Outermost.Vars, formula.Var(i+1)), append(l.inputs, d.text())
	}
	l.Open = d.vars(l.MaxVar)
	l.Repairs = d.repairs(l.MaxVar)
	return l
}

func (d *decoder) whole() (w whole) {
	for _, side := range [...]*formula.Circuit{&w.input, &w.output} {
		side.Names.Labels, side.MaxVar = d.names()
		for range d.count(0) {
			side.Prefix = side.Prefix.Append(formula.Quantifier(d.number(0, 1)), d.vars(side.MaxVar)...)
		}
	}
	w.stage.MaxVar = max(w.input.MaxVar, w.output.MaxVar)
	for player := range w.stage.Scripts {
		if d.number(0, 1) == 1 {
			w.stage.Scripts[player] = Script{true, d.repairs(w.stage.MaxVar)}
		}
	}
	return w
}
