package main

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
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

// staircase returns the percentage of the models solved within each ratio, up to end.
func staircase(ratios []float64, models int, end float64) plotter.XYs {
	steps := plotter.XYs{{X: 1}}
	for k, ratio := range ratios {
		if ratio == 1 {
			steps = steps[:0] // the curve starts at the share of wins
		}
		steps = append(steps, plotter.XY{X: ratio, Y: 100 * float64(k+1) / float64(models)})
	}
	return append(steps, plotter.XY{X: end, Y: steps[len(steps)-1].Y})
}

// palette is Okabe and Ito's, which survives colour blindness.
var palette = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}}

// drawProfile draws the performance profile of Dolan and Moré, "Benchmarking
// optimization software with performance profiles".
func drawProfile(path, title string, solvers []*solver, runs [][]result) error {
	end := 2.0
	for k := range solvers {
		for _, ratio := range ratios(runs, k) {
			end = max(end, math.Exp2(math.Floor(math.Log2(ratio))+1))
		}
	}
	var factors, shares plot.ConstantTicks
	for x := 1.0; x <= end; x *= 2 {
		factors = append(factors, plot.Tick{Value: x, Label: fmt.Sprint(x)})
	}
	for y := 0.0; y <= 100; y += 25 {
		shares = append(shares, plot.Tick{Value: y, Label: fmt.Sprint(y)})
	}

	p := plot.New()
	p.Title.Text = title
	p.X.Label.Text, p.X.Scale, p.X.Tick.Marker = "within this factor of the fastest time", plot.LogScale{}, factors
	p.Y.Label.Text, p.Y.Tick.Marker = fmt.Sprintf("per cent of %d models", len(runs)), shares
	p.Y.Min, p.Y.Max = 0, 102 // a line at 100 keeps its width
	p.Legend.Padding, p.Legend.YOffs, p.Legend.XOffs = vg.Points(4), vg.Points(8), vg.Points(-8)
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{225}, color.Gray{225}
	p.Add(grid)
	for k, s := range solvers {
		line, err := plotter.NewLine(staircase(ratios(runs, k), len(runs), end))
		if err != nil {
			return err
		}
		line.StepStyle, line.Width = plotter.PostStep, vg.Points(1.8)
		line.Color, line.Dashes = palette[k%len(palette)], plotutil.Dashes(k)
		p.Add(line)
		p.Legend.Add(s.name, line)
	}
	return p.Save(17*vg.Centimeter, 10*vg.Centimeter, path)
}
