//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const guidePage = "docs/guide.md"

var (
	savedAs       = regexp.MustCompile("as\\s`([\\w.]+)`:\\s*$")
	shellCommand  = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)\n`)
	printedInLine = regexp.MustCompile(`(?m)^ *print\(.*\)  # (.*\n)`)
	// otherProgram finds what an example may need beside Go and the POSIX tools.
	otherProgram = regexp.MustCompile(`^(yosys|depqbf)\b`)
)

// example is a fenced block of a page. If it has a file name, the reader is to save it.
type example struct{ language, text, file string }

func examplesOf(section string) (examples []example) {
	for _, at := range fencedBlock.FindAllStringSubmatchIndex(section, -1) {
		e := example{language: section[at[2]:at[3]], text: section[at[4]:at[5]]}
		if match := savedAs.FindStringSubmatch(section[:at[0]]); match != nil {
			e.file = match[1]
		}
		examples = append(examples, e)
	}
	return examples
}

func (e example) isFile() bool { return e.file != "" }

func (e example) isRunnable() bool { return e.language == "console" || e.language == "python" }

// TestExamples follows each section of the manual as a reader would, in an empty folder.
// Only the README's reader has the samples of a checkout.
func TestExamples(t *testing.T) {
	useOnlyQpipeOfTheTests(t)
	// Yosys 0.69 waits for ABC to echo a command, which readline cuts to the width of the terminal.
	t.Setenv("COLUMNS", "1000")
	for _, page := range pagesOf(t, "README.md", "docs/*.md") {
		sections := strings.Split(readPage(t, page), "\n## ")
		common := slices.DeleteFunc(examplesOf(sections[0]), func(e example) bool { return !e.isFile() })
		for number, section := range sections {
			title, _, _ := strings.Cut(strings.TrimPrefix(section, "# "), "\n")
			examples := examplesOf(section)
			if page == guidePage {
				assert.True(t, number == 0 || slices.ContainsFunc(examples, example.isRunnable), "%q has no example", title)
				for _, e := range examples {
					assert.True(t, e.isFile() || e.isRunnable(), "nothing tests this block of the guide:\n%s", e.text)
				}
			}
			if slices.ContainsFunc(examples, example.isRunnable) {
				t.Run(filepath.Base(page)+"/"+title, func(t *testing.T) { follow(t, slices.Concat(common, examples), page == "README.md") })
			}
		}
	}
}

// useOnlyQpipeOfTheTests takes the dialects of TestMain off the PATH, as they would hide the real tools.
func useOnlyQpipeOfTheTests(t *testing.T) {
	program, err := exec.LookPath("qpipe")
	require.NoError(t, err)
	own := t.TempDir()
	require.NoError(t, os.Symlink(program, filepath.Join(own, "qpipe")))
	t.Setenv("PATH", strings.Replace(os.Getenv("PATH"), filepath.Dir(program), own, 1))
}

func follow(t *testing.T, examples []example, hasSamples bool) {
	folder := t.TempDir()
	if hasSamples {
		require.NoError(t, os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS("../../testdata")))
	}
	for _, e := range examples {
		switch {
		case e.isFile():
			require.NoError(t, os.WriteFile(filepath.Join(folder, e.file), []byte(e.text), 0o600))
		case e.language == "console":
			runConsole(t, folder, e.text)
		case e.language == "python":
			runPython(t, folder, e.text)
		}
	}
}

// runConsole compares what each command prints, on either stream, with the lines below it.
func runConsole(t *testing.T, folder, text string) {
	shown, code := shellCommand.Split(text, -1), 0
	require.Empty(t, shown[0], "a console block starts with a command")
	for i, match := range shellCommand.FindAllStringSubmatch(text, -1) {
		line := match[1]
		if program := otherProgram.FindString(line); program != "" {
			if _, err := exec.LookPath(program); err != nil {
				t.Skip(err)
			}
		}
		// Each command has a shell of its own, which must know the last exit code.
		cmd := child(t, "sh", "-c", fmt.Sprintf("(exit %d); %s", code, line))
		cmd.Dir = folder
		output, err := cmd.CombinedOutput()
		require.NotNil(t, cmd.ProcessState, err)
		require.Equal(t, shown[i+1], string(output), line)
		code = cmd.ProcessState.ExitCode()
		require.True(t, code == 0 || len(output) > 0, "%s fails without a word: %v", line, err)
	}
}

// runPython compares what a program prints with the comments on its calls of print.
func runPython(t *testing.T, folder, text string) {
	python := os.Getenv("QPIPE_TEST_PYTHON")
	if python == "" {
		t.Skip("QPIPE_TEST_PYTHON names no Python that has the wheel")
	}
	var shown strings.Builder
	for _, match := range printedInLine.FindAllStringSubmatch(text, -1) {
		shown.WriteString(match[1])
	}
	cmd := child(t, python, "-c", text)
	cmd.Dir = folder
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", output)
	assert.Equal(t, shown.String(), string(output))
}
