package dialect

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestChoose(t *testing.T) {
	for line, want := range map[string]string{
		"/usr/bin/caqe --qdo f":             "caqe: --qdo f",
		"bin/DepQBF.EXE":                    "depqbf: ",
		"caqe-linux f":                      "caqe: f",
		"Tools/hqs-linux f":                 "hqs: f",
		"Tools/hqspre-linux f":              "hqspre: f",
		"caqem f":                           "caqe: f",
		"bloqqer031 f":                      "bloqqer: f",
		"qute/qpipe stats f":                ": stats f",
		"qpipe solve -t 5 --dialect qute":   "qute: -t 5 --dialect qute",
		"qpipe preprocess --dialect=hqspre": "hqspre: --dialect=hqspre",
		"qpipe preprocess --dialect=depqbf": ": preprocess --dialect=depqbf",
		"qpipe solve -v -- --dialect=qute":  ": solve -v -- --dialect=qute",
		"qpipe solve f --dialect":           ": solve f --dialect",
		"1.0":                               ": ",
	} {
		words := strings.Fields(line)
		d, args, err := Choose(words[0], words[1:])
		require.NoError(t, err)
		assert.Equal(t, want, d.name+": "+strings.Join(args, " "), line)
	}
	_, _, err := Choose("bin/cadet-2.5", nil)
	assert.ErrorContains(t, err, "cannot stand in for cadet")
}
