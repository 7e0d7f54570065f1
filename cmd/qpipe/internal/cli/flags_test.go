package cli

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFlagUnits(t *testing.T) {
	for text, want := range map[string]Bytes{"512": 512 << 20, "64k": 64 << 10, "1.5GiB": 3 << 29, "2 GB": 2 << 30, "100B": 100} {
		var size Bytes
		require.NoError(t, size.Set(text))
		assert.Equal(t, want, size, text)
	}
	for _, text := range []string{"", "G", "-1", "1GG", "1i", "NaN", "1e30"} {
		assert.Error(t, new(Bytes).Set(text), text)
	}
	for text, want := range map[string]time.Duration{"2": 2 * time.Second, "0.5": time.Second / 2, "3m": 3 * time.Minute, "1e52": 1 << 62} {
		var d Seconds
		require.NoError(t, d.Set(text))
		assert.Equal(t, want, time.Duration(d), text)
	}
}
