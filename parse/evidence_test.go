package parse_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

func readAIGER(t *testing.T, text string) (*formula.Strategy, error) {
	return parse.AIGER(t.Context(), strings.NewReader(text), parse.Options{MaxBytes: 1 << 20})
}

func aigerOf(t *testing.T, s *formula.Strategy, format emit.AIGERFormat) string {
	var text strings.Builder
	require.NoError(t, emit.AIGER(&text, s, format))
	return text.String()
}

func randomStrategy(random *rand.Rand) *formula.Strategy {
	s := &formula.Strategy{Verdict: formula.Quantifier(random.IntN(2)).Win()}
	signal := func() formula.Signal { return formula.Signal(random.IntN(2 * (1 + len(s.Inputs) + len(s.Gates)))) }
	for i := range 1 + random.IntN(5) {
		s.Inputs = append(s.Inputs, fmt.Sprintf("x[%d]", i))
	}
	for range 1 + random.IntN(200) {
		a, b := signal(), signal()
		s.Gates = append(s.Gates, [2]formula.Signal{min(a, b), max(a, b)})
	}
	for i := range 1 + random.IntN(5) {
		s.Outputs = append(s.Outputs, formula.Function{Name: fmt.Sprint(i + 1), Signal: signal()})
	}
	return s
}

func TestAIGERReadsWhatIsWrittenAndNoPartOfIt(t *testing.T) {
	sample.Each(t, 20, func(random *rand.Rand) {
		s := randomStrategy(random)
		for _, format := range []emit.AIGERFormat{emit.AIGERText, emit.AIGERBinary} {
			text := aigerOf(t, s, format)
			var packed bytes.Buffer
			zip := gzip.NewWriter(&packed)
			fmt.Fprint(zip, text)
			require.NoError(t, zip.Close())
			for _, file := range []string{text, packed.String()} {
				again, err := readAIGER(t, file)
				require.NoError(t, err)
				require.Equal(t, s, again)
			}
			for end := len(text) - 2; end >= 0; end -= 1 + (len(text)-end)/50 {
				_, err := readAIGER(t, text[:end])
				require.Error(t, err, "%q", text[:end])
			}
		}
	})
}

func TestAIGERTakesGatesInAnyOrder(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		s := randomStrategy(random)
		lines := strings.Split(aigerOf(t, s, emit.AIGERText), "\n")
		gates := lines[2+len(s.Inputs)+len(s.Outputs):][:len(s.Gates)]
		random.Shuffle(len(gates), func(i, j int) { gates[i], gates[j] = gates[j], gates[i] })
		shuffled, err := readAIGER(t, strings.Join(lines, "\r\n"))
		require.NoError(t, err)
		require.NoError(t, shuffled.Validate())
		for range 8 {
			moves := map[string]bool{}
			for _, name := range s.Inputs {
				moves[name] = random.IntN(2) == 0
			}
			require.Equal(t, s.Answer(moves), shuffled.Answer(moves))
		}
	})
}

func TestAIGERWithoutSymbolsGoesByItsNumbers(t *testing.T) {
	s, err := readAIGER(t, "aag 2000000000 1 0 1 1\n14\n4000000000\n4000000000 15 1\nc\nany \xff bytes")
	require.NoError(t, err)
	assert.Equal(t, &formula.Strategy{
		Inputs: []string{"7"}, Gates: [][2]formula.Signal{{1, 3}}, Outputs: []formula.Function{{Name: "2000000000", Signal: 4}},
	}, s)
}

var wrongAIGER = map[string]string{
	"":                                                   "input:1: empty input",
	"p cnf 1 1\n":                                        "this is QDIMACS, but a certificate in AIGER is expected",
	"aag 1 1 0 0\n":                                      "expected a count of the header",
	"aag 1 0 1 0 0\n2 3\n":                               "latches",
	"aag 1 1 0 0 0 1\n2\n2\n":                            "properties or constraints",
	"aag 1 1 0 0 1\n":                                    "2 inputs and gates, but only 1 variables",
	"aag 99999999999 0 0 0 0\n":                          "above the limit",
	"aag 2000000000 0 0 0 2000000000\n":                  "input:2: the file is cut short: expected a gate",
	"aig 2000000000 2000000000 0 0 0\n":                  "input 0 has no name",
	"aag 1 1 0 0 0\n3\ni0 x\n":                           "input:2: 3 cannot be defined",
	"aag 2 1 0 0 1\n2\n2 1 1\n":                          "input:3: literal 2 is defined twice",
	"aag 2 1 0 1 0\n2\n4\n":                              "input:3: literal 4 is neither an input nor a gate",
	"aag 1 1 0 1 0\n2\n4\n":                              "input:3: literal 4 is beyond the header's 1 variables",
	"aag 3 0 0 0 3\n2 4 1\n4 7 1\n6 4 1\n":               "input:3: a cycle among the gates: 4 -> 6 -> 4",
	"aag 1 0 0 0 1\n2 1 1\n4 1 1\n":                      "expected a symbol or a comment after the header's 1 gates",
	"aig 1 0 0 0 1\n\x00\x00":                            "a cycle: gate 2 reads itself",
	"aig 1 0 0 0 1\n\x01\x02":                            "below 0",
	"aag 1 1 0 0 0\n2\ni1 x\n":                           "a name for input 1, but the header has 1",
	"aag 1 1 0 0 0\n2\ni0 x\ni0 y\n":                     "input 0 has two names",
	"aag 1 1 0 1 0\n2\n2\ni0 x\n":                        "output 0 has no name",
	"aag 1 1 0 1 0\n2\n2\ni0 1\no0 2":                    "cut short",
	"aag 1 1 0 0 0\n2\ni0 \n":                            "empty name",
	"aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\nl0 a latch name\n": "expected a symbol",
}

func TestAIGERNamesTheCause(t *testing.T) {
	for text, want := range wrongAIGER {
		_, err := readAIGER(t, text)
		assert.ErrorContains(t, err, want, "%q", text)
	}
}

func requireLocated(t *testing.T, err error) {
	var flaw *parse.Error
	require.ErrorAs(t, err, &flaw)
	require.Positive(t, flaw.Line)
}

func FuzzAIGER(f *testing.F) {
	f.Add("aag 3 2 0 2 1\n2\n4\n7\n1\n6 4 3\ni0 x\ni1 y\no0 z\no1 result\nc\n")
	f.Add("aig 3 2 0 2 1\n7\n0\n\x02\x01i0 x\ni1 y\no0 z\no1 result\n")
	for text := range wrongAIGER {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := readAIGER(t, text)
		if err != nil {
			requireLocated(t, err)
			return
		}
		s.Verdict = formula.True
		again, err := readAIGER(t, aigerOf(t, s, emit.AIGERBinary))
		require.NoError(t, err)
		require.Equal(t, aigerOf(t, s, emit.AIGERText), aigerOf(t, again, emit.AIGERText))
	})
}

// listQRP returns what the reader finds, as one line.
func listQRP(ctx context.Context, r io.Reader) (string, error) {
	var steps strings.Builder
	trace, err := parse.QRP(ctx, r, parse.Options{MaxBytes: 1 << 20}, func(step parse.Step) error {
		_, err := fmt.Fprint(&steps, step)
		return err
	})
	return fmt.Sprint(trace, &steps), err
}

var sameQRP = []string{
	"p qrp 200 1\na 1 0\ne 200 0\n1 1 -200 0 0\n130 0 1 1 0\nr UNSAT\n",
	"\ufeffc hello\r\np  qrp 200 1\r\na 1 0 e 200 0\r\n\r\n1\t+1\n-200 0 0 c an input\r\n130 0 1 1 0\r\nr unsat\r\ns cnf 0 200 1",
	"p bqrp 200 1\x00\x00a\x01\x00\x00e\xc8\x01\x00\x01\x02\x91\x03\x00\x00\x82\x01\x00\x01\x01\x00\x00r UNSAT\n",
}

func TestQRPReadsEachSpellingButNoPart(t *testing.T) {
	for _, text := range sameQRP {
		found, err := listQRP(t.Context(), strings.NewReader(text))
		require.NoError(t, err, "%q", text)
		assert.Equal(t, "{[{forall [1]} {exists [200]}] false} {1 [1 -200] []}{130 [] [1 1]}", found)
		for end := range max(strings.Index(text, "UNSAT"), strings.Index(text, "unsat")) + len("UNSAT") {
			_, err := listQRP(t.Context(), strings.NewReader(text[:end]))
			assert.Error(t, err, "%q", text[:end])
		}
	}
}

func TestQRPNamesTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"c nothing\n":                      "empty input",
		"p cnf 1 1\n":                      "this is QDIMACS, but a QRP trace is expected",
		"p qrp 1 1\n1 1 0 0\n":             "it is cut short, or the solver did not finish",
		"p qrp 1 1\n1 1 0":                 "input:2: the file is cut short",
		"p qrp 1 1\n0 1 0 0\n":             "steps count from 1",
		"p qrp 1 1\n1 1 0 -1 0\n":          "expected a positive number, found -1",
		"p qrp 1 1\n1 1 0 0\ne 1 0\n":      "input:3: expected a step",
		"p qrp 1 1\n1 1x 0 0\n":            `unexpected "x" after the number 1`,
		"p qrp 1 1\n1 1 0 0\nr UNKNOWN\n":  "expected SAT or UNSAT",
		"p bqrp 1 1\x00\x001\x00\x00r SAT": "expected a step",
	} {
		_, err := listQRP(t.Context(), strings.NewReader(text))
		assert.ErrorContains(t, err, want, "%q", text)
	}
}

// A long trace crosses the scanner's buffer at every kind of place.
func TestQRPReadsWhatIsWritten(t *testing.T) {
	sample.Each(t, 3, func(random *rand.Rand) {
		var text bytes.Buffer
		var steps []parse.Step
		writer := emit.NewQRP(&text, new(formula.Header), 0)
		for id := range uint32(5000) {
			step := parse.Step{ID: id + 1, Antecedents: []uint32{1 + random.Uint32N(1e9)}}
			for range 1 + random.IntN(9) {
				step.Lits = append(step.Lits, formula.Lit(max(2, random.Uint32()>>random.IntN(32))))
			}
			steps = append(steps, step)
			require.NoError(t, writer.Step(step.ID, step.Lits, step.Antecedents))
		}
		require.NoError(t, writer.End(formula.True))
		_, err := parse.QRP(t.Context(), &text, parse.Options{}, func(step parse.Step) error {
			require.Equal(t, steps[0], step)
			steps = steps[1:]
			return nil
		})
		require.NoError(t, err)
		require.Empty(t, steps)
	})
}

// FuzzQRP holds the fast loop against the careful one, which reads tabs.
func FuzzQRP(f *testing.F) {
	for _, text := range sameQRP {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		found, err := listQRP(t.Context(), strings.NewReader(text))
		if err != nil {
			requireLocated(t, err)
		} else if strings.HasPrefix(text, "p qrp") {
			again, err := listQRP(t.Context(), strings.NewReader(strings.ReplaceAll(text, " ", "\t")))
			require.NoError(t, err)
			require.Equal(t, found, again)
		}
	})
}

func rewriteRUP(ctx context.Context, text string) (string, error) {
	var again strings.Builder
	writer := emit.NewRUP(&again)
	err := parse.RUP(ctx, strings.NewReader(text), parse.Options{MaxBytes: 1 << 20}, func(lemma parse.Lemma) error {
		if lemma.IsDeletion {
			writer.Delete(lemma.Lits...)
		} else {
			writer.Add(lemma.Lits...)
		}
		return nil
	})
	err = errors.Join(err, writer.Flush())
	return again.String(), err
}

const oddRUP = "c a proof\r\n1\n-2 0 d 1 -2 0\r\nd 0\n\t3 0\n0\nignored"

func TestRUPEndsWithTheEmptyClause(t *testing.T) {
	text, err := rewriteRUP(t.Context(), oddRUP)
	require.NoError(t, err)
	assert.Equal(t, "1 -2 0\nd 1 -2 0\nd 0\n3 0\n0\n", text)
	for end := range len(text) - 1 {
		_, err := rewriteRUP(t.Context(), text[:end])
		assert.ErrorContains(t, err, "cut short", "%q", text[:end])
	}
}

func TestRUPReadsBinaryDRAT(t *testing.T) {
	const proof = "d\x0d\x02\x00a\x83\x01\x0a\x00a\x00"
	text, err := rewriteRUP(t.Context(), proof)
	require.NoError(t, err)
	assert.Equal(t, "d -6 1 0\n-65 5 0\n0\n", text)
	for end := range len(proof) {
		_, err := rewriteRUP(t.Context(), proof[:end])
		assert.Error(t, err, "%q", proof[:end])
	}
}

func TestQRPTakesTheAnswerOfQDIMACSForItsLastLine(t *testing.T) {
	for last, want := range map[string]formula.Verdict{"r s cnf 1 1 1\nV 1 0\n": yes, "r s cnf 0 1 1\n": no, "r s cnf -1 1 1\n": formula.Unknown} {
		trace, err := parse.QRP(t.Context(), strings.NewReader("p qrp 1 1\ne 1 0\n1 1 0 0\n"+last), parse.Options{}, func(parse.Step) error { return nil })
		assert.Equal(t, want, trace.Verdict)
		assert.Equal(t, want == formula.Unknown, err != nil)
	}
}

func FuzzRUP(f *testing.F) {
	f.Add("a\x02\x05\x00d\x02\x05\x00a\x00")
	f.Add(oddRUP)
	f.Fuzz(func(t *testing.T, text string) {
		first, err := rewriteRUP(t.Context(), text)
		if err != nil {
			requireLocated(t, err)
			return
		}
		again, err := rewriteRUP(t.Context(), first)
		require.NoError(t, err)
		require.Equal(t, first, again)
	})
}
