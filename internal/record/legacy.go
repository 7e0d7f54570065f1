package record

import (
	"bytes"
	"cmp"

	"github.com/qpipe/qpipe/formula"
)

// legacyDecoder reads versions 1 and 2. They list the stages one by one, each
// with variables of its own, which meet those of its neighbours by name.
type legacyDecoder struct {
	*coder
	all *Stage
	// inputs and outputs hold the ids of the names on both sides of a stage.
	inputs, outputs map[string]formula.Var
}

func decodeLegacy(data []byte, carrier formula.Formula, hasScripts bool) (*History, bool) {
	h := &History{stage: Stage{Scripts: NewScripts(hasScripts)}, carrier: carrier, isText: true}
	d := legacyDecoder{coder: inflate(data), all: &h.stage, outputs: map[string]formula.Var{}}
	for i := range d.count(1) {
		d.inputs, d.outputs = d.outputs, map[string]formula.Var{}
		stage := Stage{Outermost: formula.Block{Quantifier: formula.Quantifier(d.number(0, 1))}, Scripts: NewScripts(true)}
		output, input := d.labels(), d.labels()
		stage.Open, stage.Repairs = d.plainVars(output.MaxVar), d.plainRepairs(output.MaxVar)
		whole := input
		for v := range input.MaxVar {
			whole.Prefix = whole.Prefix.Append(stage.Outermost.Quantifier, v+1)
		}
		if hasScripts {
			whole = d.joinScripts()
		}
		if i == 0 {
			h.source.Header, h.stage.Outermost = whole, stage.Outermost
		}
		d.join(&stage, input, output)
	}
	h.text, h.ids = d.columns[general], make(renaming, carrier.Head().MaxVar+1)
	h.Outline = Outline{len(h.text) > 0, bytes.HasPrefix(h.text, []byte("#")), bytes.Count(h.text, []byte("\n"))}
	for _, v := range prefixVars(carrier) {
		h.ids[v] = d.outputs[carrier.LitName(v.Pos())]
	}
	return h, !d.failed
}

func (d *legacyDecoder) number(least, most int) (n int) {
	number(d.coder, general, &n, least, most)
	return n
}

func (d *legacyDecoder) count(least int) int { return d.number(least, len(d.columns[general])) }

// joinScripts reads what version 2 added to a stage, and returns its input's head.
func (d *legacyDecoder) joinScripts() formula.Header {
	var sides [2]formula.Header
	for i := range sides {
		sides[i] = d.labels()
		for range d.count(0) {
			sides[i].Prefix = sides[i].Prefix.Append(formula.Quantifier(d.number(0, 1)), d.plainVars(sides[i].MaxVar)...)
		}
	}
	var stage Stage
	for player := range stage.Scripts {
		if d.number(0, 1) == 1 {
			stage.Scripts[player] = Script{true, d.plainRepairs(max(sides[0].MaxVar, sides[1].MaxVar))}
		}
	}
	d.join(&stage, sides[0], sides[1])
	return sides[0]
}

func (d *legacyDecoder) join(stage *Stage, input, output formula.Header) {
	if d.failed {
		return
	}
	ids := make(renaming, max(input.MaxVar, output.MaxVar)+1)
	for v, name := range output.Names.Labels {
		ids[v] = d.outputs[name]
	}
	for v, name := range input.Names.Labels {
		ids[v] = cmp.Or(d.inputs[name], ids[v])
	}
	d.all.join(stage, ids)
	learn := func(named map[string]formula.Var, labels []string) {
		for v, name := range labels {
			named[name] = ids[v]
		}
		delete(named, "")
	}
	learn(d.inputs, input.Names.Labels)
	learn(d.outputs, output.Names.Labels)
}

// labels reads a text for each variable.
func (d *legacyDecoder) labels() (head formula.Header) {
	head.Names.Labels = []string{""}
	for range d.count(0) {
		var label []byte
		d.text(&label)
		head.MaxVar, head.Names.Labels = head.MaxVar+1, append(head.Names.Labels, string(label))
	}
	return head
}

func (d *legacyDecoder) plainVars(maxVar formula.Var) (vars []formula.Var) {
	for range d.count(0) {
		vars = append(vars, formula.Var(d.number(1, int(maxVar))))
	}
	return vars
}

func (d *legacyDecoder) plainRepairs(maxVar formula.Var) (repairs formula.Clauses) {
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
