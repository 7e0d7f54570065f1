package formula

import "fmt"

// Formula is a *[CNF] or a *[Circuit].
type Formula interface {
	// Head returns the part that both kinds of formula share.
	Head() *Header
	// Size returns the number of clauses or gates.
	Size() int
	// LitName spells a literal as the formula's file format does.
	LitName(Lit) string
	// Settled returns the verdict if the matrix is a constant.
	Settled() Verdict
	// Validate reports the first broken rule of a formula built by hand.
	Validate() error

	sealed()
}

// Header is what a formula says about its variables.
type Header struct {
	// MaxVar bounds the variables, gates included. Some may be unused.
	MaxVar Var
	// DeclaredVars is the variable count of the QDIMACS file that the formula
	// was read from: the header's, or the highest number if that is larger.
	DeclaredVars int64
	Prefix       Prefix
	Names        Names
	// Shown, unless nil, holds the variables that a count or an enumeration is projected
	// on. They are also inputs of a relation. QDIMACS lists them after "c p show" or "c ind".
	Shown []Var
	// ShownUnused holds the QDIMACS numbers that are shown too, but occur nowhere else in
	// the file. They are no variables of the formula, and writers leave them out.
	ShownUnused []uint32
	// Free holds the variables that the file leaves without a quantifier, and that the prefix
	// has outermost. Unless Shown is set, they are inputs of a relation.
	Free []Var
	// Notes are comment lines in which one stage of a pipe informs the next.
	// Each starts with [NotePrefix] and is written before the file's header.
	Notes []string
}

// NotePrefix starts every comment that is one of [Header.Notes].
const NotePrefix = "qpipe-"

// Head returns h.
func (h *Header) Head() *Header { return h }

// quantified checks the prefix and marks the variables that it binds.
func (h *Header) quantified() ([]bool, error) {
	if h.MaxVar > MaxVar {
		return nil, fmt.Errorf("MaxVar %d is above the limit of %d", h.MaxVar, MaxVar)
	}
	bound := make([]bool, h.MaxVar+1)
	for i, block := range h.Prefix {
		if len(block.Vars) == 0 || block.Quantifier > Forall || i > 0 && h.Prefix[i-1].Quantifier == block.Quantifier {
			return nil, fmt.Errorf("block %d is empty or does not alternate", i+1)
		}
		for _, v := range block.Vars {
			if !h.has(v) {
				return nil, fmt.Errorf("variable %d of block %d is not between 1 and MaxVar", v, i+1)
			}
			if bound[v] {
				return nil, fmt.Errorf("variable %d is quantified twice", v)
			}
			bound[v] = true
		}
	}
	return bound, nil
}

func (h *Header) has(v Var) bool { return v != 0 && v <= h.MaxVar }

// Verdict is the truth value of a formula, as far as it is known.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	True
	False
)

// Win returns the verdict under which q's player wins.
func (q Quantifier) Win() Verdict {
	if q == Forall {
		return False
	}
	return True
}

// String returns "unknown", "true" or "false".
func (v Verdict) String() string {
	switch v {
	case True:
		return "true"
	case False:
		return "false"
	default:
		return "unknown"
	}
}
