package qres

import (
	"context"

	"github.com/qpipe/qpipe/internal/logic"
)

// Restrict extracts as if the proof needed a scheme.
func (f *Refutation) Restrict(ctx context.Context) (logic.Functions, error) {
	return f.replay.restrict(ctx)
}
