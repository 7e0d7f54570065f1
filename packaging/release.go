package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// nfpm runs as a tool of its own, so its many modules stay out of go.mod.
const nfpm = "github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0"

var semanticVersion = regexp.MustCompile(`^v?\d+\.\d+\.\d+([-+][0-9A-Za-z.+-]+)?$`)

type release struct {
	out, version string
	// scratch has the trees to pack, and shared what all of them contain.
	scratch, shared string
	checksums       bytes.Buffer
}

func (r *release) build(ctx context.Context, targets []target) (err error) {
	if r.version != "" && !semanticVersion.MatchString(r.version) {
		return fmt.Errorf("version %q is not like v1.2.3", r.version)
	}
	if _, err := os.Stat("cmd/qpipe"); err != nil {
		return fmt.Errorf("this is not the top of a checkout: %w", err)
	}
	if r.scratch, err = os.MkdirTemp("", "qpipe-packaging"); err != nil {
		return err
	}
	defer os.RemoveAll(r.scratch)
	r.shared = filepath.Join(r.scratch, "shared")
	if err := errors.Join(os.MkdirAll(r.out, 0o777), r.gatherShared(ctx)); err != nil {
		return err
	}
	for _, t := range targets {
		if err := r.buildFor(ctx, t); err != nil {
			return fmt.Errorf("%s/%s: %w", t.os, t.arch, err)
		}
	}
	return os.WriteFile(filepath.Join(r.out, "SHA256SUMS"), r.checksums.Bytes(), 0o666)
}

// gatherShared collects what all packages contain. A build for this machine writes the man
// pages and the completions.
func (r *release) gatherShared(ctx context.Context) error {
	host := target{runtime.GOOS, runtime.GOARCH}
	qpipe := filepath.Join(r.scratch, host.program())
	if err := r.compile(ctx, host, qpipe); err != nil {
		return err
	}
	line, err := command(ctx, qpipe, "--version").Output()
	if err != nil {
		return err
	}
	r.version = strings.TrimSpace(strings.TrimPrefix(string(line), "qpipe version"))

	in := func(name string) string { return filepath.Join(r.shared, name) }
	errs := []error{
		os.CopyFS(in("docs"), os.DirFS("docs")), os.CopyFS(in("testdata"), os.DirFS("testdata")),
		copyFile(in("README.md"), "README.md"), copyFile(in("LICENSE"), "LICENSE"),
		command(ctx, qpipe, "manual", in("man")).Run(), compressEach(in("man")),
		os.Mkdir(in("completions"), 0o777),
	}
	for shell, extension := range map[string]string{"bash": "bash", "zsh": "zsh", "fish": "fish", "powershell": "ps1"} {
		script, err := command(ctx, qpipe, "completion", shell).Output()
		errs = append(errs, err, os.WriteFile(in("completions/qpipe."+extension), script, 0o666))
	}
	return errors.Join(errs...)
}

func (r *release) compile(ctx context.Context, t target, path string) error {
	cmd := command(ctx, "go", "build", "-trimpath", "-pgo=auto", "-ldflags=-s -w -X main.version="+r.version, "-o", path, "./cmd/qpipe")
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.os, "GOARCH="+t.arch)
	return cmd.Run()
}

func (r *release) buildFor(ctx context.Context, t target) error {
	stem := "qpipe_" + strings.TrimPrefix(r.version, "v")
	name := stem + "_" + t.os + "_" + t.arch
	tree := filepath.Join(r.scratch, name)
	if err := errors.Join(os.CopyFS(tree, os.DirFS(r.shared)), r.compile(ctx, t, filepath.Join(tree, t.program()))); err != nil {
		return err
	}
	extension, pack := ".tar.gz", writeTarball
	if t.os == "windows" {
		extension, pack = ".zip", writeZip
	}
	files, err := readTree(os.DirFS(r.scratch), name, t.program())
	if err != nil {
		return err
	}
	var archive bytes.Buffer
	if err := pack(&archive, files); err != nil {
		return err
	}
	if err := r.publish(name+extension, archive.Bytes()); err != nil || t.os != "linux" {
		return err
	}
	deb, err := r.debian(ctx, t, tree)
	if err != nil {
		return err
	}
	return r.publish(stem+"_"+t.arch+".deb", deb)
}

func (r *release) debian(ctx context.Context, t target, tree string) ([]byte, error) {
	config, err := filepath.Abs("packaging/nfpm.yaml")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(r.scratch, "qpipe.deb")
	cmd := command(ctx, "go", "run", nfpm, "package", "--config", config, "--target", path)
	cmd.Dir, cmd.Env = tree, append(os.Environ(), "CGO_ENABLED=0", "QPIPE_VERSION="+r.version, "QPIPE_ARCH="+t.arch)
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("nfpm: %w", err)
	}
	return os.ReadFile(path)
}

// publish gives a package its name only once it is whole.
func (r *release) publish(name string, content []byte) error {
	path := filepath.Join(r.out, name)
	defer os.Remove(path + ".part")
	if err := os.WriteFile(path+".part", content, 0o666); err != nil {
		return err
	}
	if err := os.Rename(path+".part", path); err != nil {
		return err
	}
	fmt.Fprintf(&r.checksums, "%x  %s\n", sha256.Sum256(content), name)
	fmt.Println(path)
	return nil
}

func command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = os.Stderr
	return cmd
}
