package qres

import (
	"context"

	"github.com/qpipe/qpipe/internal/aig"
)

// Restrict extracts as if the proof needed a scheme.
func (f *Refutation) Restrict(ctx context.Context) (aig.Functions, error) {
	return f.replay.restrict(ctx)
}
