package record

import (
	"bytes"
	"context"
	"io"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic/scoping"
)

// History is what the notes of a formula in a pipe hold: the pipe's first formula,
// which is called the source, and all stages since then joined into one.
// The source keeps its
// variables, and those that stages add come after them.
type History struct {
	Outline
	// source has the prefix and its names, and the gates of a circuit. The matrix
	// is otherwise in clauses, or in text if the pipe began with version 1 or 2.
	source  formula.Circuit
	clauses formula.Clauses
	text    []byte
	isText  bool

	stage Stage
	// carrier is the formula whose notes hold the history.
	carrier formula.Formula
	ids     renaming
	// decoders fill in their parts on the first call, and report success.
	decoders [partCount]func() bool
}

// Outline is what a history tells of its source without decoding it.
type Outline struct {
	// HasSource is false only for some pipes that began with version 1.
	HasSource, IsCircuit bool
	// Size counts clauses or gates, or the lines of a source that is text.
	Size int
}

// Player returns the quantifier of the source's outermost block.
func (h *History) Player() formula.Quantifier { return h.stage.Outermost.Quantifier }

// Parser reads the text of a formula.
type Parser func(context.Context, io.Reader) (formula.Formula, error)

// Source returns the pipe's first formula in prenex form, or nil if the record
// lacks it. The names of gates and the order within a clause are not kept.
func (h *History) Source(ctx context.Context, parse Parser) (formula.Formula, error) {
	if err := h.need(matrix); err != nil || !h.HasSource {
		return nil, err
	}
	var f formula.Formula = &formula.CNF{Header: h.source.Header, Clauses: h.clauses}
	switch {
	case h.isText:
		return parse(ctx, bytes.NewReader(h.text))
	case h.IsCircuit:
		f = &h.source
	}
	if f.Validate() != nil || scoping.First.Apply(h.carrier.Head().Notes, f) != nil {
		return nil, errDamaged
	}
	return f, nil
}

// Restore is [Stage.Restore] from the carrier to the source, on literals and
// variables as the files spell them.
func (h *History) Restore(move, open []string) (restored, stillOpen []string, err error) {
	if err := h.need(moves); err != nil {
		return nil, nil, err
	}
	named := naming.VarsByName(h.carrierHead())
	var lits []formula.Lit
	for _, text := range move {
		name, negated := strings.CutPrefix(text, "-")
		lits = append(lits, named[name].Pos().NotIf(negated))
	}
	var vars []formula.Var
	for _, name := range open {
		vars = append(vars, named[name])
	}
	lits, vars = h.stage.Restore(lits, vars)
	for _, l := range lits {
		restored = append(restored, h.source.LitName(l))
	}
	for _, v := range vars {
		stillOpen = append(stillOpen, h.source.LitName(v.Pos()))
	}
	return restored, stillOpen, nil
}

// RestoreStrategy is [Stage.RestoreStrategy] from the carrier to the source.
func (h *History) RestoreStrategy(ctx context.Context, strategy *formula.Strategy) (*formula.Strategy, error) {
	if err := h.need(moves, matrix, scripts); err != nil {
		return nil, err
	}
	d, err := h.stage.runScript(ctx, &h.source, h.carrierHead(), strategy)
	switch {
	case err != nil:
		return nil, err
	case d.isWhole():
		return d.Export(&h.source), nil
	case h.isText || !h.HasSource:
		return nil, ErrLost
	}
	source, err := h.Source(ctx, nil)
	if err != nil {
		return nil, err
	}
	return d.finish(ctx, source)
}

// carrierHead returns the carrier's prefix and names in the history's variables.
func (h *History) carrierHead() *formula.Circuit {
	c := &formula.Circuit{Header: formula.Header{MaxVar: h.stage.MaxVar, Names: formula.Names{Labels: make([]string, h.stage.MaxVar+1)}}}
	for _, block := range h.carrier.Head().Prefix {
		for _, v := range block.Vars {
			if id := h.ids[v]; id != 0 {
				c.Prefix, c.Names.Labels[id] = c.Prefix.Append(block.Quantifier, id), h.carrier.LitName(v.Pos())
			}
		}
	}
	return c
}

func prefixVars(f formula.Formula) (vars []formula.Var) {
	for _, block := range f.Head().Prefix {
		vars = append(vars, block.Vars...)
	}
	return vars
}
