package record

import (
	"cmp"
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/logic/strict"
)

// Extend returns output with its history in the notes: that of input, and then
// the stage between the two. The input is in prenex form.
func Extend(ctx context.Context, input, output formula.Formula, stage *Stage) (formula.Formula, error) {
	h, err := Read(input)
	if err != nil {
		return nil, err
	}
	isFirst := h == nil
	if isFirst {
		h = begin(input)
	}
	if err := cmp.Or(h.need(moves, matrix, scripts), ctx.Err()); err != nil {
		return nil, err
	}
	ids := make(renaming, max(stage.MaxVar, output.Head().MaxVar)+1)
	copy(ids, h.ids)
	h.stage.join(stage, ids)
	// Of a settled formula, only the winner's repairs matter.
	if verdict := output.Settled(); verdict != formula.Unknown {
		h.stage.Scripts[logic.Winner(verdict).Opponent()] = Script{}
		if verdict != h.Player().Win() {
			h.stage.Repairs, h.stage.Open = formula.Clauses{}, nil
		}
	}
	// A variable that only makes the output legal gets no id.
	h.carrier = strict.Formula(output)
	h.ids = make(renaming, h.carrier.Head().MaxVar+1)
	for _, v := range prefixVars(output) {
		h.ids[v] = ids[v]
	}
	watch := effort.Watch(ctx)
	data := h.encode(watch)
	if watch.Spent() {
		return nil, ctx.Err()
	}
	h.carrier.Head().Notes = notes(data, h.carrier)
	scoping.HandOn(input, isFirst, h.carrier.Head())
	return h.carrier, nil
}

// begin returns the history of a formula that no stage has changed.
func begin(source formula.Formula) *History {
	head := source.Head()
	h := &History{Outline: Outline{HasSource: true, Size: source.Size()}, ids: make(renaming, head.MaxVar+1)}
	h.stage = Stage{Outermost: head.Prefix.Outermost(), MaxVar: head.MaxVar, Scripts: NewScripts(true)}
	for v := range h.ids {
		h.ids[v] = formula.Var(v)
	}
	if c, isCircuit := source.(*formula.Circuit); isCircuit {
		h.source, h.IsCircuit = *c, true
	} else {
		h.source.Header, h.clauses = *head, sortedClauses(source, h.ids)
		h.source.Names.Labels = nil // QDIMACS spells by number
	}
	return h
}

// join appends the next stage. A variable of it without an id gets a new one.
func (s *Stage) join(next *Stage, ids renaming) {
	for v := 1; v < len(ids); v++ {
		if ids[v] == 0 {
			s.MaxVar++
			ids[v] = s.MaxVar
		}
	}
	// Once the opponent moves first, nothing of the first move is left to repair.
	if next.Outermost.Quantifier == s.Outermost.Quantifier {
		ids.addTo(&s.Repairs, &next.Repairs)
		for _, v := range next.Open {
			s.Open = append(s.Open, ids[v])
		}
	}
	for player, script := range next.Scripts {
		if own := &s.Scripts[player]; own.IsKept && script.IsKept {
			ids.addTo(&own.Repairs, &script.Repairs)
		} else {
			*own = Script{}
		}
	}
}

// renaming gives each variable of one formula or stage its id in the history,
// or 0 if it has none.
type renaming []formula.Var

func (r renaming) addTo(list, clauses *formula.Clauses) {
	if list.Len() == 0 {
		*list = formula.ClausesOf(make([]formula.Lit, 0, len(clauses.Lits())), make([]int, 0, clauses.Len()))
	}
	var renamed []formula.Lit
	for clause := range clauses.All() {
		renamed = renamed[:0]
		for _, l := range clause {
			renamed = append(renamed, r[l.Var()].Pos().NotIf(l.Negated()))
		}
		list.Add(renamed...)
	}
}
