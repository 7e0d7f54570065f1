package naming_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

func headerOf(names string) formula.Header {
	head := formula.Header{Names: formula.Names{Labels: strings.Split(" "+names, " ")}}
	for range strings.Fields(names) {
		head.MaxVar++
		head.Prefix = head.Prefix.Append(formula.Exists, head.MaxVar)
	}
	return head
}

func spell(f formula.Formula, vars []formula.Var) string {
	var names []string
	for _, v := range vars {
		names = append(names, f.LitName(v.Pos()))
	}
	return strings.Join(names, " ")
}

func TestPatterns(t *testing.T) {
	c := &formula.Circuit{Header: headerOf("x[0] x[1] xy y y[0] m[0][1] m[1][-1] a* ab 12 f_0_ b?[0] bc")}
	for list, want := range map[string]string{
		"x": "x[0] x[1]", "x[1]": "x[1]", "x*": "x[0] x[1] xy", "x[?]": "x[0] x[1]", "?y": "xy", "12": "12",
		"m": "m[0][1] m[1][-1]", "m[1]": "m[1][-1]", "xy, x[1]\tx": "xy x[1] x[0]", "f(0)": "f_0_", "": "",
		"y": "y", "a*": "a*", "a**": "a* ab", "b?": "b?[0]",
	} {
		vars, err := naming.Vars(c, list)
		require.NoError(t, err, list)
		assert.Equal(t, want, spell(c, vars), list)
	}
	for _, pattern := range []string{"1", "x[2]", "x.", "z*", "-x"} {
		_, err := naming.Vars(c, "x", pattern)
		assert.ErrorContains(t, err, `no variable "`+pattern+`"`)
	}
}

func TestClausesKeepTheNamesOfTheirCircuit(t *testing.T) {
	f := &formula.CNF{Header: headerOf("x[0] x[1] y")}
	for list, want := range map[string]string{"x": "1 2", "3,y": "3", "*": "1 2 3"} {
		vars, err := naming.Vars(f, list)
		require.NoError(t, err)
		assert.Equal(t, want, spell(f, vars))
	}
}

func TestHighestFirst(t *testing.T) {
	c := &formula.Circuit{Header: headerOf("b x[2] a x[10] m[0][1] x[-1] m[1][0] m[0][0]")}
	vars := c.Prefix[0].Vars
	naming.HighestFirst(&c.Names, vars)
	assert.Equal(t, "b x[10] x[2] x[-1] a m[1][0] m[0][1] m[0][0]", spell(c, vars))
}
