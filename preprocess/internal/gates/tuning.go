package gates

import "github.com/qpipe/qpipe/internal/base/tune"

var (
	maxExpandedBlock    = tune.Number("preprocess.circuit-expand-block", 8, 0, 64, "the most variables of an innermost block that is expanded in a circuit")
	harmlessCircuitSize = tune.Number("preprocess.circuit-expand-size", 5000, 0, 1<<30, "the literals up to which that may more than double a circuit")
	// Each variable costs a copy of the circuit, so a long prefix would take quadratic time.
	harmlessCopying = tune.Number("preprocess.circuit-expand-copying", 4_000_000, 0, 1<<30, "the literals that it may copy in any circuit")
	spareCopies     = tune.Number("preprocess.circuit-expand-copies", 16, 0, 1000, "how many times it may copy the whole circuit besides")

	equationRounds = tune.Number("equations.rounds", 8, 1, 1000, "the most times that the equations of a circuit are solved, each time on what is left")
	sparseRounds   = tune.Number("equations.sparse-rounds", 2, 0, 1000, "the rounds before Gaussian elimination, which leave a smaller system and keep a sparse one sparse")
	mostCases      = tune.Number("equations.cases", 16, 0, 1000, "the most cases of a disjunction that are each solved on their own")
	leastCaseTerms = tune.Number("equations.case-terms", 4, 1, 1000, "the fewest variables that each such case must lose")
	scopeLevels    = tune.Number("equations.levels", 4, 1, 100, "the alternations of and-gates and or-gates below the output in which equations are sought")
	parityGates    = tune.Number("equations.parity-gates", 9, 1, 100, "the most gates that may spell one exclusive or")
	gaussSteps     = tune.Number[int64]("equations.gauss-steps", 30_000_000, 0, 1<<50, "the steps that one Gaussian elimination may take")
)
