package naming_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/internal/base/naming"
)

func TestEscape(t *testing.T) {
	for name, want := range map[string]string{"x[0]": "x[0]", "größe": "größe", "\ufffd": "\ufffd", "-gr\xf6\xdfe": "-gr#F6#DFe", "ö\xf6": "ö#F6"} {
		assert.Equal(t, want, naming.Escape(name))
		assert.Equal(t, name, naming.Unescape(want))
	}
}
