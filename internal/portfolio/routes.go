package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/cegar"
	"github.com/qpipe/qpipe/internal/skolem"
	"github.com/qpipe/qpipe/solve"
)

// The engines, with their modes.
var (
	Abstraction = solve.Options{Engine: solve.Abstraction}
	Expansion   = solve.Options{Engine: solve.Expansion}
	Ordered     = solve.Options{Engine: solve.QCDCL, Dependencies: solve.Trivial}
	blocking    = solve.Options{Engine: solve.QCDCL, Dependencies: solve.Standard, QBCE: solve.QBCEDynamic}
	diagrams    = solve.Options{Engine: solve.Diagrams}
	positions   = solve.Options{Engine: solve.Positions}
	functions   = solve.Options{Engine: solve.Functions}
)

// qbfRoutes and the functions that it names are the whole rule of selection.
var qbfRoutes = []row{
	{source, blocking, clauses, tuned("blocking", 0, 2, 12, 2).fading(15e6), byBlocks},
	{instantiated, Abstraction, anyKind, tuned("abstraction", 0, 2, 16, 10), forComparedWords},
	{instantiated, Expansion, anyKind, tuned("expansion", 0, 16, 3, 8), byBlocks},
	{instantiated, Ordered, anyKind, tuned("ordered", 0, 3, 2, 2).fading(20e6), byBlocks},
	{reconstructed, positions, anyKind, tuned("positions", 0, 100), forBoardGames},
	{source, positions, clauses, tuned("positions-clauses", 4, 100), forUnrolledGames},
	{instantiated, diagrams, anyKind, tuned("diagrams", 0, 3).fading(20e6), forFewInputs},
	{expanded, Abstraction, clauses, tuned("expanded", 1, 24), Fixed(1, "a few universal variables are cheap to expand")},
	{simplified, Abstraction, clauses, tuned("simplified-clauses", 5, 12), Fixed(1, "no probe had an answer, so simplification is worth its time")},
	{simplified, Abstraction, gates, tuned("simplified-gates", 16, 8), ifSmaller},
	{optimised, Abstraction, clauses, tuned("optimised", 16, 8), ifSmaller},
	{simplified, Expansion, gates, tuned("simplified-two-blocks", 16, 16), ifDownToTwoBlocks},
	{optimised, Expansion, clauses, tuned("optimised-two-blocks", 16, 16), ifDownToTwoBlocks},
	{asymmetric, Abstraction, anyKind, tuned("asymmetric", 16, 24, 2, 2).fading(8e7), Fixed(1, "symmetries move many of the variables")},
	{simplifiedAsymmetric, Abstraction, clauses, tuned("simplified-asymmetric", 16, 2).fading(3e7), Fixed(1, "symmetries move many of the variables")},
	{optimised, diagrams, clauses, tuned("optimised-diagrams", 16, 32).fading(200e6), ifCollapsed},
	{instantiated, functions, anyKind, tuned("functions", 50, 48), forCopiedSignals},
	{rebuilt, Abstraction, clauses, tuned("rebuilt", 50, 4), Fixed(1, "simplification has left gates")},
}

// row describes a route for QBF.
type row struct {
	form formID
	mode solve.Options
	// takes is the kind of source that the route is for.
	takes kind
	timing
	// suits returns the part of its share that the route gets on its form, and the reason.
	suits func(*Form) (part float64, why string)
}

// timing holds a route's tuned numbers.
type timing struct {
	name string
	wait *float64
	// halving is nil for a route that is as likely to win late as early.
	halving *float64
	// shares has one, or else those for up to two blocks, for three, and for more.
	shares []*float64
}

func tuned(name string, wait float64, shares ...float64) timing {
	name = "route." + name
	t := timing{name: name, wait: tune.Number(name+".wait", wait, 0, 1e12, "sixteenths of the formula's loading steps that the others take first, for each of their shares")}
	for i, share := range shares {
		suffix, meaning := "", "share of the turns"
		if len(shares) > 1 {
			suffix, meaning = fmt.Sprint("-", i+2), meaning+[...]string{" on up to two blocks", " on three blocks", " on four blocks or more"}[i]
		}
		t.shares = append(t.shares, tune.Number(name+".share"+suffix, share, 0, 1e6, meaning))
	}
	return t
}

// fading is for a route that mostly wins early or never.
func (t timing) fading(steps float64) timing {
	t.halving = tune.Number(t.name+".halving", steps, 1, 1e18, "steps of search after which the route has half its share")
	return t
}

func (t timing) shareOn(f formula.Formula) float64 {
	return *t.shares[min(max(len(f.Head().Prefix)-2, 0), len(t.shares)-1)]
}

// A route that does not suit its form runs only for this reason.
const unfit = "the options ask for this engine"

func byBlocks(f *Form) (float64, string) {
	return 1, fmt.Sprintf("the engine has a share on a prefix of %d blocks", len(f.Formula.Head().Prefix))
}

// forComparedWords raises the share where the second block of a short prefix is compared
// with the first move. Only replies with terms get far there.
func forComparedWords(f *Form) (float64, string) {
	c, isCircuit := f.Formula.(*formula.Circuit)
	if !isCircuit || len(c.Prefix) < 2 || len(c.Prefix) > 3 {
		return byBlocks(f)
	}
	compared, all := cegar.CountCompared(c, 1), len(c.Prefix[1].Vars)
	if compared < 2 {
		return byBlocks(f)
	}
	part := float64(compared) / float64(all)
	return 1 + *comparingShare*part*part, fmt.Sprintf("%d of %d variables of the second block are compared with the first move", compared, all)
}

// forBoardGames looks for many turns of few bits each, which leave few positions.
func forBoardGames(f *Form) (float64, string) {
	of := f.features()
	part := slope(*gameVariables, of.Variables, 6)
	if len(of.Blocks) < *gameBlocks || part < *leastFit {
		return 0, unfit
	}
	return part, fmt.Sprintf("%d variables in %d blocks look like a board game", of.Variables, len(of.Blocks))
}

// forUnrolledGames looks for rounds that are all alike. It leaves those with few variables
// to the diagrams, and each move costs in proportion to the clauses.
func forUnrolledGames(f *Form) (float64, string) {
	prefix := f.Formula.Head().Prefix
	if len(prefix) < max(*gameBlocks, 5) {
		return 0, unfit
	}
	likeness, outer := 0.0, 0
	for i, block := range prefix[:len(prefix)-1] {
		outer += len(block.Vars)
		if i >= 3 {
			now, before := len(block.Vars), len(prefix[i-2].Vars)
			likeness += float64(min(now, before)) / float64(max(now, before)) / float64(len(prefix)-4)
		}
	}
	part := math.Pow(likeness, 12) * slope(outer, *gameVariables, 6) * slope(*gameClauses, f.Formula.Size(), 2)
	if part < *leastFit {
		return 0, unfit
	}
	return part, fmt.Sprintf("%d blocks repeat like the rounds of a game", len(prefix))
}

// slope is 1 while size is within limit, and then falls by a power of their ratio.
func slope(limit, size int, power float64) float64 {
	return math.Pow(min(float64(limit)/float64(max(size, 1)), 1), power)
}

func forFewInputs(f *Form) (float64, string) {
	if f.features().Variables > *diagramVariables {
		return 0, unfit
	}
	return 1, "few inputs may have small decision diagrams"
}

// forCopiedSignals keeps to two blocks, where one search has either player's strategy.
func forCopiedSignals(f *Form) (float64, string) {
	prefix := f.Formula.Head().Prefix
	if len(prefix) != 2 {
		return 0, unfit
	}
	inner := prefix[1].Vars
	compared := skolem.CountCompared(f.Formula, inner)
	if part := 2 * float64(compared) / float64(len(inner)); part >= *leastCopying {
		return min(part, 1), fmt.Sprintf("%d of %d inner variables may have to copy a signal", compared, len(inner))
	}
	return 0, unfit
}

// ifSmaller spares a route that would repeat one on the form's parent.
func ifSmaller(f *Form) (float64, string) {
	if float64(f.features().Literals) > *shrinkage*float64(cmp.Or(f.parent, f).features().Literals) {
		return 0, unfit
	}
	return 1, "simplification has shrunk the circuit"
}

// ifDownToTwoBlocks gives expansion the prefix on which it is strongest.
func ifDownToTwoBlocks(f *Form) (float64, string) {
	if len(f.features().Blocks) != 2 || len(cmp.Or(f.parent, f).features().Blocks) <= 2 {
		return 0, unfit
	}
	return 1, "simplification has left only two blocks"
}

// ifCollapsed gives diagrams a second try, on what has become a far smaller circuit.
func ifCollapsed(f *Form) (float64, string) {
	if float64(f.features().Literals) > *collapse*float64(cmp.Or(f.parent, f).features().Literals) {
		return 0, unfit
	}
	return forFewInputs(f)
}

// Asked returns the engine and the mode that the options insist on, if any. A mode or a
// proof means the default engine.
func (o OptionsOf[R]) Asked() (asked solve.Options, hasMode bool) {
	asked, hasMode = o.Solve, o.Solve.Dependencies != "" || o.Solve.QBCE != ""
	if hasMode || asked.Proof != nil {
		asked.Engine = cmp.Or(asked.Engine, solve.Engines()[0])
	}
	return asked, hasMode
}

// chooseRoutes keeps to what the options allow.
func chooseRoutes(all *forms, options Options) (routes []Route) {
	asked, hasMode := options.Asked()
	if asked.Engine != "" && options.NoPreprocess {
		return []Route{{Form: all.of[source], Engine: searchBy(asked), Weigh: Fixed(1, "the options leave no other route")}}
	}
	var modes []solve.Options
	add := func(id formID, mode solve.Options, wait float64, halving *float64, weigh func(*Form) (float64, string)) {
		mode.VerdictOnly, mode.Strategy = asked.VerdictOnly, asked.Strategy
		r := Route{Form: all.of[id], Engine: searchBy(mode), Wait: wait, Weigh: weigh}
		if halving != nil && asked.Engine == "" {
			r.halving = *halving
		}
		if id == asymmetric && mode.Strategy {
			r.Engine.leftOut = append(r.Engine.leftOut, "symmetry breaking")
		}
		if !slices.ContainsFunc(routes, func(other Route) bool { return other.Form == r.Form && other.Engine.Name == r.Engine.Name }) {
			routes, modes = append(routes, all.timed(r, asked.Engine != "")), append(modes, mode)
		}
	}
	for _, r := range qbfRoutes {
		if r.takes&all.kind == 0 || r.mode.Engine != cmp.Or(asked.Engine, r.mode.Engine) {
			continue
		}
		if options.NoPreprocess {
			r.form = source
		}
		wait, most := *r.wait, 1e6
		if options.Verify && !r.mode.Engine.Can(solve.CompactStrategies) {
			wait, most = wait+*slowCheckWait, *slowCheckShare
		}
		weigh := func(f *Form) (float64, string) {
			part, why := r.suits(f)
			return min(part*r.shareOn(f.Formula), most), why
		}
		if hasMode {
			r.mode, weigh = asked, Fixed(*askedShare, "the options ask for this mode")
		}
		add(r.form, r.mode, wait, r.halving, weigh)
	}
	if asked.Engine != "" {
		add(simplified, modes[0], *askedWait, nil, Fixed(*askedShare, "the engine had no quick answer without simplification"))
	}
	return routes
}

// timed converts a route's wait to steps. Behind a pipe, the pipe's formula gets the first
// turns, which may spare reading the record.
func (all *forms) timed(r Route, isAskedFor bool) Route {
	weigh := r.Weigh
	switch {
	case r.Form.parent == all.of[latest] && all.of[latest] != all.of[source]:
		r.Wait, weigh = -*pipeHeadStart, Fixed(*pipeShare, "the pipe has simplified the formula")
	case r.Form.task == nil && r.Form != all.of[source]:
		r.Wait = -*pipeHeadStart
	}
	r.Wait *= float64(all.loading) / 16
	r.Weigh = func(f *Form) (float64, string) {
		share, why := weigh(f)
		if share == 0 && (isAskedFor || f.Formula.Settled() != formula.Unknown) {
			return 1, why
		}
		return share, why
	}
	return r
}
