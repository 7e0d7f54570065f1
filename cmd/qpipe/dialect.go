package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/formula"
)

// dialect is a solver's command line and its way of answering.
type dialect struct {
	name string
	// release is the version whose habits the dialect follows, as that spells it.
	release     string
	print       func(io.Writer, attempt) error
	unknownExit answer.Exit

	// synonyms are the solver's flags for what solve does under other names.
	synonyms []synonym
	// ignoredSwitches and ignoredSettings only tune the solver's search. They are
	// lists of names, of flags without and with a value.
	ignoredSwitches, ignoredSettings string
	refusals                         []refusal
	// bareTimeout takes a number among the arguments as a time limit.
	bareTimeout     bool
	versionToStderr bool
}

// synonym is another name for one of solve's flags.
type synonym struct{ name, shorthand, ours string }

// refusal is a flag that promises what qpipe cannot keep.
type refusal struct{ name, shorthand, advice string }

func (d *dialect) exitCode(verdict formula.Verdict) answer.Exit {
	return [...]answer.Exit{formula.Unknown: d.unknownExit, formula.True: 10, formula.False: 20}[verdict]
}

// withDialectFirst returns the arguments for the root command. It turns a call
// under a dialect's name into one of solve, and puts --dialect before the flags
// that it defines.
func withDialectFirst(program string, args []string) []string {
	name := strings.TrimSuffix(strings.ToLower(filepath.Base(program)), ".exe")
	if _, isDialect := dialects[name]; isDialect {
		return append([]string{"solve", "--dialect=" + name}, args...)
	}
	if len(args) == 0 || args[0] != "solve" {
		return args
	}
	for i, arg := range args {
		end := i + 1
		switch {
		case arg == "--":
			return args
		case arg == "--dialect" && end < len(args):
			end++
		case !strings.HasPrefix(arg, "--dialect="):
			continue
		}
		return slices.Concat(args[:1], args[i:end], args[1:i], args[end:])
	}
	return args
}

// dialectFlag is --dialect. Setting it adds the dialect's flags to the command.
type dialectFlag struct {
	pflag.Value
	cmd    *cobra.Command
	chosen *dialect
}

func (s *solver) registerDialect(cmd *cobra.Command) {
	flagtype.AddChoice(cmd, new(string), "dialect", "take the flags and give the answers of another solver", slices.Sorted(maps.Keys(dialects))...)
	cmd.Flag("dialect").Value = dialectFlag{cmd.Flag("dialect").Value, cmd, &s.dialect}
}

func (f dialectFlag) Set(name string) error {
	if err := f.Value.Set(name); err != nil || name == f.chosen.name {
		return err
	}
	if f.chosen.name != native.name {
		return fmt.Errorf("the dialect is %s already", f.chosen.name)
	}
	*f.chosen = dialects[name]
	f.chosen.addFlags(f.cmd)
	f.chosen.wrap(f.cmd)
	return nil
}

func (d *dialect) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolP("version", "V", false, "print the version")
	for _, s := range d.synonyms {
		ours := flags.Lookup(s.ours)
		flags.VarPF(ours.Value, s.name, s.shorthand, "the same as --"+s.ours).NoOptDefVal = ours.NoOptDefVal
	}
	// A hidden flag with a default for its value needs none, but takes any.
	addHidden := func(name, shorthand, defaultValue string) {
		flags.StringP(name, shorthand, "", "")
		flag := flags.Lookup(name)
		flag.Hidden, flag.NoOptDefVal = true, defaultValue
	}
	for name := range strings.FieldsSeq(d.ignoredSwitches) {
		addHidden(name, "", "on")
	}
	for name := range strings.FieldsSeq(d.ignoredSettings) {
		addHidden(name, "", "")
	}
	for _, r := range d.refusals {
		addHidden(r.name, r.shorthand, "on")
	}
}

// wrap makes cmd deal with the dialect's flags and arguments before it runs.
func (d *dialect) wrap(cmd *cobra.Command) {
	checkArgs, run := cmd.Args, cmd.RunE
	cmd.Args = cobra.ArbitraryArgs
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("version") {
			return d.printVersion(cmd)
		}
		if err := d.checkRefusals(cmd); err != nil {
			return err
		}
		if i := slices.IndexFunc(args, isNumber); d.bareTimeout && i >= 0 {
			if err := cmd.Flags().Set("timeout", args[i]); err != nil {
				return err
			}
			args = slices.Delete(args, i, i+1)
		}
		if err := checkArgs(cmd, args); err != nil {
			return err
		}
		return run(cmd, args)
	}
}

// printVersion starts as the solver does, for clients that choose flags by it.
func (d *dialect) printVersion(cmd *cobra.Command) error {
	w := cmd.OutOrStdout()
	if d.versionToStderr {
		w = cmd.ErrOrStderr()
	}
	_, err := fmt.Fprintf(w, "%s dialect of qpipe %s\n", d.release, currentVersion())
	return err
}

func (d *dialect) checkRefusals(cmd *cobra.Command) error {
	for _, r := range d.refusals {
		if !cmd.Flags().Changed(r.name) {
			continue
		}
		spelled := "--" + r.name
		if r.shorthand != "" {
			spelled = "-" + r.shorthand
		}
		return fmt.Errorf("the %s dialect does not offer %s: %s", d.name, spelled, r.advice)
	}
	return nil
}

func isNumber(text string) bool {
	_, err := strconv.ParseUint(text, 10, 64)
	return err == nil || errors.Is(err, strconv.ErrRange)
}
