package record

import (
	"slices"
	"sync"

	"github.com/klauspost/compress/flate"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// part is a section of a record. Each is compressed on its own, so that a command decodes only what it needs.
type part int

const (
	head part = iota
	moves
	matrix
	scripts // needs all others
	partCount
)

func (c *coder) part(p part, h *History) {
	switch {
	case p == head:
		c.head(h)
	case p == moves:
		c.repairs(&h.stage.Repairs, new(formula.Clauses), newModels(new(formula.Clauses), h.stage.MaxVar))
	case p == scripts:
		m := newModels(&h.clauses, h.stage.MaxVar)
		for player := range h.stage.Scripts {
			c.flag(&h.stage.Scripts[player].IsKept)
			c.repairs(&h.stage.Scripts[player].Repairs, &h.stage.Repairs, m)
		}
	case h.isText:
		c.text(&h.text)
	case h.IsCircuit:
		c.gates(&h.source)
	default:
		r, known := rows{maxVar: h.source.MaxVar}, sortedClauses(h.carrier, h.ids)
		c.list(&h.clauses, &known, func(clause *[]formula.Lit) { c.row(&r, clause) })
	}
}

// encode returns only a part of the data if watch is spent.
func (h *History) encode(watch *effort.Meter) []byte {
	var all coder
	w, _ := flate.NewWriter(nil, 6) // only an invalid level fails
	for p := range partCount {
		if watch.Spent() {
			break
		}
		c := coder{watch: watch}
		c.part(p, h)
		packed := c.deflate(w)
		all.text(&packed)
	}
	return all.columns[general]
}

func decode(data []byte, carrier formula.Formula) (*History, bool) {
	h := &History{carrier: carrier, ids: make(renaming, carrier.Head().MaxVar+1)}
	all := coder{columns: [columnCount][]byte{general: data}, isReader: true}
	for p := range partCount {
		var packed []byte
		all.text(&packed)
		h.decoders[p] = sync.OnceValue(func() bool {
			whole, c := inflate(packed), coder{isReader: true}
			for i := range c.columns {
				whole.text(&c.columns[i])
			}
			c.part(p, h)
			return !whole.failed && !c.failed
		})
	}
	return h, h.decoders[head]()
}

// need decodes the parts that are still packed.
func (h *History) need(parts ...part) error {
	for _, p := range parts {
		if h.decoders[p] != nil && !h.decoders[p]() {
			return errDamaged
		}
	}
	return nil
}

func (c *coder) head(h *History) {
	c.flag(&h.HasSource)
	c.flag(&h.IsCircuit)
	c.flag(&h.isText)
	number(c, general, &h.Size, 0, int(formula.MaxVar))
	// Each variable costs a byte here, so that their count cannot be inflated.
	padding := make([]byte, h.stage.MaxVar)
	c.text(&padding)
	h.stage.MaxVar = formula.Var(len(padding))
	number(c, general, &h.source.MaxVar, 0, h.stage.MaxVar)
	length(c, general, (*[]formula.Block)(&h.source.Prefix), lengths)
	for i := range h.source.Prefix {
		number(c, general, &h.source.Prefix[i].Quantifier, formula.Exists, formula.Forall)
		c.vars(&h.source.Prefix[i].Vars, h.source.MaxVar)
	}
	c.vars(&h.stage.Open, h.stage.MaxVar)
	var last formula.Var
	for _, v := range prefixVars(h.carrier) {
		near(c, others, &h.ids[v], last, 0, h.stage.MaxVar)
		last = h.ids[v]
	}
	c.names(&h.source)
}

// names codes the names in the prefix. No answer mentions the other variables, and
// so they get any numbers that are free.
func (c *coder) names(f *formula.Circuit) {
	names := formula.Names{Numbers: make([]uint32, f.MaxVar+1), Labels: make([]string, f.MaxVar+1)}
	shift := 0
	for _, v := range prefixVars(f) {
		var label []byte
		if f.Names.Labelled(v) {
			label = []byte(f.Names.Labels[v])
		}
		c.text(&label)
		names.Labels[v] = string(label)
		if len(label) == 0 {
			n := int(f.Names.Number(v))
			near(c, heads, &n, int(v)+shift, 1, int(formula.MaxVar))
			names.Numbers[v], shift = uint32(n), n-int(v)
		}
	}
	free := slices.Max(names.Numbers)
	for v := 1; v < len(names.Numbers); v++ {
		if names.Numbers[v] == 0 {
			free++
			names.Numbers[v] = free
		}
	}
	f.Names = names
}

func (c *coder) vars(vars *[]formula.Var, most formula.Var) {
	length(c, lengths, vars, others)
	var last formula.Var
	for i := range *vars {
		near(c, others, &(*vars)[i], last, 0, most)
		last = (*vars)[i]
	}
}
