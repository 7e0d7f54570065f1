//go:build unix

package page_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

// asWhy spells what the page shows for a pair as --why does, once all of it is unfolded.
const asWhy = `(address) => {
	location.hash = address;
	dispatchEvent(new Event("hashchange"));
	for (let more; (more = document.querySelector(".more"));) more.click();
	return [...document.querySelectorAll("section")].flatMap((panel) => [...panel.querySelectorAll(".verdict, h3, li")].map((line) => {
		const text = (selector) => line.querySelector(selector).textContent.trim();
		if (line.matches(".verdict")) return panel.querySelector("h2").firstChild.data + ": " + line.textContent + "\n";
		if (line.matches("h3")) return "  " + line.textContent + "\n";
		return "    " + text(".entry") + " to " + text(".exit") + " in " + text("small") + ": " + text("code") + "\n";
	})).join("");
}`

// requireSameChains compares the open page with --why, and returns what both say.
func requireSameChains(t *testing.T, b *browser, r command.Deps, x, y string) string {
	t.Helper()
	r.Format, r.Why = "pairs", []string{x, y}
	want := strings.Replace(output(t, r), ", which the other player sets in an earlier block", "", 1)
	require.Equal(t, want, evaluate[string](b, fmt.Sprintf("(%s)(%q)", asWhy, "#x="+x+"&y="+y)))
	return want
}

// untidyCNF has many ties between chains. Its blocks are shuffled, and its clauses may
// repeat a literal or be tautologies.
func untidyCNF(random *rand.Rand) string {
	const vars = 13
	size, order := 14+random.IntN(30), random.Perm(vars)
	text := fmt.Sprintf("p cnf %d %d\n", vars, size)
	for i, block := range [][]int{order[:4], order[4:6], order[6:9], order[9:10], order[10:]} {
		text += []string{"e", "a"}[i%2]
		for _, v := range block {
			text += fmt.Sprint(" ", v+1)
		}
		text += " 0\n"
	}
	for range size {
		for range 3 + random.IntN(3) {
			text += fmt.Sprint((1+random.IntN(vars))*(1-2*random.IntN(2)), " ")
		}
		text += "0\n"
	}
	return text
}

func checkChains(t *testing.T, b *browser) {
	var said strings.Builder
	compare := func(text string, onGates bool) {
		r := request(t, text)
		r.Format, r.Schemes, r.OnGates = "pairs", []string{"trivial"}, onGates
		pairs := output(t, r)
		r.Format, r.Schemes = "html", append(r.Schemes, command.PageSchemes...)
		b.showRequest(r)
		for pair := range strings.Lines(pairs) {
			names := strings.Fields(pair)
			said.WriteString(requireSameChains(t, b, r, names[0], names[1]))
		}
	}
	for _, f := range []*formula.CNF{instance.TwinEquality(2), instance.BridgedParity(4)} {
		compare(spell(t, f), false)
	}
	// Clauses 2 and 3 tie. Under tf, the frequency of 1 and 2 decides, and then their order.
	for _, variant := range [][2]string{{"1 2", "4"}, {"2 1", "4"}, {"1 2", "2"}} {
		compare(fmt.Sprintf("p cnf 5 6\ne %s 0\na 3 0\ne 4 5 0\n3 4 0\n-4 1 5 0\n-4 2 5 0\n4 -1 -2 0\n-3 -5 0\n%s 0\n", variant[0], variant[1]), false)
	}
	sample.Each(t, 4, func(random *rand.Rand) {
		compare(untidyCNF(random), false)
		circuit := spell(t, instance.RandomCircuit(random, instance.Shape{Vars: 8, Blocks: 2 + random.IntN(3), Size: 12, Width: 3}))
		compare(circuit, false)
		compare(circuit, true)
	})
	for _, scheme := range command.PageSchemes {
		assert.Regexp(t, scheme+`: \S+ depends on`, said.String())
		assert.Regexp(t, scheme+`: \S+ does not depend on`, said.String())
	}
}

func checkLongChains(t *testing.T, b *browser) {
	const last = 300
	text := fmt.Sprintf("p cnf 400 %d\na 1 0\ne %s 0\n1 %s 2 0\n", last-1, numbers(2, 400), numbers(last+1, 400))
	for v := 2; v < last; v++ {
		text += fmt.Sprintf("%d %d 0\n", -v, v+1)
	}
	r := request(t, text)
	b.showRequest(r)
	b.find("1,300")
	assert.Equal(t, []string{"Show 85 more", "Show 199 more"}, b.texts(".more"))
	b.clickOn("code .more")
	assert.Equal(t, "1 "+numbers(last+1, 400)+" 2", b.texts("code")[0])
	requireSameChains(t, b, r, "1", "300")
}

// checkWideLinks has 20,000 clauses on each side of a link, and all of them clash but one.
// A search that tries them pair by pair freezes the page.
func checkWideLinks(t *testing.T, b *browser) {
	const side = 20_000
	text := fmt.Sprintf("p cnf 4 %d\ne 1 0\na 2 0\ne 3 4 0\n", 2*side+2) +
		strings.Repeat("1 2 3 0\n", side) + strings.Repeat("-1 -3 4 0\n", side) + "-3 4 0\n-2 -4 0\n"
	r := request(t, text)
	b.showRequest(r)
	assert.Contains(t, requireSameChains(t, b, r, "2", "4"), "-3 to 4 in clause 40001")
}
