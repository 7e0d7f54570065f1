package command

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/files"
)

// Play plays one game. The error is a [cli.Exit] if the strategy loses it.
func Play(ctx context.Context, in *cli.Input, certificate string) error {
	if in.Path == files.Standard || certificate == files.Standard {
		return errors.New("standard input is for your moves: give the formula and the certificate as files")
	}
	d, s, err := in.ReadCertified(ctx, certificate)
	if err != nil {
		return err
	}
	game, err := certify.NewGame(ctx, d.Relaxation, s, certify.Options{Prenex: in.Prenex})
	if err != nil {
		return err
	}
	outcome, err := playToEnd(ctx, game)
	if err != nil {
		return err
	}
	if outcome != s.Verdict {
		fmt.Printf("the strategy loses: the matrix is %v\n", outcome)
		return cli.Exit(1)
	}
	_, err = fmt.Printf("the strategy wins: the matrix is %v\n", outcome)
	return err
}

func playToEnd(ctx context.Context, game *certify.Game) (formula.Verdict, error) {
	// A person gets prompts, and another try after a mistake.
	isPerson := cli.IsTerminal(os.Stdin)
	var lines *bufio.Scanner
	var words []string
	for line := 0; ; {
		if move := game.Answer(); move != nil {
			if err := cli.PrintMove(os.Stdout, move); err != nil {
				return formula.Unknown, err
			}
		}
		if outcome := game.Outcome(); outcome != formula.Unknown {
			return outcome, nil
		}
		if len(words) == 0 {
			if isPerson {
				fmt.Fprintf(os.Stderr, "your move (%s): ", openVariables(game))
			}
			// Decoding waits for the first line, so it must come after the strategy's opening move.
			if lines == nil {
				text, err := files.Decode(ctx, os.Stdin, files.DefaultMaxBytes)
				if err != nil {
					return formula.Unknown, fmt.Errorf("<stdin>: %w", err)
				}
				lines = bufio.NewScanner(text)
				lines.Buffer(nil, math.MaxInt)
			}
			if !lines.Scan() {
				return formula.Unknown, errors.Join(lines.Err(), fmt.Errorf("the moves end, but there is none for %s", openVariables(game)))
			}
			words, line = wordsOfMove(lines.Text()), line+1
			continue
		}
		switch err := setMove(game, words[0]); {
		case err == nil, isPadding(words[0]) && errors.Is(err, certify.ErrNoVariable):
			words = words[1:]
		case !isPerson:
			return formula.Unknown, fmt.Errorf("<stdin>:%d: %w", line, err)
		default:
			fmt.Fprintln(os.Stderr, err)
			words = nil
		}
	}
}

// setMove plays a literal. It also takes a plus sign, as some solvers print one, and a
// pattern for the variables that are still open in this turn.
func setMove(game *certify.Game, literal string) error {
	err := game.Set(literal)
	if !errors.Is(err, certify.ErrNoVariable) || isPadding(literal) {
		return err
	}
	sign, pattern := "-", strings.TrimPrefix(literal, "-")
	if pattern == literal {
		sign, pattern = "", strings.TrimPrefix(literal, "+")
	}
	err = game.Set(sign + pattern)
	if !errors.Is(err, certify.ErrNoVariable) {
		return err
	}
	var index naming.Index
	names := game.Wanted()
	for i, name := range names {
		index.Add(formula.Var(i+1), name)
	}
	vars, noMatch := index.Find(pattern)
	if noMatch != nil {
		return err
	}
	for _, v := range vars {
		if err := game.Set(sign + names[v-1]); err != nil {
			return err
		}
	}
	return nil
}

func openVariables(game *certify.Game) string {
	const mostShown = 16
	names := game.Wanted()
	if len(names) > mostShown {
		names = append(names[:mostShown], fmt.Sprintf("and %d more", len(names)-mostShown))
	}
	return strings.Join(names, " ")
}

// wordsOfMove splits a line. It strips the V and the 0 only if both are there, since a QCIR
// variable may have either name.
func wordsOfMove(line string) []string {
	words := strings.Fields(strings.NewReplacer(",", " ", "\ufeff", " ").Replace(line))
	if last := len(words) - 1; last > 1 && words[0] == "V" && words[last] == "0" {
		return words[1:last]
	}
	return words
}

func isPadding(word string) bool { return word == "V" || word == "v" || word == "0" }
