package bench

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func run(t *testing.T, plan Plan) *Results {
	t.Helper()
	results, err := plan.Run(t.Context(), func(int, int) {})
	require.NoError(t, err)
	return results
}

func TestFileNamesStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	names := []string{"$(touch ran).cnf", "=1+1.cnf", "-x.cnf", "a 'b' \"c\",\n<d>&.cnf", "{}.cnf"}
	for _, name := range names {
		require.NoError(t, os.WriteFile(name, []byte("x"), 0o666))
	}
	files, err := FindFormulas([]string{"."})
	require.NoError(t, err)
	require.ElementsMatch(t, names, files)

	plan := Plan{Files: files, Timeout: time.Minute, Jobs: 2, Journal: "runs.csv"}
	for _, line := range []string{`cat {} && exit 10`, `cat "{}" && exit 10`, `cat '{}' && exit 10 # <b>&`, `f() { cat "$1" && exit 10; }; f`} {
		plan.Commands = append(plan.Commands, ParseCommand(line))
	}
	results := run(t, plan)
	for c, runs := range results.Runs {
		assert.Equal(t, len(names), results.scoreOf("", runs).counts[True], plan.Commands[c].Line)
	}
	assert.NoFileExists(t, "ran")

	text, err := os.ReadFile("runs.csv")
	require.NoError(t, err)
	assert.Contains(t, string(text), ",'=1+1.cnf,")
	run(t, plan)
	again, err := os.ReadFile("runs.csv")
	require.NoError(t, err)
	assert.Equal(t, text, again, "every run was known")

	for _, draw := range []func(io.Writer) error{results.WriteCactus, results.WriteScatter} {
		var svg bytes.Buffer
		require.NoError(t, draw(&svg))
		for decoder := xml.NewDecoder(&svg); ; {
			_, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			require.NoError(t, err)
		}
	}
}

func TestStatusesAndWarnings(t *testing.T) {
	plan := Plan{Files: []string{"f"}, Timeout: time.Second, Jobs: 5}
	for _, line := range []string{"yes: exit 10 #", "no: exit 20 #", "exit 0 #", "exit 3 #", "sleep 60 | sleep 60 #"} {
		plan.Commands = append(plan.Commands, ParseCommand(line))
	}
	results := run(t, plan)
	for c, want := range []Status{True, False, Unknown, Crash, Timeout} {
		assert.Equal(t, want, results.Runs[c][0].Status)
	}
	assert.Equal(t, []string{
		`conflicting verdicts on "f": true by ["yes"], false by ["no"]`, `"exit 3 #" ended with exit code 3 on "f"`,
	}, results.Warnings())
	assert.Equal(t, 2*time.Second, results.scoreOf("", results.Runs[4]).par2)
}

func TestMemoryLimit(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the limit needs /proc")
	}
	results := run(t, Plan{Files: []string{"f"}, Commands: []Command{ParseCommand("sleep 60 #")}, Timeout: time.Minute, Memory: 1, Jobs: 1})
	assert.Equal(t, Memout, results.Runs[0][0].Status)
}

func TestResumingRedoesOnlyWhatIsUnsettled(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := strings.Join(columns, ",") + "\n" +
		"1,kept,n,exit 20 #,true,0.500,10,1,0\n" +
		"1,hurried,n,exit 20 #,timeout,1.000,-1,1,0\n" +
		"1,cut,n,exit 20 #,true,0.5"
	require.NoError(t, os.WriteFile("runs.csv", []byte(rows), 0o666))
	plan := Plan{Files: []string{"kept", "hurried", "cut"}, Commands: []Command{ParseCommand("exit 20 #")}, Timeout: time.Minute, Jobs: 1, Journal: "runs.csv"}
	for range 2 {
		runs := run(t, plan).Runs[0]
		assert.Equal(t, []Status{True, False, False}, []Status{runs[0].Status, runs[1].Status, runs[2].Status})
	}

	require.NoError(t, os.WriteFile("runs.csv", []byte("my notes"), 0o666))
	_, err := plan.Run(t.Context(), func(int, int) {})
	require.ErrorContains(t, err, "not a result file")
}
