package instance

import (
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// Features holds the sizes of a formula, and the 23 static features that Hoos, Peitl,
// Slivovsky and Szeider use for choosing a solver.
type Features struct {
	Format    string `json:"format"`
	Variables int    `json:"variables"`
	// Clauses counts for QDIMACS and Gates for QCIR; the other is 0.
	Clauses  int         `json:"clauses"`
	Gates    int         `json:"gates"`
	Literals int         `json:"literals"`
	Blocks   []BlockSize `json:"blocks"`
	// DependencySets counts the distinct ones, unless they are nested.
	DependencySets int            `json:"dependency_sets,omitempty"`
	Features       StaticFeatures `json:"features"`
}

// BlockSize is the size of one quantifier block.
type BlockSize struct {
	Quantifier string `json:"quantifier"`
	Size       int    `json:"size"`
}

// StaticFeatures holds the features in their published order. A CNF counts as an
// and-gate over one or-gate per clause. A ratio that would divide by 0 is 0.
type StaticFeatures struct {
	Existentials      int     `json:"existential_variables"`
	Universals        int     `json:"universal_variables"`
	VariableBalance   float64 `json:"variable_balance"`
	Blocks            int     `json:"quantifier_blocks"`
	BlockMin          int     `json:"block_size_min"`
	BlockMax          int     `json:"block_size_max"`
	BlockMean         float64 `json:"block_size_mean"`
	BlockDeviation    float64 `json:"block_size_stddev"`
	BlockRelDeviation float64 `json:"block_size_relative_stddev"`
	PositiveLiterals  int     `json:"positive_literals"`
	NegativeLiterals  int     `json:"negative_literals"`
	LiteralBalance    float64 `json:"literal_balance"`
	AndGates          int     `json:"and_gates"`
	OrGates           int     `json:"or_gates"`
	GateMax           int     `json:"gate_size_max"`
	GateMean          float64 `json:"gate_size_mean"`
	GateDeviation     float64 `json:"gate_size_stddev"`
	GateRelDeviation  float64 `json:"gate_size_relative_stddev"`
	DepthMax          int     `json:"gate_depth_max"`
	DepthMean         float64 `json:"gate_depth_mean"`
	DepthDeviation    float64 `json:"gate_depth_stddev"`
	DepthRelDeviation float64 `json:"gate_depth_relative_stddev"`
	UnipolarGates     int     `json:"unipolar_gates"`
}

// Measure measures a CNF or a prenex circuit.
func Measure(f formula.Formula) Features {
	var m meter
	report := Features{Blocks: []BlockSize{}}
	switch f := f.(type) {
	case *formula.CNF:
		report.Format, report.Clauses, report.Literals = "qdimacs", f.Size(), len(f.Clauses.Lits())
		m.measureCNF(f)
	case *formula.Circuit:
		m.measureCircuit(f)
		report.Format, report.Gates, report.Literals = "qcir", f.Size(), m.PositiveLiterals+m.NegativeLiterals
	}
	prefix := f.Head().Prefix
	var blocks sample
	for _, block := range prefix {
		report.Blocks = append(report.Blocks, BlockSize{block.Quantifier.String(), len(block.Vars)})
		blocks.add(len(block.Vars))
	}
	m.Existentials, m.Universals = prefix.Count(formula.Exists), prefix.Count(formula.Forall)
	m.VariableBalance = balance(m.Existentials, m.Universals)
	m.LiteralBalance = balance(m.PositiveLiterals, m.NegativeLiterals)
	m.Blocks, m.BlockMin = len(prefix), blocks.least
	m.BlockMax, m.BlockMean, m.BlockDeviation, m.BlockRelDeviation = blocks.summary()
	m.GateMax, m.GateMean, m.GateDeviation, m.GateRelDeviation = m.sizes.summary()
	m.DepthMax, m.DepthMean, m.DepthDeviation, m.DepthRelDeviation = m.depths.summary()
	report.Variables, report.Features = m.Existentials+m.Universals, m.StaticFeatures
	return report
}

// MeasureDQBF measures the relaxation, and counts the dependency sets.
func MeasureDQBF(d *formula.DQBF) Features {
	report := Measure(d.Relaxation)
	if len(d.Dependencies) == 0 {
		return report
	}
	sets, classes := henkin.Of(d), map[henkin.Class]bool{}
	for _, y := range sets.Existentials {
		classes[sets.ClassOf(y)] = true
	}
	report.DependencySets = len(classes)
	if _, isCNF := d.Relaxation.(*formula.CNF); isCNF {
		report.Format = "dqdimacs"
	}
	return report
}

type meter struct {
	StaticFeatures
	sizes, depths sample
}

func (m *meter) measureCNF(f *formula.CNF) {
	for clause := range f.Clauses.All() {
		m.addGate(formula.Or, len(clause), countNegated(clause), 1)
	}
	m.addGate(formula.And, f.Size(), 0, 1+min(f.Size(), 1))
}

func (m *meter) measureCircuit(c *formula.Circuit) {
	depths := make([]int, c.MaxVar+1)
	for _, gate := range c.Gates {
		deepest := 0
		for _, l := range gate.Inputs {
			deepest = max(deepest, depths[l.Var()])
		}
		depths[gate.Var] = deepest + 1
		m.addGate(gate.Op, len(gate.Inputs), countNegated(gate.Inputs), deepest+1)
	}
}

func (m *meter) addGate(op formula.Op, size, negated, depth int) {
	if op == formula.And {
		m.AndGates++
	}
	if op == formula.Or {
		m.OrGates++
	}
	if negated == 0 || negated == size {
		m.UnipolarGates++
	}
	m.PositiveLiterals += size - negated
	m.NegativeLiterals += negated
	m.sizes.add(size)
	m.depths.add(depth)
}

func countNegated(lits []formula.Lit) (count int) {
	for _, l := range lits {
		if l.Negated() {
			count++
		}
	}
	return count
}

func balance(a, b int) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return float64(a)/float64(b) + float64(b)/float64(a)
}

// sample sums up a population of sizes.
type sample struct {
	count, least, most int
	sum, squares       float64
}

func (s *sample) add(n int) {
	s.count++
	if s.count == 1 || n < s.least {
		s.least = n
	}
	s.most = max(s.most, n)
	s.sum += float64(n)
	s.squares += float64(n) * float64(n)
}

func (s *sample) summary() (most int, mean, deviation, relativeDeviation float64) {
	if s.sum == 0 {
		return 0, 0, 0, 0
	}
	mean = s.sum / float64(s.count)
	deviation = math.Sqrt(max(s.squares/float64(s.count)-mean*mean, 0))
	return s.most, mean, deviation, deviation / mean
}
