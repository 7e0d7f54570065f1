package main

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/internal/base/tune"
)

// addTuneFlag adds --tune, which is for experiments. It is hidden, as its names are no promise.
func addTuneFlag(root *cobra.Command) {
	settings := root.PersistentFlags().StringSlice("tune", nil, "set tuned numbers, as in name=value, or list those whose names start with a prefix")
	root.PersistentFlags().Lookup("tune").Hidden = true
	root.PersistentPreRunE = func(*cobra.Command, []string) error {
		for _, setting := range *settings {
			if !strings.Contains(setting, "=") {
				return listTuned(setting)
			}
			if _, err := tune.Set(setting); err != nil {
				return err
			}
		}
		return nil
	}
}

func spellNumber(value float64) string {
	if value == math.Trunc(value) {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 6, 64)
}

// listTuned prints the numbers whose names start with prefix, or all for "list", and ends the command.
func listTuned(prefix string) error {
	table, isKnown := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0), false
	for _, e := range tune.All() {
		if prefix == "list" || strings.HasPrefix(e.Name, prefix) {
			fmt.Fprintf(table, "%s\t%s\t%s to %s\t%s\n", e.Name, spellNumber(e.Default), spellNumber(e.Least), spellNumber(e.Most), e.Meaning)
			isKnown = true
		}
	}
	if !isKnown {
		return fmt.Errorf("no tuned number starts with %q: --tune list shows all", prefix)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	return cli.Exit(0)
}
