package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// seconds is a duration whose unit may be left out.
type seconds time.Duration

func (s *seconds) Type() string { return "duration" }

func (s *seconds) String() string {
	if *s == 0 {
		return ""
	}
	return time.Duration(*s).String()
}

func (s *seconds) Set(text string) error {
	d, err := time.ParseDuration(text)
	if amount, notBare := strconv.ParseFloat(text, 64); notBare == nil && amount >= 0 {
		// Scripts write "no limit" as a huge number.
		d, err = time.Duration(min(amount*float64(time.Second), 1<<62)), nil
	}
	if err != nil || d < 0 {
		return errors.New("expected a duration such as 30, 500ms or 2h")
	}
	*s = seconds(d)
	return nil
}

// byteSize is an amount of memory, in MiB unless it names a unit.
type byteSize int64

const sizeUnits = "BKMGT"

func (b *byteSize) Type() string { return "size" }

func (b *byteSize) String() string {
	if *b == 0 {
		return ""
	}
	amount, unit := *b, 0
	for ; amount%1024 == 0 && unit+1 < len(sizeUnits); unit++ {
		amount /= 1024
	}
	return fmt.Sprintf("%d%c", amount, sizeUnits[unit])
}

func (b *byteSize) Set(text string) error {
	text = strings.ToUpper(text)
	digits := strings.TrimRight(text, sizeUnits+"I ")
	suffix := strings.TrimSpace(text[len(digits):])
	if suffix == "" {
		suffix = "M"
	}
	unit := strings.IndexByte(sizeUnits, suffix[0])
	amount, err := strconv.ParseFloat(digits, 64)
	amount = math.Ldexp(amount, 10*unit)
	if err != nil || unit < 0 || !slices.Contains([]string{"", "B", "IB"}, suffix[1:]) || !(amount >= 0 && amount < 1<<62) {
		return errors.New("expected a size such as 512, 64M or 4G")
	}
	*b = byteSize(amount)
	return nil
}

// choice is a flag with a fixed set of values.
type choice[T ~string] struct {
	value   *T
	allowed []T
}

// addChoice adds a flag that checks, lists and completes its values.
func addChoice[T ~string](cmd *cobra.Command, value *T, name, usage string, allowed ...T) {
	c := choice[T]{value, allowed}
	cmd.Flags().Var(c, name, usage+": "+strings.Join(c.names(), ", "))
	completeFrom(cmd, name, c.names())
}

func completeFrom(cmd *cobra.Command, flag string, values []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

func (c choice[T]) names() []string {
	names := make([]string, len(c.allowed))
	for i, value := range c.allowed {
		names[i] = string(value)
	}
	return names
}

func (c choice[T]) Type() string { return "name" }

func (c choice[T]) String() string { return string(*c.value) }

func (c choice[T]) Set(text string) error {
	if !slices.Contains(c.allowed, T(text)) {
		return fmt.Errorf("choose from %s", strings.Join(c.names(), ", "))
	}
	*c.value = T(text)
	return nil
}

// format is a file format for formulas.
type format string

const (
	qdimacs format = "qdimacs"
	qcir    format = "qcir"
)
