package cluster

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// Whole is the name of the job on the whole formula.
const Whole = "whole"

// task is a formula that a job can work on: the whole one, a part, or a part of that.
type task struct {
	part
	// name is how a job line calls it, as in 7.2, and stem how its files start, as in 07.2.
	name, stem string
	parent     *task
	// number is that of the manifest's part which the task is, or lies in.
	number int

	stored stored
	claim  claim
	// division is nil until the task has been split.
	division *division
	isNeeded bool
}

// division is a tree over the parts of a task.
type division struct {
	tree  []node
	tasks []*task
	// values holds each node's verdict.
	values []formula.Verdict
}

func (m *manifest) tasks() *task {
	whole := &task{part: part{m.Whole, m.Formula}, name: Whole, stem: Whole}
	whole.divide(m.layout)
	for i, t := range whole.children() {
		t.name, t.stem, t.number = fmt.Sprint(i+1), strings.TrimSuffix(path.Base(t.File), path.Ext(t.File)), i+1
	}
	return whole
}

func (t *task) divide(by layout) {
	t.division = &division{tree: by.Tree}
	for i, p := range by.Parts {
		suffix := fmt.Sprint(".", i+1)
		t.division.tasks = append(t.division.tasks, &task{part: p, name: t.name + suffix, stem: t.stem + suffix, parent: t, number: t.number})
	}
}

func (t *task) children() []*task {
	if t.division == nil {
		return nil
	}
	return t.division.tasks
}

// subtree returns t and all tasks below it, level by level.
func (t *task) subtree() []*task {
	all := []*task{t}
	for i := 0; i < len(all); i++ {
		all = append(all, all[i].children()...)
	}
	return all
}

// verdict returns the task's stored verdict, or else the one that its parts give.
func (t *task) verdict() formula.Verdict {
	if t.division == nil {
		return t.stored.verdict
	}
	return cmp.Or(t.stored.verdict, t.division.values[0])
}

// settle folds the results into t's verdict. It marks a task as needed if neither it nor
// any node above it has a verdict.
func (t *task) settle() {
	all := t.subtree()
	for _, t := range slices.Backward(all) {
		t.isNeeded = false
		if t.division != nil {
			t.division.fold()
		}
	}
	t.isNeeded = t.verdict() == formula.Unknown
	for _, t := range all {
		if t.isNeeded && t.division != nil {
			t.division.markNeeded()
		}
	}
}

func (d *division) fold() {
	d.values = make([]formula.Verdict, len(d.tree))
	for i, n := range slices.Backward(d.tree) {
		switch {
		case n.Part != 0:
			d.values[i] = d.tasks[n.Part-1].verdict()
		case len(n.Children) != 0:
			d.values[i] = fold(players[n.Player], d.values[n.Children[0]], d.values[n.Children[1]])
		default:
			d.values[i] = verdicts[n.Verdict]
		}
	}
}

func (d *division) markNeeded() {
	for open := []int{0}; len(open) > 0; open = open[1:] {
		if n := d.tree[open[0]]; d.values[open[0]] == formula.Unknown {
			open = append(open, n.Children...)
			if n.Part != 0 {
				d.tasks[n.Part-1].isNeeded = true
			}
		}
	}
}

// isOpen reports whether t is needed, and has no parts that could stand in for it.
func (t *task) isOpen() bool { return t.isNeeded && t.division == nil }

// winningMove returns a value for each outermost variable, if their player wins.
//
// It follows children that keep the win. The tree leaves the outermost block
// only where the rest of that block no longer occurs, so nothing below adds to
// the move, and a variable without a value can take any.
func (m *manifest) winningMove(whole *task) (move []string) {
	won := players[m.Player].Win()
	if whole.verdict() != won {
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
	t := whole
	for t.stored.verdict != won {
		d := t.division
		n := d.tree[0]
		for note(n.Move); len(n.Children) > 0; note(n.Move) {
			n = d.tree[d.winningChild(n, won)]
		}
		if n.Part == 0 {
			break
		}
		t = d.tasks[n.Part-1]
	}
	note(t.stored.move)
	for _, name := range m.Outermost {
		move = append(move, cmp.Or(played[name], "-"+name))
	}
	return move
}

func (d *division) winningChild(n node, won formula.Verdict) int {
	return n.Children[slices.IndexFunc(n.Children, func(child int) bool { return d.values[child] == won })]
}
