package cegar

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// Expansion plays a game by recursive counterexample-guided expansion (Janota, Klieber,
// Marques-Silva and Clarke).
//
// A player looks for a move that wins against the replies seen so far. If the
// opponent has another reply, found by the same method, the player's next block
// is copied to answer that reply too.
type Expansion struct {
	// Refinements counts the replies, and Copies those that took a copy of a block.
	Refinements, Copies int64
	// Worker, if set, shares the refinements of the root. No other turn is the same for
	// all workers.
	Worker *Worker

	game *Game
	// turns is the stack of the recursion, which starts with root.
	root  *turn
	turns []*turn
	// lost is the last turn that was lost, if a strategy is wanted.
	lost          *turn
	wantsStrategy bool
	// branches finds a shared reply in the root's tree.
	branches map[ReplyID]Branch
}

// turn is the search for one player's move. In its graph the move is level 0,
// together with all copies, and the later blocks are level 1.
type turn struct {
	graph    *Graph
	cofactor logic.Substitution
	solver   *BlockSolver
	// subgames must all be won. Those with the fewest blocks come first: they
	// are the cheapest to refute a move with.
	subgames []*subgame
	checked  int
	// first is the block that the turn before this one asked about, and later has the others.
	first []formula.Var
	later [][]formula.Var
	// tree records the refinements of a turn that may yield the strategy.
	tree *Tree
	// local is nil except at the root of a game of two blocks.
	local *localSearch
}

// subgame is a goal, and the blocks still to be played, the opponent's first.
type subgame struct {
	goal   formula.Lit
	blocks [][]formula.Var
	branch Branch
	id     ReplyID
	// opponent serves a subgame of one block, and keeps what it learns.
	opponent *BlockSolver
}

// NewExpansion prepares a game, and on request for [Expansion.Strategy].
func NewExpansion(game *Game, wantsStrategy bool) *Expansion {
	s := &Expansion{game: game, wantsStrategy: wantsStrategy, branches: map[ReplyID]Branch{}}
	s.root = newTurn(game.Graph, new(logic.Substitution), game.Goal, game.Blocks)
	s.begin(s.root)
	if len(game.Blocks) == 2 && len(s.root.subgames) == 1 {
		s.root.local = newLocalSearch(s.root, s.root.subgames[0])
	}
	return s
}

// Join comes before the first play, if at all.
func (s *Expansion) Join(worker *Worker) {
	s.Worker = worker
	worker.Start(s.root.graph, 0, s.root.solver)
	if s.root.local != nil && worker != nil && worker.random != nil {
		s.root.local.random = worker.random
	}
}

// First returns the solver of the first move, and the first block in that solver's graph.
func (s *Expansion) First() (*BlockSolver, []formula.Var) { return s.root.solver, s.root.first }

// Bytes estimates the memory of the turns in progress.
func (s *Expansion) Bytes() (bytes int64) {
	for _, t := range s.turns {
		bytes += t.graph.Bytes() + t.solver.Bytes()
		if t.tree != nil {
			bytes += t.tree.Bytes()
		}
		if t.local != nil {
			bytes += t.local.bytes()
		}
		for _, sub := range t.subgames {
			if sub.opponent != nil {
				bytes += sub.opponent.Bytes()
			}
		}
	}
	return bytes
}

// Play goes on until a player has lost, or the game's meter is spent. Each call starts
// at the root, with all the copies that it has.
func (s *Expansion) Play() engine.Outcome {
	s.turns, s.root.checked = []*turn{s.root}, needsMove
	for {
		t := s.turns[len(s.turns)-1]
		verdict, open := s.advance(t)
		switch {
		case open != nil:
			s.begin(newTurn(t.graph, &t.cofactor, open.goal.Not(), open.blocks))
			continue
		case verdict == formula.Unknown:
			return engine.Outcome{}
		}
		if verdict == formula.False && t.tree != nil {
			s.lost = t
		}
		s.turns = s.turns[:len(s.turns)-1]
		if len(s.turns) == 0 {
			return s.finish(t, verdict)
		}
		if asker := s.turns[len(s.turns)-1]; verdict == formula.False {
			asker.checked++
		} else {
			asker.graph.Adopt(asker.subgames[asker.checked].blocks[0], t.graph, t.first)
			s.refine(asker)
		}
	}
}

func (s *Expansion) begin(t *turn) {
	if s.wantsStrategy && len(s.turns) < 2 {
		t.tree = new(Tree)
	}
	s.Worker.Vary(t.solver)
	s.turns = append(s.turns, t)
}

func (s *Expansion) finish(t *turn, verdict formula.Verdict) engine.Outcome {
	if verdict == formula.False {
		return s.game.LostBy(0)
	}
	s.game.Adopt(s.game.Blocks[0], t.graph, t.first)
	return s.game.LostBy(1)
}

// needsMove is the value of turn.checked while there is no move to check.
const needsMove = -1

// newTurn copies what the current play leaves of a goal into a graph of its
// own, which is garbage once the turn ends.
func newTurn(from *Graph, cofactor *logic.Substitution, goal formula.Lit, blocks [][]formula.Var) *turn {
	t := &turn{graph: newGraph(from.Meter), checked: needsMove}
	t.solver = t.graph.NewBlockSolver(0)
	from.Meter.Spend(500)
	from.Cofactor(cofactor, t.graph, 0)
	copies := make([][]formula.Var, len(blocks))
	for i, block := range blocks {
		copies[i] = t.copyOf(cofactor, block, Level(min(i, 1)))
	}
	t.first, t.later = copies[0], copies[1:]
	t.add(&subgame{goal: cofactor.Of(goal), blocks: t.later})
	return t
}

func (t *turn) copyOf(cofactor *logic.Substitution, block []formula.Var, level Level) []formula.Var {
	t.graph.Meter.Spend(4 * len(block))
	copies := make([]formula.Var, len(block))
	for i, v := range block {
		copies[i] = t.graph.NewInput(level)
		cofactor.Map(v, copies[i].Pos())
	}
	return copies
}

func (t *turn) add(sub *subgame) {
	if t.graph.LevelOf(sub.goal) == 0 {
		t.solver.Require(sub.goal)
		if sub.branch != Root {
			t.tree.End(sub.branch, sub.goal)
		}
		return
	}
	at := slices.IndexFunc(t.subgames, func(other *subgame) bool { return len(other.blocks) > len(sub.blocks) })
	if at < 0 {
		at = len(t.subgames)
	}
	t.subgames = slices.Insert(t.subgames, at, sub)
}

func (t *turn) move() formula.Verdict {
	if t.local != nil {
		return t.local.find()
	}
	return t.solver.Move()
}

// advance works on a turn until it is won or lost, or until a subgame needs a
// turn of the opponent.
func (s *Expansion) advance(t *turn) (verdict formula.Verdict, open *subgame) {
	for t.checked < len(t.subgames) {
		if t.checked == needsMove {
			if t == s.root && s.Worker.HasImports() {
				s.importSubgames()
			}
			if verdict := t.move(); verdict == formula.True {
				t.checked = 0
			} else if verdict == formula.False || t.graph.Meter.Spent() {
				return verdict, nil
			}
			continue
		}
		sub := t.subgames[t.checked]
		if len(sub.blocks) > 1 {
			return formula.Unknown, sub
		}
		if sub.opponent == nil {
			sub.opponent = t.graph.NewBlockSolver(1)
			s.Worker.Vary(sub.opponent)
			sub.opponent.Require(sub.goal.Not())
		}
		switch sub.opponent.Move() {
		case formula.Unknown:
			return formula.Unknown, nil
		case formula.False:
			t.checked++
		default:
			s.refine(t)
		}
	}
	return formula.True, nil
}

// refine adds the subgame that is left after the reply that was just played.
func (s *Expansion) refine(t *turn) {
	sub := t.subgames[t.checked]
	if t.local != nil {
		t.local.noteReply()
	}
	t.graph.Cofactor(&t.cofactor, t.graph, 1)
	var copies []formula.Var
	var later [][]formula.Var
	if len(sub.blocks) > 1 {
		s.Copies++
		copies, later = t.copyOf(&t.cofactor, sub.blocks[1], 0), sub.blocks[2:]
	}
	for _, block := range later {
		for _, v := range block {
			t.cofactor.Map(v, v.Pos())
		}
	}
	rest := &subgame{goal: t.cofactor.Of(sub.goal), blocks: later}
	if tune.Invariants && len(sub.blocks) == 1 {
		tune.Assert(t.graph.LevelOf(rest.goal) == 0 && !t.graph.Evaluate(rest.goal), "a last reply refutes the move")
	}
	if t.tree != nil {
		rest.branch = t.tree.Grow(sub.branch, t.graph.Move(sub.blocks[0]), copies)
	}
	if s.Worker != nil && t == s.root {
		s.export(sub, rest, copies)
	}
	t.add(rest)
	t.checked = needsMove
	s.Refinements++
}

// export tells the other workers that the current reply to sub leaves rest.
func (s *Expansion) export(sub, rest *subgame, copies []formula.Var) {
	t := s.root
	rest.id = s.Worker.Export(Refinement{
		Goal: rest.goal, Level: Level(len(t.later) - len(sub.blocks)), Reply: t.graph.Played(sub.blocks[0], &t.cofactor),
		IsBranch: true, Parent: sub.id, Copies: copies,
	})
	if t.tree != nil {
		s.branches[rest.id] = rest.branch
	}
}

// importSubgames adds those of the other workers to the root, which must be about to move.
func (s *Expansion) importSubgames() {
	t := s.root
	s.Worker.Import(func(r Refinement) {
		rest := &subgame{goal: r.Goal, blocks: t.later[min(int(r.Level)+2, len(t.later)):], id: r.ID}
		if t.tree != nil {
			rest.branch = t.tree.Grow(s.branches[r.Parent], r.Move(t.later[r.Level]), r.Copies)
			s.branches[r.ID] = rest.branch
		}
		t.add(rest)
	})
}

// Strategy returns the winner's functions, once Play has a verdict. They come
// from the turn that was lost last: the first player's own, or else the one that
// sought a reply to the winning first move.
func (s *Expansion) Strategy(verdict formula.Verdict) (logic.Functions, error) {
	if s.lost == nil {
		extraction := s.game.NewExtraction(verdict, s.game.Graph)
		extraction.Open()
		return extraction.Finish()
	}
	extraction, loser := s.game.NewExtraction(verdict, s.lost.graph), Level(0)
	if extraction.Wins(0) {
		extraction.Open()
		loser = 1
	}
	extraction.Bind(loser, s.lost.first)
	if err := extraction.AddTree(Refutation{Tree: s.lost.tree, Level: loser}); err != nil {
		return logic.Functions{}, err
	}
	return extraction.Finish()
}
