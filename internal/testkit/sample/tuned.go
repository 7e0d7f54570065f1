package sample

import (
	"testing"

	"github.com/qpipe/qpipe/internal/base/tune"
)

// Tune applies settings such as "sat.restart-margin=1.2" until the test ends. The
// test must not be parallel.
func Tune(t testing.TB, settings ...string) {
	t.Helper()
	for _, setting := range settings {
		reset, err := tune.Set(setting)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(reset)
	}
}
