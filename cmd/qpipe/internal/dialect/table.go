package dialect

const (
	useProof     = "--proof FILE writes a QRP trace"
	useDeps      = `"qpipe deps" prints and draws dependencies`
	useTimeout   = "qpipe counts its work in other units, so give a time limit"
	useJSON      = `"qpipe solve --json" prints statistics for programs`
	useEnumerate = `"qpipe solve --enumerate" lists the winning assignments`
	noOptions    = "qpipe has no such options to print"
	noSymmetry   = "qpipe does not break the symmetries of graphs"
)

// unsupportedTools are the QBF tools that have no dialect. A client would misread our own
// output under one of their names.
const unsupportedTools = `aigsolve aqme areqs cadet dqbdd dynqbf ghostq heretic hiqqer ijtihad manthan miniqu
	nenofex pedant qbfrelay qell qesto qratpre qratpreplus qsts quantor qube skizzo squeezebf`

var dialects = []Dialect{
	{
		name: "depqbf", release: "DepQBF 6.03", Style: Style{Print: printAsDepQBF}, Overcount: true, bareTimeout: true, versionToStderr: true,
		synonyms: []synonym{{"max-secs", "timeout"}, {"max-space", "memory"}},
		switches: `bump-vars-once dyn-nenofex-ignore-sat dyn-nenofex-ignore-unsat elim-univ-dynamic-switch
			incremental-use long-dist-res no-cdcl no-dynamic-nenofex no-empty-formula-watching no-exists-cache
			no-lazy-qpup no-lin-irestart-inc no-lin-lclauses-inc no-lin-lcubes-inc no-lin-orestart-inc
			no-pure-literals no-qbce-dynamic no-qpup-cdcl no-qpup-sdcl no-res-mtf no-sdcl no-spure-literals
			no-trivial-falsity no-trivial-truth no-unit-mtf no-univ-cache qbce-inprocessing qbce-preprocessing
			traditional-qcdcl`,
		settings: `dec-heur dep-man irestart-dist-inc irestart-dist-init lclauses-delfactor lclauses-init-size
			lclauses-resize-value lcubes-delfactor lcubes-init-size lcubes-resize-value orestart-dist-inc
			orestart-dist-init qbce-max-clause-size qbce-witness-max-occs seed soft-max-space var-act-bias
			var-act-dec-ifactor var-act-inc`,
		refusals: []refusal{
			{"trace", useProof}, {"pretty-print", `"qpipe convert" rewrites a formula`},
			{"deps-only", useDeps}, {"print-deps", useDeps}, {"dump-dep-graph", useDeps},
			{"max-dec", useTimeout}, {"max-btracks", useTimeout},
		},
	},
	{
		name: "caqe", alias: "caqem", release: "CAQE 4.0.1", Style: Style{Print: printAsCAQE}, unknownExit: 30,
		otherStyle: Style{flag: "partial-assignments", Print: printAsCAQE2, NeedsMove: true},
		settings: `abstraction-equivalence build-conflict-clauses config conflict-clause-expansion
			dependency-schemes expansion-refinement miniscoping preprocessor refinement-literal-subsumption
			strong-unsat-refinement`,
	},
	{
		name: "dcaqe", release: "dCAQE 4.0.1", Style: Style{Print: printAsCAQE}, unknownExit: 30,
		settings: "dependency-schemes expansion-refinement",
	},
	{name: "idq", release: "iDQ 1.0", Style: Style{Print: printVerdict}},
	{name: "hqs", release: "HQS", Style: Style{Print: printVerdict}},
	{
		name: "qute", release: "Qute v.1.1", Style: Style{Print: printAsQute}, Overcount: true,
		synonyms: []synonym{{"partial-certificate", "qdo"}, {"time-limit/t", "timeout"}, {"print-stats", "verbose"}},
		switches: "depscheme-term-learning-unsafe no-phase-saving prefix-mode use-activity-threshold",
		settings: `LBD-threshold alpha clause-DB-increment clause-removal-ratio constraint-activity-decay
			constraint-activity-inc decision-heuristic dependency-learning depscheme exponent initial-clause-DB-size
			initial-learning-rate initial-term-DB-size inner-restart-distance lambda-factor learning-rate-decay
			learning-rate-minimum luby-restart-multiplier minimum-distance model-generation out-of-order-decisions
			outer-restart-distance phase-heuristic restart-multiplier restarts scaling-factor term-DB-increment
			term-removal-ratio threshold-factor tiebreak universal-penalty var-activity-decay var-activity-inc
			watched-literals`,
		refusals: []refusal{
			{"trace", useProof}, {"machine-readable", useJSON}, {"machine-readable-header", useJSON},
			{"sms-vertices", noSymmetry}, {"sms-cutoff", noSymmetry},
			{"E", useEnumerate},
		},
	},
	{
		name: "quabs", release: "QuAbS", Style: Style{Print: printAsQuAbS}, unknownExit: 30,
		synonyms:   []synonym{{"partial-assignment", "qdo"}, {"num-threads", "threads"}, {"statistics", "verbose"}},
		settings:   "assignment-minimization miniscoping num-variables preprocessing use-partial-deref",
		otherStyle: Style{flag: "c", Print: certifyAsQuAbS, NeedsStrategy: true},
	},
	{
		name: "cqesto", release: "CQESTO 1.0", Style: Style{Print: printAsCQESTO, NeedsMove: true},
		switches: "a e f l p s u", negates: true,
		refusals: []refusal{{"X", useEnumerate}},
	},
	{
		name: "qfun", release: "QFUN 1.0", Style: Style{Print: printAsQFUN, NeedsMove: true}, Overcount: true,
		switches: "a c l p r s no-enum", negates: true,
		settings: "blocking/b initial/n interval/i seed/S",
		refusals: []refusal{{"E", useEnumerate}, {"enum", useEnumerate}},
	},
	{
		name: "rareqs", release: "RAReQS 1.1", Style: Style{Print: printAsRAReQS, NeedsMove: true}, Overcount: true, ignoresRest: true,
		switches: "b i p r u", settings: "h",
	},
	{
		name: "bloqqer", release: "Bloqqer 037", plan: planAsBloqqer, negates: true,
		switches: `axcess bce ble blkmax1occs blkmax1size blkmax2occs blkmax2size bound bwmax1size bwmax2size bwmaxoccs cce
			elimoccs elimsize eq excess exp exp-mini/u force/f fwmax1size fwmax2size fwmaxoccs guess hbce hble hte hteoccs
			htesize htesteps ignore/i keep/k log/l n output partial-assignment/m quantify-all/q split strict/s ve verbose/v`,
		refusals: []refusal{{"qrat", "qpipe writes no proof of a simplification"}, {"defaults/d", noOptions}, {"embedded/e", noOptions}, {"range/r", noOptions}},
	},
	{
		name: "hqspre", release: "HQSpre", plan: planAsHQSpre, switches: "pipe",
		settings: `bce bia bla ble compress cons_check contra covered dqbf equiv_gates extend_gates hec hidden hse ic incomplete
			infile/i logfile max_clause_size max_loops max_resolution_cost max_substitution_cost max_substitution_loops
			outfile/o preserve_gates pure_sat_timeout random_patterns resolution rewrite sat_const sat_impl self_sub sem_gates
			substitute subsumption to_qbf univ_exp univ_reduct upla use_limits verbosity/v vivify vivify_delete vivify_fp
			vivify_min_size`,
	},
}
