package dialect

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
)

// Clients count lines and look at last characters. So each style has as many
// comment lines as its original, and none that could pass for a verdict. The
// writer is buffered, and reports its first error when it is flushed.

// wording has a solver's line for each verdict.
type wording [3]string

var (
	plainWords = wording{formula.True: "SAT\n", formula.False: "UNSAT\n", formula.Unknown: "UNKNOWN\n"}
	sCNFLines  = wording{formula.True: "s cnf 1\n", formula.False: "s cnf 0\n"}
)

func (lines wording) print(w io.Writer, verdict formula.Verdict) error {
	_, err := io.WriteString(w, lines[verdict])
	return err
}

func printComments(w io.Writer, comments ...string) {
	for _, comment := range comments {
		fmt.Fprintln(w, "c", comment)
	}
}

// printMove prints one line, if there is a move.
func printMove(w io.Writer, marker string, move []string, end string) {
	if len(move) > 0 {
		fmt.Fprintf(w, "%s %s%s\n", marker, strings.Join(move, " "), end)
	}
}

// signed gives the positive literals a plus.
func signed(move []string) []string {
	move = slices.Clone(move)
	for i, l := range move {
		if !strings.HasPrefix(l, "-") {
			move[i] = "+" + l
		}
	}
	return move
}

// sorted orders literals by their variables, and numbers among those by their value.
func sorted(move []string) []string {
	return slices.SortedFunc(slices.Values(move), func(a, b string) int {
		a, b = strings.TrimPrefix(a, "-"), strings.TrimPrefix(b, "-")
		return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
	})
}

func seconds(a cli.Answer) string { return fmt.Sprintf("%.3f", a.Elapsed.Seconds()) }

func printVerdict(w io.Writer, a cli.Answer) error { return plainWords.print(w, a.Verdict) }

func printAsDepQBF(w io.Writer, a cli.Answer) error {
	if a.WantsMove {
		return a.Print(w)
	}
	return plainWords.print(w, a.Verdict)
}

func printAsCAQE(w io.Writer, a cli.Answer) error {
	printComments(w, "CAQE dialect of qpipe")
	if a.WantsMove {
		a.Move = sorted(a.Move)
		if err := a.Print(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	return wording{formula.True: "c Satisfiable\n", formula.False: "c Unsatisfiable\n", formula.Unknown: "c Unknown\n"}.print(w, a.Verdict)
}

func printAsCAQE2(w io.Writer, a cli.Answer) error {
	printMove(w, "V", sorted(a.Move), " 0")
	return plainWords.print(w, a.Verdict)
}

func printAsQute(w io.Writer, a cli.Answer) error {
	err := wording{formula.True: "SAT\n", formula.False: "UNSAT\n", formula.Unknown: "UNDEF\n"}.print(w, a.Verdict)
	printMove(w, "v", a.Move, " 0")
	return err
}

// printAsQuAbS is silent without a verdict: QuAbS has no line for that, and
// some of its clients take any line but "r UNSAT" for true.
func printAsQuAbS(w io.Writer, a cli.Answer) error {
	printMove(w, "V", a.Move, " 0")
	return wording{formula.True: "r SAT\n", formula.False: "r UNSAT\n"}.print(w, a.Verdict)
}

// certifyAsQuAbS prints the certificate, whose comment holds the verdict.
func certifyAsQuAbS(w io.Writer, a cli.Answer) error {
	if a.Verdict == formula.Unknown {
		return nil
	}
	printMove(w, "V", a.Move, " 0")
	if err := emit.AIGER(w, a.Strategy, emit.AIGERText); err != nil {
		return err
	}
	fmt.Fprintln(w, "c")
	return plainWords.print(w, a.Verdict)
}

func printAsCQESTO(w io.Writer, a cli.Answer) error {
	printComments(w, "solver qpipe", "in the dialect of CQESTO", "the move and the verdict follow")
	if a.Verdict == formula.Unknown {
		return nil
	}
	printMove(w, "v", signed(a.Move), " 0")
	printComments(w, "solved "+seconds(a))
	return sCNFLines.print(w, a.Verdict)
}

func printAsQFUN(w io.Writer, a cli.Answer) error {
	printComments(w, "solver qpipe", "in the dialect of QFUN", "the verdict and the move follow", "verbosity: none")
	if a.Verdict == formula.Unknown {
		return nil
	}
	if !a.IsCircuit {
		printComments(w, "done reading")
	}
	printComments(w, "TIME: "+seconds(a), "route: "+a.Winner.Route, "chosen because: "+a.Winner.Why, cli.SearchCounts(a.Winner.Stats))
	err := sCNFLines.print(w, a.Verdict)
	if a.IsCircuit || a.WantsMove {
		printMove(w, "v", signed(a.Move), "")
	}
	return err
}

func printAsRAReQS(w io.Writer, a cli.Answer) error {
	printComments(w, "solver qpipe", "in the dialect of RAReQS", "whose five settings", "do not apply", "the move and the verdict follow")
	printMove(w, "V ", signed(a.Move), "")
	return sCNFLines.print(w, a.Verdict)
}
