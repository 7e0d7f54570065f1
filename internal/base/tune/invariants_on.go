//go:build invariants

package tune

// Invariants tells whether the build has the tag `invariants`, which turns on slow checks.
const Invariants = true
