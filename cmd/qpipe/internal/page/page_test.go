//go:build unix

package page_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
)

// One browser serves all parts, as it is slow to start.
func TestInChromium(t *testing.T) {
	b := startBrowser(t)
	for name, check := range map[string]func(*testing.T, *browser){
		"pointer": checkPointer, "zoom keys": checkZoomKeys, "scrolling": checkScrolling,
		"colours": checkColours, "mixed pixels": checkMixedPixels, "shares": checkShares,
		"clearing": checkClearing, "address": checkAddress, "partners": checkPartners, "search": checkSearch,
		"chains": checkChains, "long chains": checkLongChains, "wide links": checkWideLinks,
		"names": checkNames, "no pairs": checkNoPairs, "served": checkServed,
	} {
		t.Run(name, func(t *testing.T) {
			b.t = t
			b.resize(1400, 900)
			b.setTheme("light")
			check(t, b)
		})
	}
}

// spell returns a formula's text.
func spell(t *testing.T, f formula.Formula) string {
	t.Helper()
	var text strings.Builder
	switch f := f.(type) {
	case *formula.CNF:
		require.NoError(t, emit.QDIMACS(&text, f))
	case *formula.Circuit:
		require.NoError(t, emit.QCIR(&text, f))
	}
	return text.String()
}

// numbers lists those from first to last.
func numbers(first, last int) string {
	var text strings.Builder
	for i := first; i <= last; i++ {
		fmt.Fprint(&text, i, " ")
	}
	return strings.TrimSpace(text.String())
}

// request asks for the default page of a formula, as "qpipe deps" does.
func request(t testing.TB, text string) command.Deps {
	t.Helper()
	r := command.Deps{Format: "html", Schemes: command.PageSchemes}
	folder := t.TempDir()
	r.In.Path, r.Out.Path = filepath.Join(folder, "formula"), filepath.Join(folder, "output")
	require.NoError(t, os.WriteFile(r.In.Path, []byte(text), 0o600))
	return r
}

func output(t testing.TB, r command.Deps) string {
	t.Helper()
	require.NoError(t, r.Run(t.Context()))
	text, err := os.ReadFile(r.Out.Path)
	require.NoError(t, err)
	return string(text)
}

// show opens a formula's page as a file.
func (b *browser) show(text string) { b.showRequest(request(b.t, text)) }

func (b *browser) showRequest(r command.Deps) (page string) {
	b.t.Helper()
	r.Out.Path += ".html"
	page = output(b.t, r)
	b.open("file://" + r.Out.Path)
	return page
}

func checkNames(t *testing.T, b *browser) {
	const universal, existential = "</script><b>&amp{{style}}", "<i>\"y\xff"
	r := request(t, fmt.Sprintf("forall(%s)\nexists(%s)\noutput(<u>)\n<u> = xor(%[1]s, %[2]s)\n", universal, existential))
	const title = "<b>{{script}}{{data}}"
	renamed := filepath.Join(t.TempDir(), title)
	require.NoError(t, os.Rename(r.In.Path, renamed))
	r.In.Path, r.OnGates = renamed, true
	assert.NotContains(t, b.showRequest(r), "<b>")
	assert.Equal(t, []string{"Dependencies of " + title}, b.texts("h1"))
	b.search("SCRIPT")
	assert.Equal(t, []string{universal}, b.texts("#matches span"))
	b.press("Enter")
	b.follow(".partners a")
	assert.Equal(t, `<i>"y#FF depends on `+universal, b.texts(".verdict")[0])
	assert.Equal(t, "gate <u>", b.texts(".path small")[0])
	assert.Empty(t, b.texts("b, u, main i"))
}

func checkNoPairs(t *testing.T, b *browser) {
	b.show("p cnf 1 1\n1 0\n")
	assert.Contains(t, b.texts("#choice")[0], "no pairs")
	assert.Empty(t, b.texts("button"))
}

func checkServed(t *testing.T, b *browser) {
	page := output(t, request(t, spell(t, instance.Equality(3))))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, page) }))
	defer server.Close()
	b.open(server.URL + "/deps.html?from=here#x=4&y=1")
	assert.Equal(t, "4 depends on 1", b.texts(".verdict")[0])
	b.press("Escape")
	assert.Equal(t, server.URL+"/deps.html?from=here", evaluate[string](b, "location.href"))
}

// BenchmarkOpen times the pages that the pattern in QPIPE_PAGES matches, until they are drawn.
func BenchmarkOpen(b *testing.B) {
	paths, err := filepath.Glob(os.Getenv("QPIPE_PAGES"))
	require.NoError(b, err)
	if len(paths) == 0 {
		b.Skip("QPIPE_PAGES matches no page")
	}
	chromium := startBrowser(b)
	for _, path := range paths {
		absolute, err := filepath.Abs(path)
		require.NoError(b, err)
		b.Run(filepath.Base(path), func(b *testing.B) {
			chromium.t = b
			before := chromium.cpuSeconds()
			for b.Loop() {
				chromium.open("file://" + absolute)
				chromium.settle()
			}
			b.ReportMetric((chromium.cpuSeconds()-before)/float64(b.N), "cpu-s/op")
		})
	}
}
