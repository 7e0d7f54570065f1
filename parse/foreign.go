package parse

import (
	"bytes"
	"regexp"
	"slices"
	"sync"
)

// content is what a reader expects, named as in messages.
type content string

const (
	aFormula     content = "a formula in QDIMACS, QCIR or AIGER"
	aCertificate content = "a certificate in AIGER"
	aTrace       content = "a QRP trace"
	aProof       content = "a RUP proof"
	aHintedProof content = "an LRAT proof"
	anAnswer     content = "a solver's answer"
)

// signature tells a format by how a line starts.
type signature struct {
	format string
	start  func() *regexp.Regexp
	// serves lists the readers that take the format.
	serves []content
}

// starts compiles an expression only once it is needed, as few runs do.
func starts(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?m)^\s*(` + expression + `)`) })
}

var blockComment = starts(`(?s)/\*.*?\*/`)

// signatures recognise a format by the first statement of a file.
var signatures = []signature{
	{"DIMACS with cardinality constraints", starts(`p\s+(cnf\+|knf)`), nil},
	{"QDIMACS", starts(`p\s+cnf`), []content{aFormula}},
	{"QCIR", starts(`#QCIR|(exists|forall|depend|free|output)\(`), []content{aFormula}},
	{"AIGER", starts(`a[ai]g\s`), []content{aFormula, aCertificate}},
	{"a QRP trace", starts(`p\s+b?qrp`), []content{aTrace}},
	{"a solver's answer", starts(`s cnf|([sr] )?(UN)?SAT`), []content{anAnswer}},
	{"ABC's compact AIGER (write_aiger -c)", starts(`aig2\s`), nil},
	{"GhostQ's circuit format", starts(`CktQBF`), nil},
	{"the format of qpro", starts(`QBF\s*$`), nil},
	{"WCNF, for MaxSAT", starts(`p\s+wcnf|h\s+-?\d`), nil},
	{"incremental CNF", starts(`p\s+inccnf`), nil},
	{"group CNF", starts(`p\s+gcnf`), nil},
	{"DNF", starts(`p\s+dnf`), nil},
	{"a DIMACS graph", starts(`p\s+(edge|col|tw|sp)\s`), nil},
	{"OPB, for pseudo-Boolean solvers", starts(`\*\s*#variable|(min|max):|[+-]?\d+\s+~?x\d`), nil},
	{"SMT-LIB", starts(`\(\s*(set-|declare-|define-|assert|benchmark)`), nil},
	{"TPTP", starts(`(fof|cnf|tff|thf|qbf|include)\(`), nil},
	{"BTOR2", starts(`\d+\s+sort\s`), nil},
	{"BTOR", starts(`\d+\s+var\s`), nil},
	{"Yosys's RTLIL", starts(`autoidx\s|(module|attribute)\s+\\`), nil},
	{"a map of Yosys's write_aiger", starts(`(input|output|latch)\s+\d+\s+-?\d+\s`), nil},
	{"Verilog", starts("module\\s|\\(\\*|`(timescale|define|include|default_nettype|ifn?def)"), nil},
	{"VHDL", starts(`(?i)(library|entity)\s+\w+\s*(;|is\b)`), nil},
	{"SMV", starts(`MODULE\s`), nil},
	{"EDIF", starts(`\(edif\s`), nil},
	{"BLIF", starts(`\.(model|inputs)`), nil},
	{"PLA", starts(`\.[io]\s+\d`), nil},
	{"ISCAS bench", starts(`INPUT\s*\(`), nil},
	{"Graphviz", starts(`digraph\s`), nil},
	{"JSON", starts(`\{`), nil},
	{"HTML or XML", starts(`<(!|\?xml|html|svg)`), nil},
	{"PDF", starts(`%PDF-`), nil},
	{"a program", starts(`\x7fELF`), nil},
	{"a Git LFS pointer", starts(`version https://git-lfs`), nil},
}

// extensions are formats that start as QDIMACS does. They are recognised by the line at which its reader stops.
var extensions = []signature{
	{"WCNF, for MaxSAT", starts(`h\s+-?\d`), nil},
	{"DIMACS with xor clauses", starts(`x\s*-?\d`), nil},
	{"SDIMACS, for stochastic SAT", starts(`r\s+[\d.]+\s+\d`), nil},
}

// otherFormat names the format of a text that a reader has refused at a line, if it holds something else than wanted.
func otherFormat(text []byte, refusedLine int, wanted content) string {
	first := firstSignature(openingLines(text), signatures)
	if first.format != "" && !slices.Contains(first.serves, wanted) {
		return first.format
	}
	lines := bytes.Split(text, []byte{'\n'})
	if wanted == aFormula && (first.format == "" || first.format == "QDIMACS") && 0 < refusedLine && refusedLine <= len(lines) {
		return firstSignature(lines[refusedLine-1:refusedLine], extensions).format
	}
	return ""
}

// openingLines returns the leading comments, in any of these formats, and the first line after them.
func openingLines(text []byte) (lines [][]byte) {
	for line := range bytes.Lines(blockComment().ReplaceAll(text, nil)) {
		line = bytes.TrimSpace(line)
		lines = append(lines, line)
		if len(line) > 0 && !bytes.ContainsAny(line[:1], "c#;/%*") && !bytes.HasPrefix(line, []byte("--")) {
			break
		}
	}
	return lines
}

func firstSignature(lines [][]byte, table []signature) (none signature) {
	for _, line := range lines {
		for _, s := range table {
			if s.start().Match(line) {
				return s
			}
		}
	}
	return none
}
