package main

import (
	"fmt"
	"html"
	"math"
	"os"
	"slices"
	"strings"
)

// ratios returns, in rising order, solver k's time over the best time on each
// model that it solved.
func ratios(runs [][]result, k int) []float64 {
	var ratios []float64
	for _, model := range runs {
		best := math.Inf(1)
		for _, r := range model {
			if r.solved() {
				best = min(best, r.seconds)
			}
		}
		if model[k].solved() {
			ratios = append(ratios, model[k].seconds/best)
		}
	}
	slices.Sort(ratios)
	return ratios
}

type step struct{ ratio, percent float64 }

// staircase returns the percentage of the models solved within each ratio, up to end.
func staircase(ratios []float64, models int, end float64) []step {
	steps := []step{{ratio: 1}}
	for k, ratio := range ratios {
		if ratio == 1 {
			steps = steps[:0] // the curve starts at the share of wins
		}
		steps = append(steps, step{ratio, 100 * float64(k+1) / float64(models)})
	}
	return append(steps, step{end, steps[len(steps)-1].percent})
}

// The picture's size and the edges of its plotting area, in SVG units.
const (
	width, height = 640, 380
	left, right   = 60, 620
	top, bottom   = 34, 330
)

// The palette is Okabe and Ito's, which survives colour blindness.
var (
	palette = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"}
	dashes  = []string{"none", "8 3", "3 3", "8 3 2 3"}
)

// drawProfile draws the performance profile of Dolan and Moré, "Benchmarking
// optimization software with performance profiles".
func drawProfile(path, title string, solvers []*solver, runs [][]result) error {
	c := canvas{end: 2}
	for k := range solvers {
		for _, ratio := range ratios(runs, k) {
			c.end = max(c.end, math.Exp2(math.Floor(math.Log2(ratio))+1))
		}
	}
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13">`, width, height)
	c.WriteString(`<rect width="100%" height="100%" fill="white"/>`)
	c.label((left+right)/2, top-14, "middle", title)
	c.drawAxes(len(runs))
	for k, s := range solvers {
		steps := staircase(ratios(runs, k), len(runs), c.end)
		key := float64(bottom - 20*(len(solvers)-k))
		c.label(right-50, key+4, "end", s.name)
		fmt.Fprintf(&c, `<path fill="none" stroke="%s" stroke-width="2.4" stroke-dasharray="%s" d="M%d %gh32M%d %.1f`,
			palette[k%len(palette)], dashes[k%len(dashes)], right-42, key, left, c.y(steps[0].percent))
		for _, s := range steps[1:] {
			fmt.Fprintf(&c, "H%.1fV%.1f", c.x(s.ratio), c.y(s.percent))
		}
		c.WriteString(`"/>`)
	}
	return os.WriteFile(path, []byte(c.String()+"</svg>\n"), 0o666)
}

// canvas is a picture whose ratios run from 1 to end, on a logarithmic scale.
type canvas struct {
	strings.Builder
	end float64
}

func (c *canvas) x(ratio float64) float64   { return left + (right-left)*math.Log(ratio)/math.Log(c.end) }
func (c *canvas) y(percent float64) float64 { return bottom + (top-bottom)*percent/100 }

func (c *canvas) label(x, y float64, anchor, text string) {
	fmt.Fprintf(c, "\n"+`<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, x, y, anchor, html.EscapeString(text))
}

func (c *canvas) drawAxes(models int) {
	for ratio := 1.0; ratio <= c.end; ratio *= 2 {
		c.label(c.x(ratio), bottom+18, "middle", fmt.Sprint(ratio))
		fmt.Fprintf(c, `<path stroke="#ddd" d="M%.1f %dV%d"/>`, c.x(ratio), top, bottom)
	}
	for percent := 0.0; percent <= 100; percent += 25 {
		c.label(left-6, c.y(percent)+4, "end", fmt.Sprint(percent))
		fmt.Fprintf(c, `<path stroke="#ddd" d="M%d %.1fH%d"/>`, left, c.y(percent), right)
	}
	c.label((left+right)/2, height-10, "middle", "within this factor of the fastest time")
	c.WriteString(`<g transform="rotate(-90)">`)
	c.label(-(top+bottom)/2, 18, "middle", fmt.Sprintf("per cent of %d models", models))
	c.WriteString("</g>")
}
