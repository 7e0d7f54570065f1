package cli

import (
	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// Shown holds the patterns of --show or --inputs, which replace the "c p show" comments
// of the file. It is nil without the flag.
type Shown []string

// RegisterInputs adds --inputs.
func (s *Shown) RegisterInputs(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar((*[]string)(s), "inputs", nil, "the `VARIABLES` that a relation's functions read, besides the universal ones (default: the shown or free ones)")
}

// Apply replaces the shown variables of f, if the flag is given.
func (s Shown) Apply(f formula.Formula) error {
	vars, err := naming.Vars(f, s...)
	if s != nil {
		f.Head().Shown = append([]formula.Var{}, vars...)
	}
	return err
}

// WarnOfNone warns if the functions have no inputs, unless the flag has asked for that.
func (s Shown) WarnOfNone(functions *formula.Strategy) {
	if s == nil && len(functions.Inputs) == 0 {
		Warn("the formula does not say which variables are inputs, so the functions are constants: name the inputs by --inputs")
	}
}
