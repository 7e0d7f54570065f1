package main

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/preprocess"
)

// version is set by the linker in a packaged build.
var version string

func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "0.1.0-dev"
}

func newRootCommand(native *dialect.Dialect) *cobra.Command {
	root := &cobra.Command{
		Use:   "qpipe [FILE]",
		Short: "Simplify, analyse and solve quantified Boolean formulas",
		Long: `qpipe simplifies, analyses and solves quantified Boolean formulas.

Without a command it simplifies FILE and writes the result in the same format.
Every command reads QDIMACS, DQDIMACS, QCIR or AIGER, plain or compressed, from
FILE or from standard input.`,
		Example:                    "  qpipe in.qdimacs | qpipe solve",
		Version:                    currentVersion(),
		SuggestionsMinimumDistance: 2,
	}
	registerPasses(root, new(command.Stage), new(preprocess.Options))
	simplify := root.RunE
	root.RunE = func(cmd *cobra.Command, args []string) error {
		err := simplify(cmd, args)
		if len(args) == 1 && errors.Is(err, fs.ErrNotExist) {
			if similar := cmd.SuggestionsFor(args[0]); len(similar) > 0 {
				return fmt.Errorf("%w; did you mean \"qpipe %s\"?", err, similar[0])
			}
		}
		return err
	}
	root.AddCommand(
		newSolveCommand(native), newPreprocessCommand(native), newCircuitCommand(), newRestoreCommand(), newConvertCommand(),
		newCheckCommand(), newCertifyCommand(), newPlayCommand(), newSplitCommand(), newJobCommand(), newJoinCommand(),
		newDepsCommand(), newStatsCommand(), newGenCommand(), newBenchCommand(), newManualCommand(),
	)
	cli.EnforceLimits(root)
	return root
}
