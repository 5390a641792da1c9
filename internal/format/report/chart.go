package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A chart's size and the edges of its plotting area, in SVG units.
const (
	chartWidth, chartHeight = 480, 210
	left, right             = 72, 474
	top, bottom             = 10, 174

	zeroMargin  = 18  // between the lowest decade and the line of zeros below it
	panelGap    = 8   // between two phases
	leastPanel  = 52  // the width of a phase without iterations
	letterWidth = 6.2 // of a label
)

// fewPoints is the most that are each marked with a dot.
const fewPoints = 30

type point struct{ x, y float64 }

// series is a figure against iteration in one phase. It has at least one point.
type series struct {
	name   string
	points []point
}

func (s series) first() float64 { return s.points[0].x }
func (s series) last() float64  { return s.points[len(s.points)-1].x }

// chart draws a figure with a panel for each phase, side by side on one scale of values.
// The line breaks where the figure does not exist. The chart is left out if no phase had it.
// A second figure of the same phases, if there is one, is drawn dashed.
func chart(b *strings.Builder, title string, phases []series, kind spacing, second ...series) {
	low, high, zeros := extent(slices.Concat(phases, second), kind)
	if low > high && !zeros || kind == whole && high == 0 {
		return
	}
	fmt.Fprintf(b, "<figure><figcaption>%s</figcaption>\n", title)
	defer b.WriteString("</figure>\n")
	if low > high {
		b.WriteString("<p class=none>Zero throughout.</p>")
		return
	}
	y := scale{newAxis(low, high, kind), zeros}
	fmt.Fprintf(b, `<svg viewBox="0 0 %d %d" role="img" aria-label="%s against iteration, by phase">`, chartWidth, chartHeight, title)
	panels := layOut(phases)
	for _, p := range panels {
		p.drawFrame(b)
	}
	y.draw(b)
	for _, p := range panels {
		p.drawLine(b, y)
	}
	for k, s := range second {
		b.WriteString(`<g stroke-dasharray="2 5" style="--mark: var(--open)">`)
		panel{s, panels[k].left, panels[k].width}.drawLine(b, y)
		b.WriteString("</g>")
	}
	b.WriteString("</svg>")
}

// extent returns the range that the axis must cover, and whether there are zeros that a logarithmic one cannot.
func extent(phases []series, kind spacing) (low, high float64, zeros bool) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range phases {
		for _, p := range s.points {
			switch {
			case !drawable(p):
			case kind != decades:
				low, high = min(low, p.y), max(high, p.y)
			case p.y > 0:
				low, high = min(low, math.Log10(p.y)), max(high, math.Log10(p.y))
			default:
				zeros = true
			}
		}
	}
	return low, high, zeros
}

// drawable excludes NaN, and values whose differences could overflow.
func drawable(p point) bool { return math.Abs(p.y) < 1e300 }

// scale is the vertical axis of a chart.
type scale struct {
	axis
	zeros bool // the axis is logarithmic, and has a line for zero below it
}

// height returns the place of a value.
func (s scale) height(v float64) float64 {
	switch {
	case s.kind != decades:
		return s.tickHeight(v)
	case v > 0:
		return s.tickHeight(math.Log10(v))
	}
	return bottom
}

func (s scale) tickHeight(tick float64) float64 {
	if s.zeros {
		return s.place(tick, bottom-zeroMargin, top)
	}
	return s.place(tick, bottom, top)
}

func (s scale) draw(b *strings.Builder) {
	rule := func(at float64, label string) {
		fmt.Fprintf(b, `<path class="grid" d="M%d %.1fH%d"/>`, left, at, right)
		fmt.Fprintf(b, `<text x="%d" y="%.1f" text-anchor="end">%s</text>`, left-6, at+4, label)
	}
	for _, tick := range s.ticks() {
		rule(s.tickHeight(tick), s.label(tick))
	}
	if s.zeros {
		rule(bottom, "0")
	}
}

// panel is the part of a chart that shows one phase.
type panel struct {
	series
	left, width float64
}

// layOut shares the width by the logarithms of the phases' iterations, so that twenty
// interior-point steps can be seen beside thousands of pivots.
func layOut(phases []series) []panel {
	const offset = 2 // gives a phase without iterations a share too
	weight := func(s series) float64 { return math.Log(offset + s.last() - s.first()) }
	total := 0.0
	for _, s := range phases {
		total += weight(s)
	}
	spare := float64(right - left + panelGap - len(phases)*(leastPanel+panelGap))
	panels, at := make([]panel, len(phases)), float64(left)
	for k, s := range phases {
		panels[k] = panel{s, at, leastPanel + spare*weight(s)/total}
		at += panels[k].width + panelGap
	}
	return panels
}

// drawFrame shades the panel, and writes the phase's name and iterations below it.
func (p panel) drawFrame(b *strings.Builder) {
	fmt.Fprintf(b, `<rect class="panel" x="%.1f" y="%d" width="%.1f" height="%d"/>`, p.left, top, p.width, bottom-top)
	iterations := fmt.Sprintf("%.0f", p.first())
	if p.last() > p.first() {
		iterations += fmt.Sprintf("–%.0f", p.last())
	}
	for line, text := range []string{iterations, p.name} {
		fmt.Fprintf(b, `<text x="%.1f" y="%d" text-anchor="middle"`, p.left+p.width/2, bottom+16+14*line)
		if letterWidth*float64(len([]rune(text))) > p.width {
			fmt.Fprintf(b, ` textLength="%.1f" lengthAdjust="spacingAndGlyphs"`, p.width)
		}
		fmt.Fprintf(b, ">%s</text>", escape(text))
	}
}

// drawLine draws about one point for each unit of the panel's width, at most.
func (p panel) drawLine(b *strings.Builder, y scale) {
	b.WriteString(`<path class="line" d="`)
	stride, joined := 1+len(p.points)/int(p.width), false
	for k, at := range p.points {
		if k%stride != 0 && k != len(p.points)-1 {
			continue
		}
		switch {
		case !drawable(at):
		case joined:
			fmt.Fprintf(b, "L%.1f %.1f", p.place(at.x), y.height(at.y))
		default:
			fmt.Fprintf(b, "M%.1f %.1fh0", p.place(at.x), y.height(at.y)) // a lone point shows as a dot
		}
		joined = drawable(at)
	}
	b.WriteString(`"/>`)
	for k, at := range p.points {
		if drawable(at) && (len(p.points) <= fewPoints || k == len(p.points)-1) {
			fmt.Fprintf(b, `<circle cx="%.1f" cy="%.1f" r="2.5"/>`, p.place(at.x), y.height(at.y))
		}
	}
}

// place returns the position of an iteration.
func (p panel) place(iteration float64) float64 {
	if p.last() == p.first() {
		return p.left + p.width/2
	}
	return p.left + p.width*(iteration-p.first())/(p.last()-p.first())
}
