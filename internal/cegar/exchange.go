package cegar

import (
	"encoding/binary"
	"sync"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// exchange passes refinements and short clauses between the workers of a team. They
// start from the same graph, and each grows its own. What they export is translated into
// a common graph, so equal gates stay equal.
//
// A refinement is a fact about the game, whoever has found it. A clause follows from
// the refinements of its solver's level, with each gate at its true value.
type exchange struct {
	mu    sync.Mutex
	graph *logic.Graph
	// base counts the nodes that all workers start with.
	base formula.Var
	// replies numbers each reply once, so that its copies are the same for all who find it.
	replies     map[reply]ReplyID
	refinements engine.Pool[Refinement]
	clauses     engine.Pool[clause]
}

// Refinement is what a player must achieve to beat one reply.
type Refinement struct {
	Goal formula.Lit
	// Level is that of the reply. Reply has its literals that matter, and may be
	// left out of a refinement that is no branch.
	Level Level
	Reply []formula.Lit
	// Terms take the place of some of those literals. A branch has none.
	Terms []Term
	// A branch belongs to a [Tree], below Parent. Copies are the new inputs that answer it.
	IsBranch   bool
	ID, Parent ReplyID
	Copies     []formula.Var
}

// Move returns the values of the reply for its block, whose variables are consecutive.
func (r Refinement) Move(block []formula.Var) []bool {
	move := make([]bool, len(block))
	for _, lit := range r.Reply {
		move[lit.Var()-block[0]] = !lit.Negated()
	}
	return move
}

// ReplyID is an input of the common graph, after which a branch's copies follow. The
// zero value is the root of a tree.
type ReplyID formula.Var

type reply struct {
	parent ReplyID
	lits   string
}

func (x *exchange) number(refinement Refinement) ReplyID {
	var lits []byte
	for _, l := range refinement.Reply {
		lits = binary.AppendUvarint(lits, uint64(l))
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	key := reply{refinement.Parent, string(lits)}
	if x.replies[key] == 0 {
		x.replies[key] = ReplyID(x.graph.NewInput())
		for range refinement.Copies {
			x.graph.NewInput()
		}
	}
	return x.replies[key]
}

// view returns the common graph as it is now. That only grows, so the view needs no lock.
func (x *exchange) view() logic.Graph {
	x.mu.Lock()
	defer x.mu.Unlock()
	return *x.graph
}
