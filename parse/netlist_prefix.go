package parse

import (
	"cmp"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// bindPorts gives each input a block. Blocks are numbered as levels, and the holes follow them.
func (r *netlistReader) bindPorts() (prefix formula.Prefix, _ error) {
	if len(r.wanted.Prefix) > 0 {
		for i := range r.ports {
			r.ports[i].level = -1
		}
	}
	if err := r.applyPatterns(); err != nil {
		return nil, err
	}
	for _, p := range slices.SortedStableFunc(slices.Values(r.ports), func(a, b port) int { return cmp.Compare(a.level, b.level) }) {
		if p.level < 0 {
			return nil, r.errorAt(1, "this is AIGER, but %w, and %s has none", ErrNoPrefix, p.name)
		}
		if p.level < firstHole {
			prefix = prefix.Append(formula.Quantifier(p.level%2), p.v)
		}
	}
	for i, hole := range r.wanted.Holes {
		on, err := r.universalsNamed(hole.On)
		if err != nil {
			return nil, err
		}
		for _, p := range r.ports {
			if p.level == firstHole+int64(i) {
				r.dependencySets = append(r.dependencySets, dependencySet{formula.Dependency{Var: p.v, On: on}, 1})
			}
		}
	}
	return r.bindDependent(prefix), nil
}

// firstHole is the level of the first hole. It is above every level that QAIGER can give.
const firstHole = 1 << 32

func (r *netlistReader) applyPatterns() error {
	claimedBy, rest := make([]string, len(r.ports)), int64(-1)
	claim := func(patterns []string, level int64) error {
		for _, pattern := range patterns {
			if pattern == naming.Rest && rest >= 0 {
				return r.errorAt(1, "only one block can take the rest of the inputs")
			} else if pattern == naming.Rest {
				rest = level
				continue
			}
			matches, err := r.matching(pattern)
			if err != nil {
				return err
			}
			for _, i := range matches {
				if claimedBy[i] != "" && r.ports[i].level != level {
					return r.errorAt(1, "input %s is in two blocks, by %q and by %q", r.ports[i].name, claimedBy[i], pattern)
				}
				claimedBy[i], r.ports[i].level = pattern, level
			}
		}
		return nil
	}
	for i, block := range r.wanted.Prefix {
		if err := claim(block.Patterns, 2*int64(i)+int64(block.Quantifier%2)); err != nil {
			return err
		}
	}
	for i, hole := range r.wanted.Holes {
		if err := claim(hole.Patterns, firstHole+int64(i)); err != nil {
			return err
		}
	}
	for i := range r.ports {
		if r.ports[i].level < 0 {
			r.ports[i].level = rest
		}
	}
	return nil
}

// universalsNamed returns the variables of a dependency set, in which * alone means all universal inputs.
func (r *netlistReader) universalsNamed(patterns []string) (vars []formula.Var, _ error) {
	for _, pattern := range patterns {
		matches, err := r.matching(pattern)
		if err != nil {
			return nil, err
		}
		for _, i := range matches {
			if p := r.ports[i]; pattern != naming.Rest || p.level < firstHole && formula.Quantifier(p.level%2) == formula.Forall {
				vars = append(vars, p.v)
			}
		}
	}
	return vars, nil
}

// matching returns the places of the ports that a pattern names.
func (r *netlistReader) matching(pattern string) (matches []int, _ error) {
	for _, v := range r.index.MatchAll(pattern) {
		matches = append(matches, int(v)-1)
	}
	if len(matches) == 0 {
		return nil, r.errorAt(1, "no input matches %q%s", pattern, r.hintAtNames())
	}
	return matches, nil
}

func (r *netlistReader) hintAtNames() string {
	if len(r.inputNames)+len(r.latchNames) == 0 {
		return ": the AIGER file has no symbols, so its inputs are i0, i1 and so on"
	}
	var names []string
	for _, p := range r.ports {
		names = append(names, p.name)
	}
	hint := thereAre(names)
	if at := slices.IndexFunc(r.ports, func(p port) bool { return len(p.names) == 0 }); at >= 0 {
		hint += "; " + r.ports[at].name + " has no symbol"
	}
	return hint
}

func thereAre(names []string) string {
	if len(names) == 0 {
		return ""
	}
	return ": there are " + strings.Join(abridged(names), ", ")
}
