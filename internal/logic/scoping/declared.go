package scoping

import (
	"fmt"
	"slices"
	"strconv"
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
		var names []string
		for _, v := range vars {
			names = append(names, f.LitName(v.Pos()))
		}
		if s.listsUnused(f, lists[i]) {
			for _, number := range f.Head().ShownUnused {
				names = append(names, fmt.Sprint(number))
			}
		}
		for line := range slices.Chunk(names, namesPerNote) {
			notes = append(notes, key+" "+strings.Join(line, " "))
		}
	}
	return notes
}

// listsUnused reports whether the notes for a list of f also carry [formula.Header.ShownUnused].
func (s Subject) listsUnused(f formula.Formula, list *[]formula.Var) bool {
	_, isCNF := f.(*formula.CNF)
	return s == First && isCNF && list == &f.Head().Shown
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
		vars, unused := []formula.Var{}, []uint32(nil)
		for _, note := range notes {
			names, isList := strings.CutPrefix(note+" ", key+" ")
			if !isList {
				continue
			}
			for name := range strings.FieldsSeq(names) {
				switch number, err := strconv.ParseUint(name, 10, 31); {
				case named[name] != 0:
					vars = append(vars, named[name])
				case err == nil && number > 0 && s.listsUnused(f, lists[i]):
					unused = append(unused, uint32(number))
					f.Head().ShownUnused = unused
				default:
					return fmt.Errorf("the comment %q lists %s, which is no variable of the formula", key, name)
				}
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
	output.Notes, output.Shown, output.ShownUnused, output.Free = append(output.Notes, notes...), nil, nil, nil
}

// BindShown returns clauses with a variable for each of [formula.Header.ShownUnused]. It is
// outermost, where it doubles the count and changes no verdict. Without any, it returns f itself.
func BindShown(f formula.Formula) formula.Formula {
	cnf, isCNF := f.(*formula.CNF)
	if !isCNF || cnf.Shown == nil || len(cnf.ShownUnused) == 0 {
		return f
	}
	numbers, varOf := make([]uint32, cnf.MaxVar+1), map[uint32]formula.Var{}
	for v := formula.Var(1); v <= cnf.MaxVar; v++ {
		numbers[v] = cnf.Names.Number(v)
		varOf[numbers[v]] = v
	}
	var added []formula.Var
	for _, number := range slices.Compact(slices.Sorted(slices.Values(cnf.ShownUnused))) {
		if varOf[number] == 0 {
			varOf[number], numbers = formula.Var(len(numbers)), append(numbers, number)
		}
		added = append(added, varOf[number])
	}
	bound, first := *cnf, cnf.Prefix.Outermost()
	bound.MaxVar, bound.Names.Numbers = formula.Var(len(numbers)-1), numbers
	bound.Shown, bound.ShownUnused = slices.Concat(cnf.Shown, added), nil
	first.Vars = slices.Concat(first.Vars, added)
	bound.Prefix = formula.Prefix{first}.Concat(cnf.Prefix[min(1, len(cnf.Prefix)):])
	return &bound
}

// BindShownPorts is [BindShown] if s has a port for such a variable. Otherwise it returns f,
// so that a stored proof about s keeps its numbers.
func BindShownPorts(f formula.Formula, s *formula.Strategy) formula.Formula {
	isPort := s.Namespace()
	if slices.ContainsFunc(f.Head().ShownUnused, func(number uint32) bool { return isPort[fmt.Sprint(number)] }) {
		return BindShown(f)
	}
	return f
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
