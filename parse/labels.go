package parse

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// restoreLabels gives a CNF the QCIR names that its notes list.
func restoreLabels(f formula.Formula) {
	head := f.Head()
	var listed []naming.Label
	listed, head.Notes = naming.CutLabels(head.Notes)
	if _, isCNF := f.(*formula.CNF); !isCNF || len(listed) == 0 {
		return
	}
	head.Names.Labels = make([]string, head.MaxVar+1)
	taken := make(map[string]bool, len(listed))
	for _, label := range listed {
		v, found := int(label.Number), uint64(label.Number) <= uint64(head.MaxVar)
		if len(head.Names.Numbers) > 0 {
			v, found = slices.BinarySearch(head.Names.Numbers, label.Number)
		}
		// A name that is a number could clash with a variable that has no name.
		_, isNumber := numberOf([]byte(label.Name))
		if found && v > 0 && !isNumber && !taken[label.Name] && isName(label.Name) {
			taken[label.Name] = true
			head.Names.Labels[v] = label.Name
		}
	}
}
