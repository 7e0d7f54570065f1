//go:build unix

package page_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/internal/instance"
)

func checkClearing(t *testing.T, b *browser) {
	b.show(spell(t, instance.Equality(3)))
	for _, drop := range []func(){func() { b.press("Escape") }, func() { b.clickOn("#zoom-all") }} {
		for _, step := range [][2]string{{"7", "#y=7"}, {"4", "#x=4&y=7"}, {"8", "#y=8"}, {"9", "#y=9"}, {"5 1", "#x=5&y=1"}} {
			b.find(step[0])
			assert.Equal(t, step[1], b.address())
		}
		drop()
		assert.Empty(t, b.address())
		assert.Empty(t, b.texts(".chip, .verdict, .path"))
	}
	b.find("4,7")
	b.clickOn(".chip button")
	assert.Equal(t, "#y=7", b.address())
	b.navigate(func() { evaluate[struct{}](b, "history.back()") })
	assert.Equal(t, "7 depends on 4", b.texts(".verdict")[0])
}

func checkAddress(t *testing.T, b *browser) {
	b.show(spell(t, instance.Equality(3)))
	const unknown = "The address names “99”, which is no variable of these relations."
	for _, want := range []struct {
		address, notice string
		chosen          int
	}{
		{"#x=4&y=7", "", 2}, {"#x=5", "", 1}, {"#x=4&y=99", unknown, 1}, {"#99", unknown, 0},
		{"#x=4&y=5", "4 and 5 belong to the same player, so they form no pair.", 1}, {"#x=7&y=4", "", 2}, {"#", "", 0},
	} {
		b.visit(want.address)
		assert.Equal(t, want.notice, strings.Join(b.texts(".notice"), ""), want.address)
		assert.Len(t, b.texts(".chip"), want.chosen, want.address)
	}
}

func checkPartners(t *testing.T, b *browser) {
	b.show(spell(t, instance.Equality(50)))
	b.find("52")
	const standard, rrs = "section:nth-child(1) ", "section:nth-child(2) "
	assert.Equal(t, []string{"52 depends on 50 variables", "50 variables depend on 52"}, b.texts(standard+".verdict"))
	b.clickOn(standard + ".more")
	b.clickOn(standard + ".more")
	assert.Equal(t, strings.Fields(numbers(1, 50)+" "+numbers(101, 150)), b.texts(standard+"a"))
	b.press("ArrowRight")
	assert.Equal(t, []string{"142"}, b.texts("a:focus"))
	assert.Equal(t, "No variable depends on 52", b.texts(rrs + ".verdict")[1])
	b.follow(rrs + "a:nth-child(2)")
	assert.Equal(t, "#x=52&y=2", b.address())
	assert.Equal(t, []string{"52 depends on 2"}, b.texts(rrs+".verdict"))
}

func checkSearch(t *testing.T, b *browser) {
	b.show(fmt.Sprintf("p cnf 400 1\na 1 0\ne %s 0\n1 2 0\n", numbers(2, 400)))
	b.search("1,2")
	b.press("ArrowDown", "ArrowDown", "ArrowUp")
	assert.Equal(t, []string{"20"}, b.texts("[aria-selected] span"))
	b.press("Enter")
	assert.Equal(t, "#x=1&y=20", b.address())

	// Escape closes the list before it clears the choice.
	b.search("999,2")
	assert.Equal(t, []string{"No variable is named “999”."}, b.texts("#matches"))
	b.press("Enter", "Escape")
	assert.Equal(t, "#x=1&y=20", b.address())
	assert.Empty(t, b.texts("#matches:not([hidden])"))

	// Every match can be reached.
	b.search("3")
	for range 20 {
		b.press("PageDown")
	}
	b.press("Enter")
	assert.Equal(t, "#y=293", b.address())
	b.search("1")
	b.clickOn("#match-0")
	assert.Equal(t, "#x=1&y=293", b.address())
}
