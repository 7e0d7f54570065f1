// Package labels reads and writes the comment lines that carry QCIR names
// through a file that has only numbers, and spells names for JSON. docs/formats.md
// specifies both.
package labels

import (
	"slices"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

const (
	labelsKey     = formula.NotePrefix + "names"
	labelsVersion = "1"
	labelsPerLine = 8
)

// Label pairs a QDIMACS number with its QCIR name.
type Label struct {
	Number uint32
	Name   string
}

// Of lists the variables of f's prefix that have a name.
func Of(f formula.Formula) (labels []Label) {
	names := &f.Head().Names
	for _, block := range f.Head().Prefix {
		for _, v := range block.Vars {
			if names.Labelled(v) {
				labels = append(labels, Label{names.Number(v), names.Labels[v]})
			}
		}
	}
	return labels
}

// Format returns the notes that list the labels.
func Format(labels []Label) []string {
	var lines []string
	for group := range slices.Chunk(labels, labelsPerLine) {
		line := []byte(labelsKey + " " + labelsVersion)
		for _, label := range group {
			line = strconv.AppendUint(append(line, ' '), uint64(label.Number), 10)
			line = append(append(line, '='), label.Name...)
		}
		lines = append(lines, string(line))
	}
	return lines
}

// Cut splits notes into the labels that they list and all other notes.
// Labels are a courtesy, so it passes over a pair that it cannot read.
func Cut(notes []string) (labels []Label, rest []string) {
	for _, note := range notes {
		pairs, isList := strings.CutPrefix(note, labelsKey+" "+labelsVersion+" ")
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
