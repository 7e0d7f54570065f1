// Package evidence is the work of "qpipe check" and "qpipe certify".
package evidence

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/inout"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// Checker is what the flags of check ask for.
type Checker struct {
	In  inout.Input
	CNF inout.Output
	RUP string
}

// Run returns nil only if it has checked that the certificate wins.
func (c *Checker) Run(ctx context.Context, certificate string) error {
	if c.CNF.Path == files.Standard {
		return errors.New("standard output is for the result: give --cnf a file")
	}
	if err := files.Check([]string{c.In.Path, certificate, c.RUP}, c.CNF.Path); err != nil {
		return err
	}
	f, s, err := c.In.ReadCertified(ctx, certificate)
	if err != nil {
		return err
	}
	err = c.check(ctx, f, s)
	if flaw, isFlaw := errors.AsType[*certify.Error](err); isFlaw {
		// A closed pipe must not turn the refusal into a quiet end, so its error is dropped.
		_ = files.Write(ctx, files.Standard, func(w io.Writer) error { return answer.PrintValues(w, flaw.Counterexample) })
	}
	if err == nil {
		_, err = fmt.Printf("the strategy wins: the formula is %v\n", s.Verdict)
	}
	return err
}

func (c *Checker) check(ctx context.Context, f formula.Formula, s *formula.Strategy) error {
	options := certify.Options{Prenex: c.In.Prenex}
	err := c.CNF.Write(ctx, files.DIMACS, func(w io.Writer) error { return certify.WriteValidation(ctx, w, f, s, options) })
	switch {
	case errors.Is(err, files.ErrReaderGone):
		return errors.New("standard output was closed before the check")
	case err != nil:
		return err
	case c.RUP == "":
		return await.Done(ctx, func() error { return certify.Check(ctx, f, s, options) })
	}
	_, err = inout.ReadBeside(ctx, &c.In, c.RUP, func(ctx context.Context, r io.Reader, reading parse.Options) (struct{}, error) {
		options.Parse = reading
		return struct{}{}, certify.CheckRUP(ctx, f, s, r, options)
	})
	return err
}
