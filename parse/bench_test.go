package parse_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/parse"
)

// eachSize runs a benchmark on both formats, at sizes ten times apart.
func eachSize(b *testing.B, run func(b *testing.B, f formula.Formula, text string)) {
	for _, format := range []string{"qdimacs", "qcir"} {
		for _, size := range []int{200_000, 2_000_000} {
			b.Run(fmt.Sprintf("%s/%d", format, size), func(b *testing.B) {
				shape := instance.Shape{Vars: size / 4, Blocks: 3, Size: size, Width: 4}
				var f formula.Formula = instance.RandomCNF(instance.Source(1), shape)
				if format == "qcir" {
					f = instance.RandomCircuit(instance.Source(1), shape)
				}
				text := written(f)
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				run(b, f, text)
			})
		}
	}
}

func BenchmarkParse(b *testing.B) {
	eachSize(b, func(b *testing.B, _ formula.Formula, text string) {
		for b.Loop() {
			_, err := parse.Read(b.Context(), strings.NewReader(text), parse.Options{})
			require.NoError(b, err)
		}
	})
}

func BenchmarkEmit(b *testing.B) {
	eachSize(b, func(b *testing.B, f formula.Formula, _ string) {
		for b.Loop() {
			require.NoError(b, emit.Write(io.Discard, f))
		}
	})
}
