package record

import (
	"context"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/strict"
)

// History is what a formula in a pipe remembers of its past.
type History struct {
	// source is the text of the pipe's first formula.
	source []byte
	links  []link
}

// link is a stage with its own, dense variables. Each program in a pipe numbers
// variables anew, so the stages meet by name.
type link struct {
	Stage
	inputs  []string // the names of Outermost.Vars in the stage's input
	outputs []string // by variable: its name in the output's outermost block, or ""
	whole   whole
}

// Extend returns output with notes that tell its history: that of input, then
// the stage between the two.
func Extend(_ context.Context, input, output formula.Formula, stage *Stage) (formula.Formula, error) {
	h, err := Read(input)
	if err != nil {
		return nil, err
	}
	if h == nil {
		h = new(History)
		if h.source, err = exactText(input); err != nil {
			return nil, err
		}
	}
	h.links = append(h.links, newLink(input, output, stage))
	output = strict.Formula(output)
	output.Head().Notes = h.notes(output)
	return output, nil
}

// Carry binds the record of input, if it has one, to the same formula in
// another form.
func Carry(ctx context.Context, input, output formula.Formula) (formula.Formula, error) {
	if !slices.ContainsFunc(input.Head().Notes, isRecordNote) {
		return output, nil
	}
	return Extend(ctx, input, output, &Stage{Outermost: input.Head().Prefix.Outermost(), MaxVar: input.Head().MaxVar, Scripts: NewScripts(true)})
}

func newLink(input, output formula.Formula, stage *Stage) link {
	l := link{Stage: Stage{Outermost: formula.Block{Quantifier: stage.Outermost.Quantifier}}, whole: newWhole(input, output, stage)}
	dense := make([]formula.Var, stage.MaxVar+1)
	local := func(v formula.Var) formula.Var {
		if dense[v] == 0 {
			l.MaxVar++
			dense[v] = l.MaxVar
		}
		return dense[v]
	}
	for _, v := range stage.Outermost.Vars {
		l.Outermost.Vars, l.inputs = append(l.Outermost.Vars, local(v)), append(l.inputs, input.LitName(v.Pos()))
	}
	for _, v := range stage.Open {
		l.Open = append(l.Open, local(v))
	}
	var lits []formula.Lit
	for repair := range stage.Repairs.All() {
		lits = lits[:0]
		for _, lit := range repair {
			lits = append(lits, local(lit.Var()).Pos().NotIf(lit.Negated()))
		}
		l.Repairs.Add(lits...)
	}
	l.outputs = make([]string, l.MaxVar+1)
	if block := output.Head().Prefix.Outermost(); block.Quantifier == l.Outermost.Quantifier && output.Settled() == formula.Unknown {
		for _, v := range block.Vars {
			if v <= stage.MaxVar && dense[v] != 0 {
				l.outputs[dense[v]] = output.LitName(v.Pos())
			}
		}
	}
	return l
}

// Player returns the quantifier of the source's outermost block.
func (h *History) Player() formula.Quantifier { return h.links[0].Outermost.Quantifier }

// Restore is [Stage.Restore] through all stages, on literals and variables as
// the files spell them.
func (h *History) Restore(move, open []string) (restored, stillOpen []string) {
	for _, l := range slices.Backward(h.links) {
		move, open = l.restore(move, open)
	}
	return move, open
}

func (l *link) restore(move, open []string) (restored, stillOpen []string) {
	named := make(map[string]formula.Var, len(l.outputs))
	for v, name := range l.outputs {
		named[name] = formula.Var(v)
	}
	var lits []formula.Lit
	for _, text := range move {
		if name, negated := strings.CutPrefix(text, "-"); named[name] != 0 {
			lits = append(lits, named[name].Pos().NotIf(negated))
		}
	}
	var vars []formula.Var
	for _, name := range open {
		if named[name] != 0 {
			vars = append(vars, named[name])
		}
	}
	// The outermost variables are the first ones.
	lits, vars = l.Restore(lits, vars)
	for _, lit := range lits {
		restored = append(restored, strings.Repeat("-", int(lit&1))+l.inputs[lit.Var()-1])
	}
	for _, v := range vars {
		stillOpen = append(stillOpen, l.inputs[v-1])
	}
	return restored, stillOpen
}
