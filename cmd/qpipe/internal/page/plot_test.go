//go:build unix

package page_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/internal/instance"
)

// inMatrix returns a point of a panel's matrix, from shares of its width and height.
func (b *browser) inMatrix(panel int, x, y float64) point {
	return evaluate[point](b, fmt.Sprintf(`(() => {
		const box = document.querySelectorAll("canvas")[%d].getBoundingClientRect(), margin = 69;
		return {x: box.left + margin + %g * (box.width - margin), y: box.top + margin + %g * (box.height - margin)};
	})()`, panel, x, y))
}

func (b *browser) colourAt(at point) []int {
	b.settle()
	return evaluate[[]int](b, fmt.Sprintf(`(() => {
		const [x, y] = [%g, %g], canvas = document.elementFromPoint(x, y), box = canvas.getBoundingClientRect();
		const copy = new OffscreenCanvas(1, 1).getContext("2d");
		copy.drawImage(canvas, Math.round(box.left - x), Math.round(box.top - y));
		return [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)];
	})()`, at.X, at.Y))
}

// choiceAt clicks into the last matrix, and returns the address.
func (b *browser) choiceAt(x, y float64) string {
	b.click(b.inMatrix(3, x, y))
	return b.address()
}

func checkPointer(t *testing.T, b *browser) {
	// The rows are 4 to 6, and the columns 1 to 3 and 7 to 9.
	b.show(spell(t, instance.Equality(3)))
	assert.Equal(t, "#x=4&y=9", b.choiceAt(0.9, 0.1))
	assert.Equal(t, []string{"9 depends on 4", "9 does not depend on 4", "9 does not depend on 4", "9 does not depend on 4"}, b.texts(".verdict"))
	b.press("ArrowDown")
	assert.Equal(t, "9 depends on 5", b.texts(".verdict")[0])
	assert.Equal(t, "#x=5&y=9", b.address())

	// Zooming and dragging bring other variables under the pointer, in every panel.
	b.show(spell(t, instance.Equality(20)))
	assert.Equal(t, "#x=31&y=11", b.choiceAt(0.2625, 0.525))
	b.wheel(b.inMatrix(0, 0.005, 0.005), -500, noKey)
	assert.Equal(t, "#x=23&y=3", b.choiceAt(0.25, 0.5))
	b.mouse("mousePressed", b.inMatrix(0, 0.9, 0.5))
	b.mouse("mouseMoved", b.inMatrix(0, 0.4, 0.5))
	b.mouse("mouseReleased", b.inMatrix(0, 0.4, 0.5))
	assert.Equal(t, "#x=23&y=8", b.choiceAt(0.25, 0.5))
	b.clickOn("#zoom-all")
	assert.Equal(t, "#x=31&y=11", b.choiceAt(0.2625, 0.525))
}

func checkZoomKeys(t *testing.T, b *browser) {
	b.show(spell(t, instance.Equality(20)))
	for _, step := range [][2]string{{"+", "#x=26&y=11"}, {"-", "#x=21&y=1"}, {"=", "#x=26&y=11"}, {"0", "#x=21&y=1"}} {
		b.press("Escape", step[0])
		assert.Equal(t, step[1], b.choiceAt(0.01, 0.01), step[0])
	}
	// In the box, the same keys are part of a name.
	b.press("Escape", "/", "2", "0", "Enter")
	assert.Equal(t, "#y=20", b.address())
}

func checkScrolling(t *testing.T, b *browser) {
	scrolls := func() bool {
		return evaluate[bool](b, `(async () => {
			for (let tries = 0; tries < 500 && scrollY === 0; tries++) await new Promise((wake) => setTimeout(wake, 10));
			return scrollY > 0;
		})()`)
	}
	b.resize(400, 700)
	b.show(spell(t, instance.Equality(20)))
	at := b.inMatrix(0, 0.5, 0.5)
	b.wheel(at, -500, control)
	b.click(b.inMatrix(0, 0.01, 0.01))
	assert.Equal(t, "#x=28&y=16", b.address())
	b.wheel(at, 100, noKey)
	assert.True(t, scrolls(), "a narrow window, zoomed in")
	assert.True(t, evaluate[bool](b, "document.documentElement.scrollWidth <= innerWidth"))

	b.resize(1400, 600)
	b.show(spell(t, instance.Equality(20)))
	b.wheel(b.inMatrix(0, 0.5, 0.5), 100, noKey)
	assert.True(t, scrolls(), "a wide window, zoomed out")
}

func checkColours(t *testing.T, b *browser) {
	b.show(spell(t, instance.Equality(3)))
	for theme, want := range map[string][][]int{
		"light": {{43, 108, 176}, {221, 132, 36}, {238, 241, 245}}, "dark": {{75, 147, 224}, {232, 150, 60}, {37, 46, 59}},
	} {
		b.setTheme(theme)
		b.settle()
		assert.Equal(t, want, [][]int{b.colourAt(b.inMatrix(0, 0.9, 0.1)), b.colourAt(b.inMatrix(1, 0.1, 0.1)), b.colourAt(b.inMatrix(1, 0.9, 0.1))})
	}
}

// checkMixedPixels has thousands of columns, with a few pairs next to the point where the direction turns.
func checkMixedPixels(t *testing.T, b *browser) {
	// Classes stand in the order of their first variables, so 3001 and 3003 share a pixel.
	for clause, want := range map[string][]string{"3002 3003": {"inward"}, "3001 3002": {"outward"}, "3001 3002 3003": {"both"}} {
		b.show(fmt.Sprintf("p cnf 5000 1\ne %s 0\na 3002 0\ne %s 0\n%s 0\n", numbers(1, 3001), numbers(3003, 5000), clause))
		b.settle()
		assert.Equal(t, want, evaluate[[]string](b, `(() => {
			const canvas = document.querySelector("canvas"), margin = 69;
			const line = canvas.getContext("2d").getImageData(margin, canvas.height - 20, canvas.width - margin, 1).data;
			const hues = new Set();
			for (let at = 0; at < line.length; at += 4) {
				const [red, green, blue] = line.subarray(at);
				if (Math.max(red, green, blue) - Math.min(red, green, blue) > 30) hues.add(green < red && green < blue ? "both" : red > blue ? "outward" : "inward");
			}
			return [...hues];
		})()`), clause)
	}
	// A click on such a pixel finds a pair among its gaps.
	b.click(b.inMatrix(0, 3001.0/4999, 0.5))
	assert.Regexp(t, "^(3002 depends on 3001|3003 depends on 3002)$", b.texts(".verdict")[0])
}

func checkShares(t *testing.T, b *browser) {
	b.show(spell(t, instance.Equality(3)))
	assert.Equal(t, []string{"18 pairs, 100% of all possible pairs", "9 pairs, 50% of all possible pairs"}, b.texts(".size")[:2])
	for last, want := range map[int]string{2: "1 pair, under 0.1%", 2999: "2,998 pairs, over 99.9%"} {
		b.show(fmt.Sprintf("p cnf 3000 1\na 1 0\ne %s 0\n%s 0\n", numbers(2, 3000), numbers(1, last)))
		assert.Equal(t, want, strings.TrimSuffix(b.texts(".size")[0], " of all possible pairs"))
	}
}
