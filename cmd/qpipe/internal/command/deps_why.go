package command

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// explainNamed explains each pair of a variable that the first pattern names and one that the second does.
func (s *depsInput) explainNamed(w io.Writer, schemes []string, patterns []string) error {
	left, err := naming.Vars(s.shown, patterns[0])
	if err != nil {
		return err
	}
	right, err := naming.Vars(s.shown, patterns[1])
	if err != nil {
		return err
	}
	if len(left) == 0 || len(right) == 0 {
		return errors.New("--why needs two variables, as in 2,4")
	}
	for _, x := range left {
		for _, y := range right {
			if err := s.explain(w, schemes, x, y); err != nil {
				return err
			}
		}
	}
	return nil
}

// explain says for each scheme whether the later of two variables depends on the
// earlier one, and by which clauses.
func (s *depsInput) explain(out io.Writer, schemes []string, outer, inner formula.Var) error {
	head := s.shown.Head()
	depths := head.Prefix.Depths(head.MaxVar)
	if depths[outer] > depths[inner] {
		outer, inner = inner, outer
	}
	x, y := s.shown.LitName(outer.Pos()), s.shown.LitName(inner.Pos())
	w := bufio.NewWriter(out)
	for _, scheme := range schemes {
		rule, hasPaths := pathRules[scheme]
		switch {
		case depths[outer].Quantifier() == depths[inner].Quantifier():
			fmt.Fprintf(w, "%s: %s does not depend on %s: they belong to the same player\n", scheme, y, x)
			continue
		case !hasPaths:
			fmt.Fprintf(w, "%s: %s depends on %s, which the other player sets in an earlier block\n", scheme, y, x)
			continue
		}
		paths := s.paths(rule).Why(outer, inner)
		if paths == nil {
			fmt.Fprintf(w, "%s: %s does not depend on %s\n", scheme, y, x)
		} else {
			fmt.Fprintf(w, "%s: %s depends on %s\n", scheme, y, x)
		}
		for _, path := range paths {
			s.printPath(w, path)
		}
	}
	return w.Flush()
}

func (s *depsInput) printPath(w io.Writer, path []depscheme.Step) {
	name := s.clauses.LitName
	if s.circuit != nil {
		name = s.circuit.LitName
	}
	fmt.Fprintf(w, "  from %s to %s\n", name(path[0].Entry), name(path[len(path)-1].Exit))
	for _, step := range path {
		origin := fmt.Sprintf("clause %d", step.Clause+1)
		if s.circuit != nil {
			origin = "gate " + name(step.Lits[0].Var().Pos())
		}
		lits := make([]string, len(step.Lits))
		for i, l := range step.Lits {
			lits[i] = name(l)
		}
		fmt.Fprintf(w, "    %s to %s in %s: %s\n", name(step.Entry), name(step.Exit), origin, strings.Join(lits, " "))
	}
}
