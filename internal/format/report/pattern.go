package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

const (
	// patternCells bounds each side of the picture, and so the page's size.
	patternCells = 128
	shades       = 3
)

// pattern counts a matrix's nonzeros in a coarse grid.
type pattern struct {
	rows, cols int // of the grid
	counts     []int
	nonzeros   int
}

// structure returns a matrix that is nonzero where a row of p, which has an A, depends on a variable.
func structure(p *rgsolve.Problem) mat.Matrix {
	v := (*expr.Vector)(p.RowExpressions)
	if v == nil {
		return p.A
	}
	m, n := p.Dims()
	a, err := sparse.Read(p.A, m, n)
	if err != nil || !v.Fits(m, n) {
		return p.A
	}
	var entries sparse.Triplets
	entries.AddMatrix(a, 1)
	outputs, places := v.JacobianPattern()
	for k, r := range outputs {
		entries.Add(int(v.Rows()[r]), int(v.Columns()[places[k]]), math.Inf(1)) // which no entry of A can cancel
	}
	return entries.Matrix(m, n).CSC()
}

func newPattern(a mat.Matrix) *pattern {
	m, n := a.Dims()
	p := &pattern{rows: min(m, patternCells), cols: min(n, patternCells)}
	p.counts = make([]int, p.rows*p.cols)
	add := func(i, j int, v float64) {
		if v != 0 {
			p.counts[i*p.rows/m*p.cols+j*p.cols/n]++
			p.nonzeros++
		}
	}
	if doer, ok := a.(mat.NonZeroDoer); ok {
		doer.DoNonZero(add)
		return p
	}
	for i := range m {
		for j := range n {
			add(i, j, a.At(i, j))
		}
	}
	return p
}

// draw makes a path for each shade, with a stroke for each run of its cells.
func (p *pattern) draw(b *strings.Builder) {
	// Cells are square unless that would leave a sliver.
	ratio := min(max(float64(p.cols)/float64(p.rows), 1), 4)
	fmt.Fprintf(b, `<svg class="pattern" style="aspect-ratio:%.3g" viewBox="0 -.5 %d %d" preserveAspectRatio="none" role="img" aria-label="Nonzeros of the matrix">`,
		ratio, p.cols, p.rows)
	most := slices.Max(p.counts)
	cells := make([]int, len(p.counts))
	for k, count := range p.counts {
		cells[k] = (count*shades + most - 1) / most
	}
	for shade := 1; shade <= shades; shade++ {
		fmt.Fprintf(b, `<path opacity="%.2f" d="`, float64(shade+1)/(shades+1))
		for i := range p.rows {
			drawRuns(b, i, cells[i*p.cols:][:p.cols], shade)
		}
		b.WriteString(`"/>`)
	}
	b.WriteString("</svg>")
}

func drawRuns(b *strings.Builder, i int, row []int, shade int) {
	pen := -1 // where the last stroke in this row ended
	for j := 0; j < len(row); j++ {
		if row[j] != shade {
			continue
		}
		begin := j
		for j < len(row) && row[j] == shade {
			j++
		}
		if pen < 0 {
			fmt.Fprintf(b, "M%d %dh%d", begin, i, j-begin)
		} else {
			fmt.Fprintf(b, "m%d 0h%d", begin-pen, j-begin)
		}
		pen = j
	}
}
