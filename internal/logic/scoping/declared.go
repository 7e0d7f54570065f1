package scoping

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// What we write binds every variable, and QCIR cannot show any. So notes carry
// [formula.Header.Shown] and [formula.Header.Free], by name.

// Subject tells which formula such notes describe. Its value is how they start.
type Subject string

// The subjects are the file's own formula, and the first one of its pipe.
const (
	Own   Subject = formula.NotePrefix
	First Subject = formula.NotePrefix + "first-"
)

const namesPerNote = 16

// lists returns the keys of the notes, with their version, and the lists of h that they carry.
func (s Subject) lists(h *formula.Header) ([2]string, [2]*[]formula.Var) {
	return [...]string{string(s) + "shown 1", string(s) + "inputs 1"}, [...]*[]formula.Var{&h.Shown, &h.Free}
}

// Notes returns the notes that list the shown and the free variables of f.
func (s Subject) Notes(f formula.Formula) (notes []string) {
	keys, lists := s.lists(f.Head())
	for i, key := range keys {
		vars := InPrefix(f.Head(), *lists[i])
		if vars != nil && len(vars) == 0 {
			notes = append(notes, key)
		}
		for line := range slices.Chunk(vars, namesPerNote) {
			words := []string{key}
			for _, v := range line {
				words = append(words, f.LitName(v.Pos()))
			}
			notes = append(notes, strings.Join(words, " "))
		}
	}
	return notes
}

// Has reports whether a note is one of those that [Subject.Notes] returns.
func (s Subject) Has(note string) bool {
	keys, _ := s.lists(new(formula.Header))
	return slices.ContainsFunc(keys[:], func(key string) bool { return strings.HasPrefix(note+" ", key+" ") })
}

// Apply gives f the shown and the free variables that the notes list.
func (s Subject) Apply(notes []string, f formula.Formula) error {
	if !slices.ContainsFunc(notes, s.Has) {
		return nil
	}
	named := naming.VarsByName(f)
	keys, lists := s.lists(f.Head())
	for i, key := range keys {
		vars := []formula.Var{}
		for _, note := range notes {
			names, isList := strings.CutPrefix(note+" ", key+" ")
			if !isList {
				continue
			}
			for name := range strings.FieldsSeq(names) {
				if named[name] == 0 {
					return fmt.Errorf("the comment %q lists %s, which is no variable of the formula", key, name)
				}
				vars = append(vars, named[name])
			}
			*lists[i] = vars
		}
	}
	return nil
}

// HandOn gives the output of a stage the notes on its pipe's first formula, in place of
// lists of its own. That formula is input if isFirst holds.
func HandOn(input formula.Formula, isFirst bool, output *formula.Header) {
	notes := slices.DeleteFunc(slices.Clone(input.Head().Notes), func(note string) bool { return !First.Has(note) })
	if isFirst {
		notes = First.Notes(input)
	}
	output.Notes, output.Shown, output.Free = append(output.Notes, notes...), nil, nil
}

// InPrefix returns those of vars that the prefix binds, once each and in its order. Only nil gives nil.
func InPrefix(h *formula.Header, vars []formula.Var) []formula.Var {
	if vars == nil {
		return nil
	}
	sorted, bound := slices.Sorted(slices.Values(vars)), []formula.Var{}
	for _, block := range h.Prefix {
		for _, v := range block.Vars {
			if _, isListed := slices.BinarySearch(sorted, v); isListed {
				bound = append(bound, v)
			}
		}
	}
	return bound
}
