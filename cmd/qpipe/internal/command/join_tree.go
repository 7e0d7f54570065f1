package command

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/cluster"
	"github.com/qpipe/qpipe/formula"
)

// TreeFormat is a way to show the tree.
type TreeFormat string

// A tree is indented text, or a graph for Graphviz.
const (
	TreeText TreeFormat = "text"
	TreeDot  TreeFormat = "dot"
)

func (format TreeFormat) draw(root *cluster.Node) string {
	var text strings.Builder
	if format == TreeText {
		printNode(&text, root, "", "")
		fmt.Fprintln(&text, treeSummary(root))
		return text.String()
	}
	fmt.Fprintf(&text, "digraph tree {\n  label=%q\n  rankdir=LR\n  node [shape=box, style=filled, fillcolor=white]\n", treeSummary(root))
	drawNode(&text, root, "n")
	return text.String() + "}\n"
}

// treeSummary is the last line of a tree, and also the progress line.
func treeSummary(root *cluster.Node) string {
	running := 0
	for nodes := []*cluster.Node{root}; len(nodes) > 0; nodes = append(nodes[1:], nodes[0].Children...) {
		if nodes[0].State == cluster.Running {
			running++
		}
	}
	return fmt.Sprintf("%d%% of the tree decided, %d running", int(100*root.Decided()), running)
}

func describeNode(n *cluster.Node) (phrases []string) {
	switch {
	case n.Verdict != formula.Unknown:
		phrases = append(phrases, n.Verdict.String())
	case len(n.Children) > 0:
		phrases = append(phrases, n.Player.String()+" chooses")
	}
	if n.Job == "" {
		return phrases
	}
	job := fmt.Sprintf("job %s %s", n.Job, n.State)
	if n.Time > 0 || n.State == cluster.Done {
		job += fmt.Sprintf(", %.2f s", n.Time.Seconds())
	}
	return append(phrases, job)
}

func printNode(text *strings.Builder, n *cluster.Node, own, below string) {
	fmt.Fprintln(text, own+strings.Join(describeNode(n), "; "))
	for i, child := range n.Children {
		if i == 0 {
			printNode(text, child, below+"├ "+child.Choice+": ", below+"│ ")
		} else {
			printNode(text, child, below+"└ "+child.Choice+": ", below+"  ")
		}
	}
}

var nodeColours = map[formula.Verdict]string{formula.True: "palegreen", formula.False: "lightpink", formula.Unknown: "white"}

func drawNode(text *strings.Builder, n *cluster.Node, id string) {
	fill := nodeColours[n.Verdict]
	if n.State == cluster.Running {
		fill = "gold"
	}
	fmt.Fprintf(text, "  %s [label=%q, fillcolor=%s]\n", id, strings.Join(describeNode(n), "\n"), fill)
	for i, child := range n.Children {
		childID := id + strconv.Itoa(i)
		fmt.Fprintf(text, "  %s -> %s [label=%q]\n", id, childID, child.Choice)
		drawNode(text, child, childID)
	}
}
