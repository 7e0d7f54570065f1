package bench

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAxes(t *testing.T) {
	times := axis{low: 0.01, high: 100, logarithmic: true}
	assert.Equal(t, []float64{0.01, 0.1, 1, 10, 100}, times.ticks())
	assert.InDelta(t, 0.5, times.share(1), 1e-9)
	assert.Zero(t, times.share(0), "a value off the axis lies at its end")
	assert.Equal(t, []float64{0.01, 0.1}, axis{low: 0.002, high: 0.4, logarithmic: true}.ticks())
	assert.Equal(t, []float64{0, 1, 2}, axis{high: 2}.ticks())
	assert.Equal(t, []float64{0, 20, 40, 60, 80}, axis{high: 91}.ticks())
}
