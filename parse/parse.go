// Package parse reads formulas in QDIMACS, DQDIMACS, QCIR and AIGER, strategies in AIGER, and
// proofs in QRP, RUP and LRAT.
//
// The format, the compression (gzip, bzip2, xz, lzma, zstd) and the text
// encoding (UTF-8, UTF-16, UTF-32) are found from the content. The readers accept
// the many ways in which real files bend the specifications, but refuse a stream
// that may have been cut short. docs/formats.md lists the rules.
package parse

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// DefaultMaxBytes is the default of [Options.MaxBytes].
const DefaultMaxBytes = files.DefaultMaxBytes

// ErrTooLarge is the cause of the error for an input above [Options.MaxBytes].
var ErrTooLarge = files.ErrTooLarge

// Options control reading. The zero value is ready to use.
type Options struct {
	// Name is what messages call the input.
	Name string
	// Lenient accepts QDIMACS, or the symbols of a netlist, that may have been cut short.
	Lenient bool
	// MaxBytes limits the size of the input after decompression.
	MaxBytes int64
	// Warn, if set, receives each flaw that does not stop the reader.
	Warn func(*Error)
	// Netlist says which formula an AIGER file stands for. No other format takes it.
	Netlist *Netlist
}

// Error is a flaw in the input.
type Error struct {
	File  string
	Line  int
	Cause error
}

// Error returns "file:line: cause".
func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Cause) }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// File reads the formula in the file at path.
func File(ctx context.Context, path string, options Options) (formula.Formula, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if options.Name == "" {
		options.Name = path
	}
	return Read(ctx, file, options)
}

// Read reads a formula: a *[formula.CNF] from QDIMACS, or a *[formula.Circuit]
// from QCIR or AIGER. Free variables join an outermost existential block.
//
// Dependency sets that are nested become the prefix that they stand for. Any others
// are an error, whose cause is [formula.ErrNotLinear]; [DQBF] reads those.
func Read(ctx context.Context, r io.Reader, options Options) (formula.Formula, error) {
	return scan(ctx, r, options, aFormula, func(s *scanner) (formula.Formula, error) {
		d, err := readDQBF(s)
		switch {
		case err != nil:
			return nil, err
		case len(d.Dependencies) > 0:
			return nil, &Error{s.Name, s.dependencySets[0].line, henkin.Refusal("the reader", d)}
		}
		return d.Relaxation, nil
	})
}

// DQBF is [Read] for a formula that may have dependency sets. If the result lists
// none, it is the QBF that Read returns.
func DQBF(ctx context.Context, r io.Reader, options Options) (*formula.DQBF, error) {
	return scan(ctx, r, options, aFormula, readDQBF)
}

// scan runs a reader over the decoded content of r.
func scan[T any](ctx context.Context, r io.Reader, options Options, wanted content, read func(*scanner) (T, error)) (none T, _ error) {
	if options.Name == "" {
		options.Name = "input"
	}
	if options.MaxBytes <= 0 {
		options.MaxBytes = DefaultMaxBytes
	}
	text, err := files.Decode(ctx, r, options.MaxBytes)
	if err != nil {
		return none, &Error{options.Name, 1, err}
	}

	s := &scanner{Options: options, source: text, buf: make([]byte, 0, bufferSize), line: 1}
	start := slices.Clone(s.lookAhead(window))
	result, err := read(s)
	// A failed read explains any syntax error that came of it.
	if s.readErr != nil {
		return none, &Error{options.Name, s.line, s.readErr}
	}
	if flaw, isFlaw := errors.AsType[*Error](err); isFlaw {
		if other := otherFormat(start, flaw.Line, wanted); other != "" {
			return none, s.errorAt(1, "this is %s, but %s is expected", other, wanted)
		}
	}
	if err != nil {
		return none, err
	}
	return result, nil
}
