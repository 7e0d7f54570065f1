package naming

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/qpipe/qpipe/formula"
)

// Rest is the pattern for the variables that no other pattern takes.
const Rest = "*"

// SplitPatterns returns the patterns of a list, which commas or blanks separate.
func SplitPatterns(lists ...string) []string {
	return strings.FieldsFunc(strings.Join(lists, ","), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

// Index finds variables by patterns. The zero value is empty.
type Index struct {
	entries []entry
	named   map[string]formula.Var
	buses   map[string][]formula.Var
}

type entry struct {
	v    formula.Var
	name string
}

// IndexOf indexes the variables of f's prefix. Those of a CNF also go by the names that they had in a circuit.
func IndexOf(f formula.Formula) *Index {
	index, head := new(Index), f.Head()
	for _, block := range head.Prefix {
		for _, v := range block.Vars {
			index.Add(v, f.LitName(v.Pos()), head.Names.Label(v))
		}
	}
	return index
}

// Add lists a variable under its names. An earlier variable keeps a name that it has.
func (x *Index) Add(v formula.Var, names ...string) {
	if x.named == nil {
		x.named, x.buses = map[string]formula.Var{}, map[string][]formula.Var{}
	}
	for _, name := range names {
		if x.named[name] != 0 {
			continue
		}
		x.named[name], x.entries = v, append(x.entries, entry{v, name})
		for bus, _, isBit := cutSubscript(name); isBit; bus, _, isBit = cutSubscript(bus) {
			x.buses[bus] = append(x.buses[bus], v)
		}
	}
}

// Has reports whether a variable has exactly this name.
func (x *Index) Has(name string) bool { return x.named[name] != 0 }

// Match returns the variables that a pattern names, in the order of the index. The
// first reading that fits counts: a variable's name, a bus's name for all its bits, or
// either of those with * for any text and ? for one character.
func (x *Index) Match(pattern string) []formula.Var {
	if v := x.named[pattern]; v != 0 {
		return []formula.Var{v}
	}
	if bits := x.buses[pattern]; bits != nil {
		return slices.Compact(slices.Clone(bits))
	}
	return x.MatchAll(pattern)
}

// MatchAll returns the variables of all the readings that [Index.Match] chooses from.
func (x *Index) MatchAll(pattern string) (vars []formula.Var) {
	if !strings.ContainsAny(pattern, "*?") {
		if v := x.named[pattern]; v != 0 {
			vars = append(vars, v)
		}
		return slices.Compact(append(vars, x.buses[pattern]...))
	}
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	glob, err := regexp.Compile(`^` + wildcards.Replace(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "?"))) + `(\[-?\d+\])*$`)
	for _, e := range x.entries {
		if e.name == pattern || err == nil && glob.MatchString(e.name) {
			vars = append(vars, e.v)
		}
	}
	return slices.Compact(vars)
}

// Find is Match for a pattern that must name a variable. It also takes a netlist's
// name for one that [LegalName] has changed.
func (x *Index) Find(pattern string) ([]formula.Var, error) {
	vars := x.Match(pattern)
	if len(vars) == 0 && !strings.HasPrefix(pattern, "-") {
		vars = x.Match(LegalName(pattern))
	}
	if len(vars) == 0 {
		return nil, fmt.Errorf("the formula has no variable %q", pattern)
	}
	return vars, nil
}

// Vars returns the variables of f's prefix that lists of patterns name, each once.
func Vars(f formula.Formula, lists ...string) (vars []formula.Var, _ error) {
	patterns := SplitPatterns(lists...)
	if len(patterns) == 0 {
		return nil, nil
	}
	index, isListed := IndexOf(f), map[formula.Var]bool{}
	for _, pattern := range patterns {
		matches, err := index.Find(pattern)
		if err != nil {
			return nil, err
		}
		for _, v := range matches {
			if !isListed[v] {
				vars, isListed[v] = append(vars, v), true
			}
		}
	}
	return vars, nil
}

// LegalName puts an underscore for each byte that QCIR does not allow in a name.
func LegalName(name string) string {
	legal := []byte(name)
	for i, c := range legal {
		if c <= ' ' || strings.IndexByte("(),;=#\x7f", c) >= 0 || c == '-' && i == 0 {
			legal[i] = '_'
		}
	}
	return string(legal)
}

// HighestFirst orders variables as the digits of a number: the bits of a bus come
// together, from the highest subscript down. All else keeps its order.
func HighestFirst(names *formula.Names, vars []formula.Var) {
	// A key is where the variable's bus first occurs, and then its subscripts, negated.
	keys, first := make(map[formula.Var][]int, len(vars)), map[string]int{}
	for i, v := range vars {
		var key []int
		name := names.Label(v)
		for bus, subscript, isBit := cutSubscript(name); isBit; bus, subscript, isBit = cutSubscript(bus) {
			name, key = bus, append(key, -subscript)
		}
		first[name] = cmp.Or(first[name], i+1)
		keys[v] = append(key, first[name])
		slices.Reverse(keys[v])
	}
	slices.SortStableFunc(vars, func(a, b formula.Var) int { return slices.Compare(keys[a], keys[b]) })
}

// cutSubscript splits a name such as x[3].
func cutSubscript(name string) (bus string, subscript int, isBit bool) {
	open := strings.LastIndexByte(name, '[')
	if open < 0 || !strings.HasSuffix(name, "]") {
		return name, 0, false
	}
	subscript, err := strconv.Atoi(name[open+1 : len(name)-1])
	return name[:open], subscript, err == nil
}

// VarsByName finds each variable of f's prefix by its [formula.Formula.LitName].
func VarsByName(f formula.Formula) map[string]formula.Var {
	prefix := f.Head().Prefix
	named := make(map[string]formula.Var, prefix.Count(formula.Exists)+prefix.Count(formula.Forall))
	for _, block := range prefix {
		for _, v := range block.Vars {
			named[f.LitName(v.Pos())] = v
		}
	}
	return named
}
