package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDialectComesFirst(t *testing.T) {
	for line, want := range map[string]string{
		"/usr/bin/caqe --qdo f":            "solve --dialect=caqe --qdo f",
		"bin/DepQBF.EXE":                   "solve --dialect=depqbf",
		"qute/qpipe stats f":               "stats f",
		"qpipe solve -t 5 --dialect qute":  "solve --dialect qute -t 5",
		"qpipe solve f --dialect=quabs -v": "solve --dialect=quabs f -v",
		"qpipe solve -v -- --dialect=qute": "solve -v -- --dialect=qute",
		"qpipe solve f --dialect":          "solve f --dialect",
		"qpipe":                            "",
	} {
		words := strings.Fields(line)
		assert.Equal(t, want, strings.Join(withDialectFirst(words[0], words[1:]), " "), line)
	}
}
