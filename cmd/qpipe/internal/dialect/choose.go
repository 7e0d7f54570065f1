package dialect

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// Choose returns the dialect that the program's name or --dialect asks for, and
// the arguments for its command. Without either, they are qpipe's own.
func Choose(program string, args []string) (*Dialect, []string, error) {
	// Builds go by names such as caqe-linux, bloqqer031 or depqbf.exe.
	name := strings.ToLower(filepath.Base(program))
	name = strings.TrimSuffix(name, strings.TrimLeftFunc(name, unicode.IsLetter))
	if slices.Contains(strings.Fields(unsupportedTools), name) {
		return nil, nil, fmt.Errorf("this is qpipe, which cannot stand in for %s; it can for %s", name, strings.Join(names(), ", "))
	}
	if d := find(name); d != nil {
		return d, args, nil
	}
	if len(args) > 0 && (args[0] == "solve" || args[0] == "preprocess") {
		if d := find(flagValue(args)); d != nil && (args[0] == "solve" || d.Simplifies()) {
			return d, args[1:], nil
		}
	}
	return new(Dialect), args, nil
}

// flagValue finds --dialect before the flags are parsed, since a dialect adds flags of its own.
func flagValue(args []string) string {
	for i, arg := range args {
		name, hasValue := strings.CutPrefix(arg, "--dialect=")
		switch {
		case arg == "--":
			return ""
		case hasValue:
			return name
		case arg == "--dialect" && i+1 < len(args):
			return args[i+1]
		}
	}
	return ""
}

func find(name string) *Dialect {
	for _, d := range dialects {
		if name == d.name || name != "" && name == d.alias {
			return &d
		}
	}
	return nil
}

func names() (all []string) {
	for _, d := range dialects {
		all = append(all, d.name)
	}
	slices.Sort(all)
	return all
}
