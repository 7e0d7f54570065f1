// Package dialect lets qpipe stand in for other QBF tools: it takes their flags,
// and answers in their words. A new dialect is a row in table.go.
package dialect

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
)

// Dialect is a tool's command line and its way of answering.
type Dialect struct {
	// alias is another name that programs call it by.
	name, alias string
	// release is the version whose habits the dialect follows, as that spells it.
	release         string
	versionToStderr bool
	// Overcount accepts fewer clauses than the header declares.
	Overcount bool

	// A solver has a style, and perhaps another that a flag selects.
	Style
	otherStyle  Style
	unknownExit cli.Exit
	// A preprocessor has a plan in place of these.
	plan func(flags flagLookup, args []string) (Plan, error)

	// synonyms are the tool's flags for what qpipe does under other names.
	synonyms []synonym
	// switches and settings are flags without and with a value, as "name" or
	// "name/x". Unless plan reads one, it only tunes the tool and is ignored.
	switches, settings string
	// negates tells that each switch has a twin that starts with "no-".
	negates  bool
	refusals []refusal
	// bareTimeout takes a number among the arguments as a time limit.
	bareTimeout bool
	// ignoresRest passes over the arguments after the first.
	ignoresRest bool
}

// Style is a way to print an answer.
type Style struct {
	Print func(io.Writer, cli.Answer) error
	// NeedsMove and NeedsStrategy tell that the style prints these even if no flag asks for them.
	NeedsMove, NeedsStrategy bool
	flag                     string
}

// synonym is another name for one of our flags.
type synonym struct{ flag, ours string }

// refusal is a flag of the tool that qpipe cannot honour, with advice on what to use instead.
type refusal struct{ flag, advice string }

// IsNative reports whether d is qpipe's own command line, and not another tool's.
func (d *Dialect) IsNative() bool { return d.name == "" }

// Exit returns a solver's exit code.
func (d *Dialect) Exit(verdict formula.Verdict) cli.Exit {
	return cmp.Or(cli.ExitFor(verdict), d.unknownExit)
}

// Register adds the dialect's flags to cmd, which then applies them before it runs.
func (d *Dialect) Register(cmd *cobra.Command, version string) {
	var named string
	cli.AddChoice(cmd, &named, "dialect", "take the flags and give the answers of another tool", names()...)
	if !d.IsNative() {
		d.addFlags(cmd)
	}
	checkArgs, run := cmd.Args, cmd.RunE
	cmd.Args = cobra.ArbitraryArgs
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case named != "" && d.IsNative():
			return fmt.Errorf("%s is a solver: use \"qpipe solve --dialect %[1]s\"", named)
		case named != "" && named != d.name:
			return fmt.Errorf("the dialect is %s already", d.name)
		case cmd.Flags().Changed("version"):
			return d.printVersion(cmd, version)
		}
		args, err := d.applyFlags(cmd, args)
		if err := cmp.Or(err, checkArgs(cmd, args)); err != nil {
			return err
		}
		return run(cmd, args)
	}
}

// splitFlag reads a flag of the table. A name of one letter is its own shorthand.
func splitFlag(flag string) (name, shorthand string) {
	if len(flag) == 1 {
		return flag, flag
	}
	name, shorthand, _ = strings.Cut(flag, "/")
	return name, shorthand
}

func (d *Dialect) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolP("version", "V", false, "print the version")
	for _, s := range d.synonyms {
		name, shorthand := splitFlag(s.flag)
		ours := flags.Lookup(s.ours)
		flags.VarPF(ours.Value, name, shorthand, "the same as --"+s.ours).NoOptDefVal = ours.NoOptDefVal
	}
	// A flag with a default value may be given without a value, or with any.
	addHidden := func(flag, defaultValue string) {
		name, shorthand := splitFlag(flag)
		flags.StringP(name, shorthand, "", "")
		flags.Lookup(name).Hidden, flags.Lookup(name).NoOptDefVal = true, defaultValue
	}
	for flag := range strings.FieldsSeq(d.switches + " " + d.otherStyle.flag) {
		addHidden(flag, "1")
		if name, _ := splitFlag(flag); d.negates {
			addHidden("no-"+name, "1")
		}
	}
	for flag := range strings.FieldsSeq(d.settings) {
		addHidden(flag, "")
	}
	for _, r := range d.refusals {
		addHidden(r.flag, "1")
	}
	if flags.ShorthandLookup("h") != nil {
		flags.Bool("help", false, "print this help")
	}
}

// applyFlags acts on the flags that were given, and returns the arguments that are files.
func (d *Dialect) applyFlags(cmd *cobra.Command, args []string) ([]string, error) {
	flags := cmd.Flags()
	for _, r := range d.refusals {
		if name, shorthand := splitFlag(r.flag); flags.Changed(name) {
			if name == shorthand {
				return nil, fmt.Errorf("the %s dialect does not offer -%s: %s", d.name, name, r.advice)
			}
			return nil, fmt.Errorf("the %s dialect does not offer --%s: %s", d.name, name, r.advice)
		}
	}
	if flags.Changed(d.otherStyle.flag) {
		d.Style = d.otherStyle
	}
	if i := slices.IndexFunc(args, isNumber); d.bareTimeout && i >= 0 {
		return slices.Concat(args[:i], args[i+1:]), flags.Set("timeout", args[i])
	}
	if d.ignoresRest && len(args) > 1 {
		cli.Warn("the arguments after %s are ignored", args[0])
		return args[:1], nil
	}
	return args, nil
}

// printVersion starts with the tool's own version, since some clients choose their flags by it.
func (d *Dialect) printVersion(cmd *cobra.Command, version string) error {
	w := cmd.OutOrStdout()
	if d.versionToStderr {
		w = cmd.ErrOrStderr()
	}
	_, err := fmt.Fprintf(w, "%s dialect of qpipe %s\n", d.release, version)
	return err
}

func isNumber(text string) bool {
	_, err := strconv.ParseUint(text, 10, 64)
	return err == nil || errors.Is(err, strconv.ErrRange)
}
