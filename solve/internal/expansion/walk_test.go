package expansion

import (
	"testing"

	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

func TestAWalkPausesAndWorksInTeams(t *testing.T) {
	sample.Frantic(t, "walk", "cegar")
	sample.CheckEngine(t, New, engine.Mode{}, 300)
}
