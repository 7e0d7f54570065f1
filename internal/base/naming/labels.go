// Package naming deals with the names that users know variables by. It finds variables
// by name or pattern, carries QCIR names through files that have only numbers, spells
// names for JSON, and names the outputs that a certificate has besides its variables.
// docs/internals/formats.md specifies the spellings.
package naming

import (
	"slices"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

const (
	noteStart     = formula.NotePrefix + "names 1 "
	labelsPerLine = 8
)

// Label pairs a QDIMACS number with its QCIR name.
type Label struct {
	Number uint32
	Name   string
}

// LabelNotes returns the notes that list the names in a prefix.
func LabelNotes(head *formula.Header) (notes []string) {
	var pairs []string
	for _, block := range head.Prefix {
		for _, v := range block.Vars {
			if head.Names.Labelled(v) {
				pairs = append(pairs, strconv.Itoa(int(head.Names.Number(v)))+"="+head.Names.Labels[v])
			}
		}
	}
	for line := range slices.Chunk(pairs, labelsPerLine) {
		notes = append(notes, noteStart+strings.Join(line, " "))
	}
	return notes
}

// CutLabels splits notes into the labels that they list and all other notes.
// Labels are a courtesy, so it passes over a pair that it cannot read.
func CutLabels(notes []string) (labels []Label, rest []string) {
	for _, note := range notes {
		pairs, isList := strings.CutPrefix(note, noteStart)
		if !isList {
			rest = append(rest, note)
			continue
		}
		for pair := range strings.FieldsSeq(pairs) {
			digits, name, _ := strings.Cut(pair, "=")
			if number, err := strconv.ParseUint(digits, 10, 32); err == nil && name != "" {
				labels = append(labels, Label{uint32(number), name})
			}
		}
	}
	return labels, rest
}
