package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
)

// Shown holds the patterns of a flag that says what "c p show" says in a file. It is
// nil without the flag.
type Shown []string

// RegisterInputs adds --inputs.
func (s *Shown) RegisterInputs(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar((*[]string)(s), "inputs", nil, "the `VARIABLES` that a relation's functions read, besides the universal ones (default: the shown or free ones)")
}

// Apply replaces the shown variables of f, if the flag is given.
func (s Shown) Apply(f formula.Formula) error {
	vars, err := VariablesNamed(f, s)
	if s != nil {
		f.Head().Shown = append([]formula.Var{}, vars...)
	}
	return err
}

// WarnOfNone tells that functions are constants, unless the flag has asked for that.
func (s Shown) WarnOfNone(functions *formula.Strategy) {
	if s == nil && len(functions.Inputs) == 0 {
		Warn("the formula does not say which variables are inputs, so the functions are constants: name the inputs by --inputs")
	}
}

// HintAtInputs names the flag that may make a relation of a formula.
func HintAtInputs(err error) error {
	if errors.Is(err, certify.ErrNoRelation) {
		return fmt.Errorf("%w (--inputs makes inputs of existential variables)", err)
	}
	return err
}
