package bench

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// chart is a plot with two axes, drawn as SVG. A plotting library would load
// its fonts at every start of qpipe, which takes longer than a small formula.
type chart struct {
	title         string
	width, height float64
	x, y          axis
	series        []series
	diagonal      bool
}

type point struct{ x, y float64 }

// series is a set of dots, or a line through them.
type series struct {
	name   string
	style  int
	points []point
	joined bool
}

type axis struct {
	label       string
	low, high   float64
	logarithmic bool
}

// share tells how far along the axis a value lies, from 0 to 1.
func (a axis) share(value float64) float64 {
	value = min(max(value, a.low), a.high)
	if a.logarithmic {
		return math.Log(value/a.low) / math.Log(a.high/a.low)
	}
	return (value - a.low) / (a.high - a.low)
}

// ticks returns the powers of ten, or at most nine round whole numbers.
func (a axis) ticks() (ticks []float64) {
	if a.logarithmic {
		for exponent := int(math.Floor(math.Log10(a.low))); math.Pow10(exponent) <= a.high; exponent++ {
			if tick := math.Pow10(exponent); tick >= a.low {
				ticks = append(ticks, tick)
			}
		}
		return ticks
	}
	step := 1.0
	for i := 0; (a.high-a.low)/step > 8; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	for tick := a.low; tick <= a.high; tick += step {
		ticks = append(ticks, tick)
	}
	return ticks
}

// The margins around the axes, and the legend's line height, in pixels.
const left, right, top, bottom, lineHeight = 64, 24, 40, 52, 18

var (
	// palette is that of Okabe and Ito, which colour-blind readers can tell apart.
	palette = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}
	dashes  = []string{"none", "8 3", "2 3"}
	// markers are paths around a point: a square, a ring, a triangle and a cross.
	markers = []string{"m-3-3h6v6h-6z", "m-3 0a3 3 0 0 0 6 0a3 3 0 0 0-6 0", "m0-4l4 7h-8z", "m-3-3l6 6m0-6l-6 6"}
)

// canvas collects the elements of an SVG picture.
type canvas struct{ bytes.Buffer }

func (c *canvas) text(at point, anchor, text string) {
	fmt.Fprintf(c, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=%q>%s</text>\n", at.x, at.y, anchor, html.EscapeString(text))
}

func (c *canvas) line(colour string, from, to point) {
	fmt.Fprintf(c, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=%q/>\n", from.x, from.y, to.x, to.y, colour)
}

// plot draws points that are in pixels, in the style of s.
func (c *canvas) plot(s series, points ...point) {
	c.WriteString(`<path d="`)
	for i, p := range points {
		switch {
		case !s.joined:
			fmt.Fprintf(c, "M%.1f %.1f%s", p.x, p.y, markers[s.style%len(markers)])
		case i == 0:
			fmt.Fprintf(c, "M%.1f %.1f", p.x, p.y)
		default:
			fmt.Fprintf(c, "H%.1fV%.1f", p.x, p.y)
		}
	}
	fmt.Fprintf(c, `" fill="none" stroke=%q`, palette[s.style%len(palette)])
	if s.joined {
		fmt.Fprintf(c, ` stroke-width="2" stroke-dasharray=%q`, dashes[s.style/len(palette)%len(dashes)])
	}
	c.WriteString("/>\n")
}

func (c *chart) pixel(p point) point {
	return point{left + c.x.share(p.x)*(c.width-left-right), c.height - bottom - c.y.share(p.y)*(c.height-top-bottom)}
}

func (c *chart) write(w io.Writer) error {
	var svg canvas
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="sans-serif" font-size="13">`+"\n"+`<rect width="%[1]g" height="%[2]g" fill="white"/>`+"\n", c.width, c.height)
	c.drawAxes(&svg)
	for _, s := range c.series {
		pixels := make([]point, len(s.points))
		for i, p := range s.points {
			pixels[i] = c.pixel(p)
		}
		svg.plot(s, pixels...)
	}
	c.drawLegend(&svg)
	svg.WriteString("</svg>\n")
	_, err := svg.WriteTo(w)
	return err
}

func (c *chart) drawAxes(svg *canvas) {
	const grid = "#e1e1e1"
	origin, corner := c.pixel(point{c.x.low, c.y.low}), c.pixel(point{c.x.high, c.y.high})
	for _, tick := range c.x.ticks() {
		at := c.pixel(point{tick, c.y.low})
		svg.line(grid, at, point{at.x, corner.y})
		svg.text(point{at.x, at.y + 18}, "middle", strconv.FormatFloat(tick, 'f', -1, 64))
	}
	for _, tick := range c.y.ticks() {
		at := c.pixel(point{c.x.low, tick})
		svg.line(grid, at, point{corner.x, at.y})
		svg.text(point{at.x - 6, at.y + 4}, "end", strconv.FormatFloat(tick, 'f', -1, 64))
	}
	svg.line("black", origin, point{corner.x, origin.y})
	svg.line("black", origin, point{origin.x, corner.y})
	if c.diagonal {
		svg.line("grey", origin, corner)
	}
	middle := point{(origin.x + corner.x) / 2, (origin.y + corner.y) / 2}
	svg.text(point{middle.x, 24}, "middle", c.title)
	svg.text(point{middle.x, c.height - 12}, "middle", c.x.label)
	svg.WriteString("<g transform=\"rotate(-90)\">\n")
	svg.text(point{-middle.y, 20}, "middle", c.y.label)
	svg.WriteString("</g>\n")
}

// drawLegend takes the corner that tends to be empty: the upper left one for
// rising lines, and the lower right one for dots.
func (c *chart) drawLegend(svg *canvas) {
	for i, s := range c.series {
		if s.joined {
			y := float64(top + (i+1)*lineHeight)
			svg.plot(s, point{left + 12, y}, point{left + 36, y})
			svg.text(point{left + 42, y + 4}, "start", s.name)
		} else {
			y := c.height - bottom - float64((len(c.series)-i)*lineHeight)
			svg.plot(s, point{c.width - right - 24, y})
			svg.text(point{c.width - right - 34, y + 4}, "end", s.name)
		}
	}
}

// label shortens a name, and drops what XML cannot hold.
func label(name string) string {
	const longest = 50
	runes := slices.DeleteFunc([]rune(strings.ToValidUTF8(name, "?")), func(r rune) bool { return !unicode.IsPrint(r) })
	if len(runes) > longest {
		return string(runes[:longest-3]) + "..."
	}
	return string(runes)
}
