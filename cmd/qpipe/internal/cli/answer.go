package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

// Answer is the result of one run, with all that is printed beside it.
type Answer struct {
	pipeline.Result
	// Variables and Size are those of the formula, or 0 if a limit struck before it was read.
	Variables int64
	Size      int
	IsCircuit bool
	// WantsMove tells that a flag has asked for the move.
	WantsMove bool
	// Stopped is the limit or the signal that struck, if any.
	Stopped error
	Elapsed time.Duration
	// Tally is set after an enumeration, and Best after an optimization.
	Tally *pipeline.Tally
	Best  *pipeline.Best
}

// AnswerFor returns the answer that result gives for f, which may be nil.
func AnswerFor(f formula.Formula, result pipeline.Result) Answer {
	if f == nil {
		return Answer{Result: result}
	}
	prefix := f.Head().Prefix
	quantified := int64(prefix.Count(formula.Exists) + prefix.Count(formula.Forall))
	_, isCircuit := f.(*formula.Circuit)
	return Answer{Result: result, IsCircuit: isCircuit, Variables: max(f.Head().DeclaredVars, quantified), Size: f.Size()}
}

// Print writes the s line, and the move.
func (a Answer) Print(w io.Writer) error {
	value := [...]int{formula.Unknown: -1, formula.True: 1, formula.False: 0}[a.Verdict]
	_, err := fmt.Fprintf(w, "s cnf %d %d %d\n", value, a.Variables, a.Size)
	return cmp.Or(err, PrintValues(w, a.Move))
}

// PrintValues writes a V line for each literal.
func PrintValues(w io.Writer, lits []string) (err error) {
	for i := 0; i < len(lits) && err == nil; i++ {
		err = PrintMove(w, lits[i:i+1])
	}
	return err
}

// PrintMove writes one V line.
func PrintMove(w io.Writer, move []string) error {
	_, err := fmt.Fprintln(w, strings.Join(slices.Concat([]string{"V"}, move, []string{"0"}), " "))
	return err
}

// Exit is an error that only sets the exit code: no message is printed for it.
type Exit int

func (e Exit) Error() string { return fmt.Sprintf("exit code %d", int(e)) }

// ExitFor returns the exit code that solvers agree on.
func ExitFor(verdict formula.Verdict) Exit {
	return [...]Exit{formula.True: 10, formula.False: 20}[verdict]
}

// Write writes the answer as text or as JSON.
func (a Answer) Write(ctx context.Context, out Output, asJSON bool) error {
	if asJSON {
		return out.Write(ctx, files.JSON, a.PrintJSON)
	}
	return out.Write(ctx, files.Text, a.Print)
}
