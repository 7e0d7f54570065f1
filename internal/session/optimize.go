package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/portfolio"
)

// Objective is pipeline.Objective.
type Objective struct {
	Terms    []Term
	Maximize bool
}

// Term is pipeline.Term.
type Term struct {
	Lit    string
	Weight *big.Int
}

// Best is pipeline.Best.
type Best struct {
	portfolio.Result
	Value, Bound *big.Int
}

// Optimize is pipeline.Optimize. It needs improved.
func Optimize(ctx context.Context, f formula.Formula, objective Objective, options portfolio.Options, improved func(Best) bool) (Best, error) {
	d := optimizer{improved: improved}
	err := d.start(ctx, f, objective, options)
	if errors.Is(err, errEnough) || portfolio.IsInterruption(ctx, err) {
		err = nil
	}
	if d.move != nil {
		d.best.Bound = d.valueOf(d.least)
	}
	return d.best, err
}

// optimizer looks for ever cheaper moves. A move's cost is the sum of the weights of its
// true penalties, and its value is sign × cost + offset.
type optimizer struct {
	best     Best
	formula  formula.Formula
	isPiped  bool
	improved func(Best) bool

	// penalties has positive weights, the highest first.
	penalties []penalty
	// avoided holds those that nothing reads.
	avoided      []penalty
	sign, offset *big.Int
	// move costs cost, and none costs less than least.
	move        []formula.Lit
	cost, least *big.Int
}

type penalty struct {
	lit    formula.Lit
	weight *big.Int
	// at is the position of lit in a move.
	at int
}

func (d *optimizer) start(ctx context.Context, f formula.Formula, objective Objective, options portfolio.Options) (err error) {
	if options.Solve.Strategy || options.Solve.Proof != nil || options.Verify || options.Refute {
		return errors.New("optimization gives neither a strategy nor a proof")
	}
	if d.formula, d.isPiped, err = portfolio.FirstFormula(ctx, f, options); err != nil {
		return err
	}
	block := d.formula.Head().Prefix.Outermost()
	block.Vars = scoping.Move(f, block.Vars)
	if err := d.read(objective, block.Vars); err != nil {
		return err
	}
	options.Solve.VerdictOnly = false
	first, err := portfolio.Decide(ctx, d.formula, options)
	d.best.Result = first
	if err != nil || first.Verdict != block.Quantifier.Win() {
		return err
	}
	d.move, d.least = make([]formula.Lit, len(block.Vars)), new(big.Int)
	// A penalty that the formula does not read can always be avoided.
	isRead := readVariables(d.formula)
	d.penalties = slices.DeleteFunc(d.penalties, func(p penalty) bool {
		if !isRead[p.lit.Var()] {
			d.avoided = append(d.avoided, p)
		}
		return !isRead[p.lit.Var()]
	})
	if err := d.adopt(first.Assignment); err != nil {
		return err
	}
	return d.descend(ctx, options)
}

// descend improves the move until it is the best.
func (d *optimizer) descend(ctx context.Context, options portfolio.Options) error {
	if d.cost.Sign() == 0 {
		return nil
	}
	if parts := independentMoves(ctx, d.formula); parts != nil && parts.Player == parts.player {
		return d.byParts(ctx, parts, options)
	}
	if d.isLexicographic() {
		return d.byDigits(ctx, options)
	}
	return d.byBounds(ctx, options)
}

// byParts finds the best move in each of the parts, which the first player must all win.
func (d *optimizer) byParts(ctx context.Context, parts *moveParts, options portfolio.Options) (err error) {
	penaltyAt := make([]penalty, len(d.move))
	for _, p := range d.penalties {
		penaltyAt[p.at] = p
	}
	move, gains := slices.Clone(d.move), 0
	for number := 0; number < parts.Len() && err == nil; number++ {
		f, positions := parts.part(number)
		own := optimizer{formula: f, sign: big.NewInt(1), offset: new(big.Int), least: new(big.Int)}
		own.best.Verdict = d.best.Verdict
		for i, at := range positions {
			v := f.Head().Prefix[0].Vars[i]
			own.move = append(own.move, v.Pos().NotIf(move[at].Negated()))
			if p := penaltyAt[at]; p.weight != nil {
				own.penalties, penaltyAt[at] = append(own.penalties, penalty{v.Pos().NotIf(p.lit.Negated()), p.weight, i}), penalty{}
			}
		}
		sortByWeight(own.penalties)
		own.cost = own.costOf(own.move)
		own.improved = func(Best) bool {
			for i, at := range positions {
				move[at] = move[at].Var().Pos().NotIf(own.move[i].Negated())
			}
			gains++
			if gains**valuesPerGain >= len(move) {
				gains, err = 0, d.adopt(slices.Clone(move))
			}
			return err == nil
		}
		err = own.descend(ctx, options)
		d.least.Add(d.least, own.least)
	}
	// What no part reads is free.
	for _, p := range penaltyAt {
		if err == nil && p.weight != nil {
			move[p.at] = p.lit.Not()
		}
	}
	if !errors.Is(err, errEnough) && d.costOf(move).Cmp(d.cost) < 0 {
		err = cmp.Or(d.adopt(move), err)
	}
	return err
}

func sortByWeight(penalties []penalty) {
	slices.SortStableFunc(penalties, func(a, b penalty) int { return b.weight.Cmp(a.weight) })
}

// read leaves one penalty for each variable that matters.
func (d *optimizer) read(objective Objective, vars []formula.Var) error {
	position, weights := make(map[string]int, len(vars)), make([]big.Int, len(vars))
	for at, v := range vars {
		position[d.formula.LitName(v.Pos())] = at
	}
	d.sign, d.offset = big.NewInt(1), new(big.Int)
	if objective.Maximize {
		d.sign.SetInt64(-1)
	}
	for _, term := range objective.Terms {
		name, isNegated := strings.CutPrefix(term.Lit, "-")
		switch at, isOutermost := position[name]; {
		case !isOutermost:
			return fmt.Errorf("the objective has %q, which is no variable of the outermost block", name)
		case term.Weight == nil:
			return fmt.Errorf("the objective has no weight for %s", term.Lit)
		case isNegated:
			d.offset.Add(d.offset, term.Weight)
			weights[at].Sub(&weights[at], term.Weight)
		default:
			weights[at].Add(&weights[at], term.Weight)
		}
	}
	for at, v := range vars {
		weight := &weights[at]
		isReward := weight.Sign() == -d.sign.Sign()
		if isReward {
			d.offset.Add(d.offset, weight)
		}
		if weight.Sign() != 0 {
			d.penalties = append(d.penalties, penalty{v.Pos().NotIf(isReward), weight.Abs(weight), at})
		}
	}
	sortByWeight(d.penalties)
	return nil
}

func (d *optimizer) valueOf(cost *big.Int) *big.Int {
	value := new(big.Int).Mul(d.sign, cost)
	return value.Add(value, d.offset)
}

func (d *optimizer) costOf(move []formula.Lit) *big.Int {
	cost := new(big.Int)
	for _, p := range d.penalties {
		if move[p.at] == p.lit {
			cost.Add(cost, p.weight)
		}
	}
	return cost
}

// adopt takes the start of a winning assignment as the best move.
func (d *optimizer) adopt(assignment []formula.Lit) error {
	d.move = assignment[:len(d.move):len(d.move)]
	for _, p := range d.avoided {
		d.move[p.at] = p.lit.Not()
	}
	d.cost = d.costOf(d.move)
	d.best.Value, d.best.Bound = d.valueOf(d.cost), d.valueOf(d.least)
	d.best.Move, d.best.Assignment = portfolio.Spell(d.formula, d.move), nil
	if !d.isPiped {
		d.best.Assignment = slices.Clone(d.move)
	}
	if !d.improved(d.best) {
		return errEnough
	}
	return nil
}

// isLexicographic reports whether each penalty outweighs all later ones, as the digits of a number do.
func (d *optimizer) isLexicographic() bool {
	later := new(big.Int)
	for _, p := range slices.Backward(d.penalties) {
		if p.weight.Cmp(later) <= 0 {
			return false
		}
		later.Add(later, p.weight)
	}
	return true
}

// byDigits settles one penalty after the other, with assumptions alone.
func (d *optimizer) byDigits(ctx context.Context, options portfolio.Options) error {
	s := sessionOn(ctx, d.formula, options)
	defer s.close()
	var settled []formula.Lit
	for _, p := range d.penalties {
		if d.move[p.at] == p.lit {
			found, err := s.insist(ctx, query{assumptions: append(slices.Clip(settled), p.lit.Not())})
			if err == nil && found.Verdict == d.best.Verdict {
				err = d.adopt(found.Assignment)
			} else if err == nil {
				d.least.Add(d.least, p.weight)
			}
			if err != nil {
				return err
			}
		}
		settled = append(settled, d.move[p.at])
	}
	return nil
}

// byBounds asks for a move below the best, twice as far below after each success. A
// leap may land among hard queries while easy gains are left, so it has few steps.
func (d *optimizer) byBounds(ctx context.Context, options portfolio.Options) error {
	b := newCostBound(d.formula, d.penalties, d.cost)
	s := sessionOn(ctx, b.formula, options)
	defer s.close()
	spent := *firstLeap * s.base.loading()
	for leap := new(big.Int).Set(b.unit); d.least.Cmp(d.cost) < 0; {
		limit, steps := new(big.Int).Sub(d.cost, leap), int64(effort.Unlimited)
		if limit.Cmp(d.least) < 0 {
			limit.Set(d.least)
		}
		if leap.Cmp(b.unit) > 0 {
			steps = spent
		}
		found, err := s.ask(ctx, query{assumptions: b.atMost(limit)}, steps)
		switch {
		case err != nil:
			return err
		case found.Verdict == d.best.Verdict:
			spent += found.Stats.Steps
			leap.Lsh(leap, 1)
			if err := d.adopt(d.within(limit, found.Assignment)); err != nil {
				return err
			}
		case found.Verdict != formula.Unknown:
			d.least.Add(limit, b.unit)
			leap.Set(b.unit)
		case steps == effort.Unlimited || ctx.Err() != nil:
			return portfolio.ErrUndecided
		default:
			leap.Set(b.unit)
		}
	}
	return nil
}

// within returns the move that an assignment of a cost bound's formula stands for.
func (d *optimizer) within(limit *big.Int, assignment []formula.Lit) []formula.Lit {
	if d.costOf(assignment).Cmp(limit) > 0 {
		for _, p := range d.penalties {
			assignment[p.at] = p.lit.Not()
		}
	}
	return assignment
}
