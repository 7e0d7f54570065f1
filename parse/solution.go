package parse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// verdicts lists how solvers spell their answers, in lower case.
var verdicts = map[string]formula.Verdict{
	"1": formula.True, "sat": formula.True, "satisfiable": formula.True, "true": formula.True,
	"0": formula.False, "unsat": formula.False, "unsatisfiable": formula.False, "false": formula.False,
}

// Solution reads what a solver printed for f: a verdict such as "s cnf 1 ...",
// "s SATISFIABLE" or "UNSAT", and values of outermost variables on "V" or "v"
// lines. It passes over other lines. Values without a verdict imply that their
// player wins. The move may be partial, since output that is cut between two lines looks whole.
func Solution(r io.Reader, name string, f formula.Formula) (formula.Verdict, []formula.Lit, error) {
	outermost := f.Head().Prefix.Outermost()
	s := solution{named: make(map[string]formula.Var, len(outermost.Vars)), values: map[formula.Var]formula.Lit{}}
	for _, v := range outermost.Vars {
		s.named[f.LitName(v.Pos())] = v
	}
	verdict, err := scan(context.Background(), r, Options{Name: name}, anAnswer, func(text *scanner) (formula.Verdict, error) {
		s.scanner = text
		return s.read(outermost.Quantifier)
	})
	if err != nil {
		return formula.Unknown, nil, err
	}
	return verdict, s.move, nil
}

type solution struct {
	*scanner
	named      map[string]formula.Var
	values     map[formula.Var]formula.Lit
	move       []formula.Lit
	verdict    formula.Verdict
	hasVerdict bool
	// unclosed is the number of a V line without its 0. Only a later verdict shows that it is whole.
	unclosed int
}

func (s *solution) read(player formula.Quantifier) (formula.Verdict, error) {
	last := 1
	for s.skipSpace() != endOfInput {
		last = s.line
		if err := s.readStatement(strings.FieldsFunc(string(s.restOfLine()), isSpace)); err != nil {
			return formula.Unknown, &Error{s.Name, s.line, err}
		}
	}
	switch {
	case s.unclosed > 0:
		return formula.Unknown, s.errorAt(s.unclosed, "a V line without its closing 0: the answer may be cut short")
	case !s.hasVerdict && len(s.move) == 0:
		return formula.Unknown, s.errorAt(last, "there is neither a verdict nor a V line")
	case !s.hasVerdict:
		return player.Win(), nil
	case len(s.move) > 0 && s.verdict != player.Win():
		return formula.Unknown, s.errorAt(last, "there are V lines, but the outermost block's player does not win")
	}
	return s.verdict, nil
}

func (s *solution) readStatement(words []string) error {
	if len(words) == 0 {
		return nil
	}
	if words[0] == "v" || words[0] == "V" {
		return s.readValues(words[0], words[1:])
	}
	line := strings.ToLower(strings.Join(words[:min(len(words), 4)], " "))
	if slices.Contains(bareVerdicts, line) {
		return s.setVerdict(strings.TrimPrefix(line, "c "))
	}
	for _, start := range verdictStarts {
		if rest, found := strings.CutPrefix(line, start); found {
			word, _, _ := strings.Cut(rest, " ")
			return s.setVerdict(word)
		}
	}
	return nil
}

// A verdict is one of these lines, or the word after one of these starts.
var (
	bareVerdicts  = []string{"sat", "unsat", "satisfiable", "unsatisfiable", "unknown", "undef", "c satisfiable", "c unsatisfiable", "c unknown"}
	verdictStarts = []string{"r s cnf ", "s cnf ", "s qcir ", "r cnf ", "r qcir ", "s ", "r "}
)

func (s *solution) setVerdict(word string) error {
	verdict := verdicts[word]
	if verdict != formula.Unknown && s.verdict != formula.Unknown && verdict != s.verdict {
		return errors.New("a second verdict, against the first")
	}
	s.verdict, s.hasVerdict, s.unclosed = cmp.Or(verdict, s.verdict), true, 0
	return nil
}

// readValues also takes the lines of RAReQS ("V") and QFUN ("v"), which have no 0.
func (s *solution) readValues(marker string, words []string) error {
	switch last := len(words) - 1; {
	case last >= 0 && words[last] == "0":
		words = words[:last]
	case marker == "V" && s.peek() == endOfInput:
		s.unclosed, words = s.line, nil
	case marker == "V":
		s.unclosed = s.line
	case s.peek() == endOfInput && last >= 0:
		words = words[:last] // it may be the start of another name
	}
	for _, word := range words {
		name, negated := strings.CutPrefix(word, "-")
		switch {
		case negated || s.named[word] != 0:
		case word[0] == '+':
			name = word[1:]
		case word[0] == '?' && s.named[word[1:]] != 0:
			continue // RAReQS has left it unassigned
		}
		v := s.named[name]
		switch l := v.Pos().NotIf(negated); {
		case v == 0:
			return fmt.Errorf("%s is not in the formula's outermost block", name)
		case s.values[v] == l.Not():
			return fmt.Errorf("%s has both values", name)
		case s.values[v] == 0:
			s.values[v], s.move = l, append(s.move, l)
		}
	}
	return nil
}
