package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A chart's size and the edges of its plotting area, in SVG units.
const (
	chartWidth, chartHeight = 480, 200
	left, right             = 76, 458
	top, bottom             = 10, 164
)

type point struct{ x, y float64 }

// spacing says what an axis measures.
type spacing int

const (
	linear  spacing = iota
	whole           // counts, from zero
	decades         // the logarithm of positive values
)

// chart draws a line against iteration, up to the given one. It breaks where
// the figure does not exist, and is left out if the method never had it.
func chart(b *strings.Builder, title string, points []point, iterations int, kind spacing) {
	low, high := math.Inf(1), math.Inf(-1)
	end := float64(iterations)
	for k := range points {
		p := &points[k]
		if kind == decades {
			p.y = math.Log10(p.y)
		}
		if drawable(*p) {
			low, high, end = min(low, p.y), max(high, p.y), max(end, p.x)
		}
	}
	if low > high && !slices.ContainsFunc(points, func(p point) bool { return math.IsInf(p.y, -1) }) {
		return
	}
	fmt.Fprintf(b, "<figure><figcaption>%s</figcaption>\n", title)
	defer b.WriteString("</figure>\n")
	if low > high {
		b.WriteString("<p class=none>Zero throughout.</p>")
		return
	}
	x, y := newAxis(0, end, whole), newAxis(low, high, kind)
	fmt.Fprintf(b, `<svg viewBox="0 0 %d %d" role="img" aria-label="%s against iteration">`, chartWidth, chartHeight, title)
	for _, tick := range y.ticks() {
		at := y.place(tick, bottom, top)
		fmt.Fprintf(b, `<path class="grid" d="M%d %.1fH%d"/>`, left, at, right)
		fmt.Fprintf(b, `<text x="%d" y="%.1f" text-anchor="end">%s</text>`, left-6, at+4, y.label(tick))
	}
	for _, tick := range x.ticks() {
		fmt.Fprintf(b, `<text x="%.1f" y="%d" text-anchor="middle">%s</text>`, x.place(tick, left, right), bottom+17, x.label(tick))
	}
	fmt.Fprintf(b, `<text x="%d" y="%d" text-anchor="middle">iteration</text>`, (left+right)/2, chartHeight-3)
	b.WriteString(`<path class="line" d="`)
	joined := false
	for _, p := range points {
		if drawable(p) {
			px, py := x.place(p.x, left, right), y.place(p.y, bottom, top)
			if joined {
				fmt.Fprintf(b, "L%.1f %.1f", px, py)
			} else {
				fmt.Fprintf(b, "M%.1f %.1fh0", px, py) // a lone point shows as a dot
			}
		}
		joined = drawable(p)
	}
	b.WriteString(`"/></svg>`)
}

// drawable excludes NaN, and values whose differences could overflow.
func drawable(p point) bool { return math.Abs(p.y) < 1e300 }

// axis runs from first·step to last·step, with a tick at every step.
type axis struct {
	first, last, step float64
	kind              spacing
}

// newAxis covers [low, high] with about four steps of 1, 2 or 5 times a power of ten.
func newAxis(low, high float64, kind spacing) axis {
	if kind == whole {
		low = 0
	}
	// Labels have room for six digits, and rounding error should look flat.
	rough := max((high-low)/5, 1e-4*math.Abs(high), 1e-300)
	if kind != linear || low == 0 && high == 0 {
		rough = max(rough, 1)
	}
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough {
			step *= factor
			break
		}
	}
	first := math.Floor(low / step)
	return axis{first, max(math.Ceil(high/step), first+1), step, kind}
}

func (a axis) ticks() []float64 {
	var ticks []float64
	for k := a.first; k <= a.last; k++ {
		ticks = append(ticks, k*a.step)
	}
	return ticks
}

// place maps v onto the stretch from one edge of the plot to the other.
func (a axis) place(v, from, to float64) float64 {
	return from + (to-from)*(v/a.step-a.first)/(a.last-a.first)
}

func (a axis) label(tick float64) string {
	switch {
	case a.kind == decades && tick == 0:
		return "1"
	case a.kind == decades:
		return "1e" + strconv.Itoa(int(tick))
	case tick == 0:
		return "0"
	}
	return strconv.FormatFloat(tick, 'g', 6, 64)
}
