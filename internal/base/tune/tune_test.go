package tune

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	count = Number("test.count", 3, 1, 10, "a whole number")
	ratio = Number("test.ratio", 0.5, 0, 1, "a fraction")
)

func TestSetAndReset(t *testing.T) {
	resetCount, err := Set("test.count=1e1")
	require.NoError(t, err)
	resetRatio, err := Set("test.ratio=0.25")
	require.NoError(t, err)
	assert.Equal(t, 10, *count)
	assert.Equal(t, 0.25, *ratio)
	resetCount()
	resetRatio()
	assert.Equal(t, 3, *count)
	assert.Equal(t, 0.5, *ratio)
}

func TestABadSettingChangesNothing(t *testing.T) {
	for setting, cause := range map[string]string{
		"test.other=1": "no tuned number", "test.count=11": "from 1 to 10", "test.count": "from 1 to 10",
		"test.ratio=NaN": "from 0 to 1", "test.count=2.5": "whole number",
	} {
		_, err := Set(setting)
		assert.ErrorContains(t, err, cause, setting)
	}
	assert.Equal(t, 3, *count)
}
