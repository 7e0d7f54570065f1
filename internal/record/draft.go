package record

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// draft is a strategy while a script restores it. Besides the opponent's variables,
// its graph has an input for each call of [Script.Release].
type draft struct {
	logic.Functions
	prefix formula.Prefix
	// depths is by variable, and 0 for one that a stage has added.
	depths []formula.Depth
	// proxies holds the input through which the functions now read a variable of the
	// opponent, and bindings the value that such an input has turned out to have.
	proxies  map[formula.Var]formula.Var
	bindings map[formula.Var]formula.Lit
	// unknowns are the inputs whose functions a search must find. isGuess tells that the
	// functions may lose, so that the search is needed even without unknowns.
	unknowns []formula.Var
	isGuess  bool
}

func newDraft(fs logic.Functions, prefix formula.Prefix) *draft {
	d := &draft{
		Functions: fs, prefix: prefix, depths: prefix.Depths(formula.Var(len(fs.Of) - 1)),
		proxies: map[formula.Var]formula.Var{}, bindings: map[formula.Var]formula.Lit{},
	}
	for v := formula.Var(1); int(v) < len(d.Of); v++ {
		if !d.isWinners(v) {
			d.Of[v] = v.Pos()
		}
	}
	return d
}

// isWinners reports whether the winner sets v. A variable that a stage has added is existential.
func (d *draft) isWinners(v formula.Var) bool { return max(d.depths[v], 1).Quantifier() == d.Winner }

func (d *draft) release(v formula.Var) {
	fresh := d.Graph.NewInput()
	if d.isWinners(v) {
		d.unknowns = append(d.unknowns, fresh)
	} else {
		old, isKnown := d.proxies[v]
		if !isKnown {
			old = v
		}
		d.bindings[old], d.proxies[v] = d.Of[v], fresh
	}
	d.Of[v] = fresh.Pos()
}

// settle rewrites the functions so that they read only the unknowns and the opponent's
// earlier variables.
func (d *draft) settle() {
	if len(d.bindings) > 0 {
		d.bind()
	}
	if d.Winner == formula.Exists {
		return
	}
	// Hoisting lets a universal variable read an existential one that comes later here.
	const added = ^formula.Depth(0)
	latest := make([]formula.Depth, d.Graph.Len())
	for v := formula.Var(1); v < d.Graph.Len(); v++ {
		if int(v) < len(d.depths) {
			latest[v] = cmp.Or(d.depths[v], added)
		}
		for _, l := range d.Graph.Inputs(v) {
			latest[v] = max(latest[v], latest[l.Var()])
		}
	}
	for v := range d.winners {
		if latest[d.Of[v].Var()] > d.depths[v] {
			d.release(v)
		}
	}
}

func (d *draft) winners(yield func(formula.Var) bool) {
	for _, block := range d.prefix {
		if block.Quantifier == d.Winner && slices.ContainsFunc(block.Vars, func(v formula.Var) bool { return !yield(v) }) {
			return
		}
	}
}

// bind copies the functions, with each input replaced by its binding.
func (d *draft) bind() {
	const unseen, onPath = ^formula.Lit(0), ^formula.Lit(1)
	from, to := d.Graph, logic.New(logic.BinaryAnds, formula.Var(len(d.Of)-1))
	images := slices.Repeat(logic.Images{unseen}, int(from.Len()))
	for v := range formula.Var(len(d.Of)) {
		if _, isBound := d.bindings[v]; !isBound {
			images[v] = v.Pos()
		}
	}
	for v, latest := range d.proxies {
		images[latest] = v.Pos()
	}
	for i, v := range d.unknowns {
		d.unknowns[i] = to.NewInput()
		images[v] = d.unknowns[i].Pos()
	}
	// A gate's value can come to read the gate, if that was hoisted again without its clauses.
	imageOf := func(l formula.Lit) formula.Lit {
		if images[l.Var()] == onPath {
			d.isGuess = true
			return logic.False
		}
		return images.Of(l)
	}
	for v := range d.winners {
		for path := []formula.Var{d.Of[v].Var()}; len(path) > 0 && images[path[0]] >= onPath; {
			n := path[len(path)-1]
			a, b, isGate := from.Fanins(n)
			if !isGate {
				a, b = d.bindings[n], logic.True
			}
			images[n] = onPath
			switch {
			case images[a.Var()] == unseen:
				path = append(path, a.Var())
			case images[b.Var()] == unseen:
				path = append(path, b.Var())
			default:
				images[n], path = to.And(imageOf(a), imageOf(b)), path[:len(path)-1]
			}
		}
		d.Of[v] = images.Of(d.Of[v])
	}
	d.Graph = to
}
