package cli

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

// Seconds is a duration whose unit may be left out.
type Seconds time.Duration

// Type is what the help calls the value.
func (s *Seconds) Type() string { return "duration" }

func (s *Seconds) String() string {
	if *s == 0 {
		return ""
	}
	return time.Duration(*s).String()
}

// Set reads the flag.
func (s *Seconds) Set(text string) error {
	d, err := time.ParseDuration(text)
	if amount, notBare := strconv.ParseFloat(text, 64); notBare == nil && amount >= 0 {
		// Scripts write "no limit" as a huge number.
		d, err = time.Duration(min(amount*float64(time.Second), 1<<62)), nil
	}
	if err != nil || d < 0 {
		return errors.New("expected a duration such as 30, 500ms or 2h")
	}
	*s = Seconds(d)
	return nil
}

// Bytes is an amount of memory, in MiB unless it names a unit.
type Bytes int64

const sizeUnits = "BKMGT"

// Type is what the help calls the value.
func (b *Bytes) Type() string { return "size" }

func (b *Bytes) String() string {
	if *b == 0 {
		return ""
	}
	amount, unit := *b, 0
	for ; amount%1024 == 0 && unit+1 < len(sizeUnits); unit++ {
		amount /= 1024
	}
	return fmt.Sprintf("%d%c", amount, sizeUnits[unit])
}

// Set reads the flag.
func (b *Bytes) Set(text string) error {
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
	*b = Bytes(amount)
	return nil
}

// AddChoice adds a flag that checks, lists and completes its values.
func AddChoice[T ~string](cmd *cobra.Command, value *T, name, usage string, allowed ...T) {
	c := choice[T]{value: value}
	for _, one := range allowed {
		c.allowed = append(c.allowed, string(one))
	}
	cmd.Flags().Var(c, name, usage+": "+strings.Join(c.allowed, ", "))
	CompleteFlag(cmd, name, c.allowed)
}

// CompleteFlag offers values to the shell.
func CompleteFlag(cmd *cobra.Command, flag string, values []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

type choice[T ~string] struct {
	value   *T
	allowed []string
}

func (c choice[T]) Type() string { return "name" }

func (c choice[T]) String() string { return string(*c.value) }

func (c choice[T]) Set(text string) error {
	if !slices.Contains(c.allowed, text) {
		return fmt.Errorf("choose from %s", strings.Join(c.allowed, ", "))
	}
	*c.value = T(text)
	return nil
}
