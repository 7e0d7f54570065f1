package tune

import "fmt"

// Assert panics unless an invariant holds. Call it under `if tune.Invariants`, so that an
// ordinary build has neither the check nor its cost. A check spends no steps.
func Assert(holds bool, invariant string) {
	if !holds {
		panic(fmt.Errorf("an invariant is broken: %s", invariant))
	}
}
