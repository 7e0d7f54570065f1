package emit

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPutNumberAgreesWithStrconv(t *testing.T) {
	line := make([]byte, 1+widestNumber)
	for n := uint64(1); n <= math.MaxUint32; n += 1 + n/20000 {
		if got := string(line[1:putNumber(line, 1, uint32(n))]); got != strconv.FormatUint(n, 10)+" " {
			require.Failf(t, "wrong digits", "%d is spelled %q", n, got)
		}
	}
}
