package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/internal/files"
)

func newPlayCommand() *cobra.Command {
	var in input
	cmd := &cobra.Command{
		Use:   "play FORMULA CERTIFICATE",
		Short: "Play against a strategy, block by block",
		Long: `Play against a strategy, block by block.

Your moves come from standard input: a literal for each variable of your block,
such as "3 -4", on one line or several. A V before them and a 0 after them are
optional. Each answer is one V line, and the last line says who won. The exit
code is 0 if the strategy did.`,
		Example: "  qpipe solve --certificate game.aag game.qdimacs\n  echo 3 -4 | qpipe play game.qdimacs game.aag",
		Args:    formulaAnd("certificate"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			if args[0] == "-" || args[1] == "-" {
				return errors.New("standard input is for your moves: give the formula and the certificate as files")
			}
			f, s, err := in.readCertified(ctx, args[0], args[1])
			if err != nil {
				return err
			}
			game, err := certify.NewGame(ctx, f, s, certify.Options{Prenex: in.prenex})
			if err != nil {
				return err
			}
			t := table{game: game, moves: os.Stdin, answers: os.Stdout}
			if progress.IsTerminal(os.Stdin) {
				t.prompts = os.Stderr
			}
			return t.play(ctx, s.Verdict)
		},
	}
	in.addFlags(cmd)
	return cmd
}

// table connects a game to its opponent.
type table struct {
	game    *certify.Game
	moves   io.Reader
	answers io.Writer
	// prompts is set for a person, who also gets another try after a mistake.
	prompts io.Writer
}

func (t *table) play(ctx context.Context, claimed formula.Verdict) error {
	outcome, err := await.Value(ctx, func() (formula.Verdict, error) { return t.finish(ctx) })
	if err != nil {
		return err
	}
	if outcome != claimed {
		fmt.Fprintf(t.answers, "the strategy loses: the matrix is %v\n", outcome)
		return answer.Exit(1)
	}
	_, err = fmt.Fprintf(t.answers, "the strategy wins: the matrix is %v\n", outcome)
	return err
}

func (t *table) finish(ctx context.Context) (formula.Verdict, error) {
	var lines *bufio.Scanner
	var words []string
	for line := 0; ; {
		if answer := t.game.Answer(); answer != nil {
			if _, err := fmt.Fprintf(t.answers, "V %s 0\n", strings.Join(answer, " ")); err != nil {
				return formula.Unknown, err
			}
		}
		if outcome := t.game.Outcome(); outcome != formula.Unknown {
			return outcome, nil
		}
		if len(words) == 0 {
			if t.prompts != nil {
				fmt.Fprintf(t.prompts, "your move (%s): ", t.wanted())
			}
			// To decode is to wait for the first line, which may be a reply to ours.
			if lines == nil {
				text, err := files.Decode(ctx, t.moves, files.DefaultMaxBytes)
				if err != nil {
					return formula.Unknown, fmt.Errorf("<stdin>: %w", err)
				}
				lines = bufio.NewScanner(text)
				lines.Buffer(nil, math.MaxInt)
			}
			if !lines.Scan() {
				return formula.Unknown, errors.Join(lines.Err(), fmt.Errorf("the moves end, but there is none for %s", t.wanted()))
			}
			words, line = wordsOfMove(lines.Text()), line+1
			continue
		}
		switch err := t.game.Set(words[0]); {
		case err == nil, isPadding(words[0]) && errors.Is(err, certify.ErrNoVariable):
			words = words[1:]
		case t.prompts == nil:
			return formula.Unknown, fmt.Errorf("<stdin>:%d: %w", line, err)
		default:
			fmt.Fprintln(t.prompts, err)
			words = nil
		}
	}
}

func (t *table) wanted() string {
	const mostShown = 16
	names := t.game.Wanted()
	if len(names) > mostShown {
		names = append(names[:mostShown], fmt.Sprintf("and %d more", len(names)-mostShown))
	}
	return strings.Join(names, " ")
}

// wordsOfMove takes a whole V line apart first, as a QCIR variable may be called V or 0.
func wordsOfMove(line string) []string {
	words := strings.Fields(strings.NewReplacer(",", " ", "\ufeff", " ").Replace(line))
	if last := len(words) - 1; last > 1 && words[0] == "V" && words[last] == "0" {
		return words[1:last]
	}
	return words
}

func isPadding(word string) bool { return word == "V" || word == "v" || word == "0" }
