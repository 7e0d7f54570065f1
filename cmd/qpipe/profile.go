package main

import (
	"bytes"
	"cmp"
	"context"
	"os"
	"runtime/pprof"

	"github.com/qpipe/qpipe/internal/files"
)

// profiled runs work, and writes its CPU profile if QPIPE_PROFILE names a file.
func profiled(work func() error) error {
	path := os.Getenv("QPIPE_PROFILE")
	if path == "" {
		return work()
	}
	var profile bytes.Buffer
	if err := cmp.Or(files.Check(nil, path), pprof.StartCPUProfile(&profile)); err != nil {
		return err
	}
	err := work()
	pprof.StopCPUProfile()
	return cmp.Or(files.WriteAll(context.Background(), path, profile.Bytes()), err)
}
