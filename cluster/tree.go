package cluster

import (
	"cmp"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// foldTree returns each node's verdict, given the results by part.
func (m *manifest) foldTree(results []stored) []formula.Verdict {
	values := make([]formula.Verdict, len(m.Tree))
	for i, n := range slices.Backward(m.Tree) {
		switch {
		case n.Part != 0:
			values[i] = results[n.Part-1].verdict
		case len(n.Children) != 0:
			values[i] = fold(players[n.Player], values[n.Children[0]], values[n.Children[1]])
		default:
			values[i] = verdicts[n.Verdict]
		}
	}
	return values
}

// needed returns, in order, the parts with no verdict at or above them.
func (m *manifest) needed(values []formula.Verdict) (parts []int) {
	for open := []int{0}; len(open) > 0; open = open[1:] {
		if values[open[0]] != formula.Unknown {
			continue
		}
		n := m.Tree[open[0]]
		open = append(open, n.Children...)
		if n.Part != 0 {
			parts = append(parts, n.Part)
		}
	}
	slices.Sort(parts)
	return parts
}

// winningMove returns a value for each outermost variable, if their player wins.
//
// It follows children that keep the win. The tree leaves the outermost block
// only where the rest of that block no longer occurs, so nothing below adds to
// the move, and a variable without a value can take any.
func (m *manifest) winningMove(values []formula.Verdict, results []stored) []string {
	if values[0] != players[m.Player].Win() {
		return nil
	}
	played := map[string]string{}
	note := func(literals []string) {
		for _, literal := range literals {
			if name := strings.TrimPrefix(literal, "-"); played[name] == "" {
				played[name] = literal
			}
		}
	}
	n := m.Tree[0]
	for note(n.Move); len(n.Children) > 0; note(n.Move) {
		n = m.Tree[n.Children[slices.IndexFunc(n.Children, func(child int) bool { return values[child] == values[0] })]]
	}
	if n.Part != 0 {
		note(results[n.Part-1].move)
	}
	var move []string
	for _, name := range m.Outermost {
		move = append(move, cmp.Or(played[name], "-"+name))
	}
	return move
}
