// Packaging builds the release of qpipe: a static archive for each system, a
// .deb for each Linux, and their checksums. Run it at the top of a checkout:
//
//	go run ./packaging
//
// docs/internals/development.md describes the files.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"strings"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

func main() {
	var r release
	flag.StringVar(&r.out, "out", "dist", "write the packages into `DIR`")
	flag.StringVar(&r.version, "version", "", "the version, as in v1.2.3 (default: what go build takes from git)")
	list := flag.String("targets", allTargets, "systems to build for")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	targets, err := parseTargets(*list)
	if flag.NArg() > 0 {
		err = errors.New("there are only flags, and -help lists them")
	}
	if err == nil {
		err = r.build(ctx, targets)
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "packaging:", err)
		os.Exit(1)
	}
}

type target struct{ os, arch string }

func parseTargets(list string) (targets []target, err error) {
	for text := range strings.SplitSeq(list, ",") {
		system, arch, _ := strings.Cut(text, "/")
		if system == "" || arch == "" {
			return nil, fmt.Errorf("target %q is not like linux/amd64", text)
		}
		targets = append(targets, target{system, arch})
	}
	return targets, nil
}

func (t target) program() string {
	if t.os == "windows" {
		return "qpipe.exe"
	}
	return "qpipe"
}
