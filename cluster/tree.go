package cluster

import (
	"strings"
	"time"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// Node is a formula in the tree, as the directory stands.
type Node struct {
	// Choice is the literal that leads here from the parent. It is empty at the root.
	Choice  string
	Verdict formula.Verdict
	// Player chooses between the children, if there are any.
	Player   formula.Quantifier
	Children []*Node
	// Job names the job on this very formula, if there is one, and Time is what it has taken.
	Job   string
	State State
	Time  time.Duration
}

// State tells how a job stands.
type State string

// A job is Unfinished if it has been killed, and Divided if it has left the work to its parts.
const (
	Waiting    State = "waiting"
	Running    State = "running"
	Done       State = "done"
	Divided    State = "divided"
	Needless   State = "not needed"
	Unfinished State = "unfinished"
)

// Tree returns the root. Its errors are those of [Directory.Join].
func (d *Directory) Tree() (*Node, error) {
	s := d.newMonitor()
	if err := s.updateStrictly(); err != nil {
		return nil, err
	}
	return s.whole.node(), nil
}

// Decided returns the share of the tree that has a verdict, with each child as half of its parent.
func (n *Node) Decided() (share float64) {
	if n.Verdict != formula.Unknown {
		return 1
	}
	for _, child := range n.Children {
		share += child.Decided() / 2
	}
	return share
}

func (t *task) node() *Node {
	n := new(Node)
	if t.division != nil {
		n = t.division.node(0)
	}
	// A tree of one part has two jobs on one formula. The node shows the part's job,
	// unless the other one is running or has a verdict.
	if n.Job == "" && t.File != "" || t.stored.verdict != formula.Unknown || t.claim.isLive() {
		n.Job, n.State, n.Time = t.name, t.state(), max(t.stored.time, t.claim.time)
	}
	n.Verdict = t.verdict()
	return n
}

func (t *task) state() State {
	switch {
	case t.stored.verdict != formula.Unknown:
		return Done
	case !t.isNeeded:
		return Needless
	case t.claim.isLive():
		return Running
	case t.stored.lack != Missing:
		return State(t.stored.lack)
	case t.claim.isMade():
		return Unfinished
	case t.division != nil && t.parent != nil:
		return Divided
	}
	return Waiting
}

func (d *division) node(at int) *Node {
	own := d.tree[at]
	if own.Part != 0 {
		return d.tasks[own.Part-1].node()
	}
	n, choice := &Node{Verdict: d.values[at], Player: players[own.Player]}, naming.Unescape(own.Branch)
	for _, index := range own.Children {
		child := d.node(index)
		child.Choice, n.Children = choice, append(n.Children, child)
		choice = strings.TrimPrefix("-"+choice, "--")
	}
	return n
}
