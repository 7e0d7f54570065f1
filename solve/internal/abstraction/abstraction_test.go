package abstraction

import (
	"testing"

	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestTheEngineAgreesWithBruteForce(t *testing.T) { sample.CheckEngine(t, New, engine.Mode{}, 500) }

func TestSamplingAndSweepingAgreeWithBruteForce(t *testing.T) {
	sample.Frantic(t, "cegar")
	sample.CheckEngine(t, New, engine.Mode{}, 500)
}
