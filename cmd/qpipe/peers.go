package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/formula"
)

// native is how solve answers without a dialect.
var native = dialect{print: func(w io.Writer, a attempt) error { return a.Print(w) }}

const (
	useProof   = "--proof FILE writes a QRP trace"
	useDeps    = `"qpipe deps" prints and draws dependencies`
	useTimeout = "qpipe counts its work in other units, so give a time limit"
	useJSON    = `"qpipe solve --json" prints statistics for programs`
	noSymmetry = "qpipe does not break the symmetries of graphs"
)

var dialects = map[string]dialect{
	"depqbf": {
		name: "depqbf", release: "DepQBF 6.03", print: printAsDepQBF, bareTimeout: true, versionToStderr: true,
		synonyms: []synonym{{"max-secs", "", "timeout"}, {"max-space", "", "memory"}},
		ignoredSwitches: `bump-vars-once dyn-nenofex-ignore-sat dyn-nenofex-ignore-unsat elim-univ-dynamic-switch
			incremental-use long-dist-res no-cdcl no-dynamic-nenofex no-empty-formula-watching no-exists-cache
			no-lazy-qpup no-lin-irestart-inc no-lin-lclauses-inc no-lin-lcubes-inc no-lin-orestart-inc
			no-pure-literals no-qbce-dynamic no-qpup-cdcl no-qpup-sdcl no-res-mtf no-sdcl no-spure-literals
			no-trivial-falsity no-trivial-truth no-unit-mtf no-univ-cache qbce-inprocessing qbce-preprocessing
			traditional-qcdcl`,
		ignoredSettings: `dec-heur dep-man irestart-dist-inc irestart-dist-init lclauses-delfactor lclauses-init-size
			lclauses-resize-value lcubes-delfactor lcubes-init-size lcubes-resize-value orestart-dist-inc
			orestart-dist-init qbce-max-clause-size qbce-witness-max-occs seed soft-max-space var-act-bias
			var-act-dec-ifactor var-act-inc`,
		refusals: []refusal{
			{"trace", "", useProof}, {"pretty-print", "", `"qpipe convert" rewrites a formula`},
			{"deps-only", "", useDeps}, {"print-deps", "", useDeps}, {"dump-dep-graph", "", useDeps},
			{"max-dec", "", useTimeout}, {"max-btracks", "", useTimeout},
		},
	},
	"caqe": {
		name: "caqe", release: "CAQE 4.0.1", print: printAsCAQE, unknownExit: 30,
		ignoredSettings: `abstraction-equivalence build-conflict-clauses config conflict-clause-expansion
			dependency-schemes expansion-refinement miniscoping preprocessor refinement-literal-subsumption
			strong-unsat-refinement`,
	},
	"qute": {
		name: "qute", release: "Qute v.1.1", print: printAsQute,
		synonyms:        []synonym{{"partial-certificate", "", "qdo"}, {"time-limit", "t", "timeout"}, {"print-stats", "", "verbose"}},
		ignoredSwitches: "depscheme-term-learning-unsafe no-phase-saving use-activity-threshold",
		ignoredSettings: `LBD-threshold alpha clause-DB-increment clause-removal-ratio constraint-activity-decay
			constraint-activity-inc decision-heuristic dependency-learning depscheme exponent initial-clause-DB-size
			initial-learning-rate initial-term-DB-size inner-restart-distance lambda-factor learning-rate-decay
			learning-rate-minimum luby-restart-multiplier minimum-distance model-generation out-of-order-decisions
			outer-restart-distance phase-heuristic restart-multiplier restarts scaling-factor term-DB-increment
			term-removal-ratio threshold-factor tiebreak universal-penalty var-activity-decay var-activity-inc
			watched-literals`,
		refusals: []refusal{
			{"trace", "", useProof}, {"machine-readable", "", useJSON}, {"machine-readable-header", "", useJSON},
			{"sms-vertices", "", noSymmetry}, {"sms-cutoff", "", noSymmetry},
			{"E", "E", `"qpipe solve --enumerate" lists the winning assignments`},
		},
	},
	"quabs": {
		name: "quabs", release: "QuAbS", print: printAsQuAbS, unknownExit: 30,
		synonyms:        []synonym{{"partial-assignment", "", "qdo"}, {"num-threads", "", "threads"}, {"statistics", "", "verbose"}},
		ignoredSettings: "assignment-minimization miniscoping num-variables preprocessing use-partial-deref",
		refusals:        []refusal{{"c", "c", "--certificate FILE writes the strategy as AIGER"}},
	},
}

// wording has a solver's line for each verdict.
type wording [3]string

func (lines wording) print(w io.Writer, verdict formula.Verdict) error {
	_, err := io.WriteString(w, lines[verdict])
	return err
}

func printAsDepQBF(w io.Writer, a attempt) error {
	if a.wantsMove {
		return native.print(w, a)
	}
	return wording{formula.True: "SAT\n", formula.False: "UNSAT\n", formula.Unknown: "UNKNOWN\n"}.print(w, a.Verdict)
}

func printAsCAQE(w io.Writer, a attempt) error {
	// CAQE opens with a comment, which a client may skip by its position.
	fmt.Fprintln(w, "c CAQE dialect of qpipe")
	if a.wantsMove {
		a.Move = slices.SortedFunc(slices.Values(a.Move), byVariable)
		if err := native.print(w, a); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	return wording{formula.True: "c Satisfiable\n", formula.False: "c Unsatisfiable\n", formula.Unknown: "c Unknown\n"}.print(w, a.Verdict)
}

// byVariable orders spelled literals, and numbers among them by their value.
func byVariable(a, b string) int {
	a, b = strings.TrimPrefix(a, "-"), strings.TrimPrefix(b, "-")
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

func printAsQute(w io.Writer, a attempt) error {
	err := wording{formula.True: "SAT\n", formula.False: "UNSAT\n", formula.Unknown: "UNDEF\n"}.print(w, a.Verdict)
	if err != nil || len(a.Move) == 0 {
		return err
	}
	return answer.PrintMove(w, "v", a.Move)
}

// printAsQuAbS is silent without a verdict: QuAbS has no line for that, and
// some of its clients take any line but "r UNSAT" for true.
func printAsQuAbS(w io.Writer, a attempt) error {
	if len(a.Move) > 0 {
		if err := answer.PrintMove(w, "V", a.Move); err != nil {
			return err
		}
	}
	return wording{formula.True: "r SAT\n", formula.False: "r UNSAT\n"}.print(w, a.Verdict)
}
