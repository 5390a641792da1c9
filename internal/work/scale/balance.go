package scale

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

const (
	// A matrix with all entries within this factor of 1 is left as it is.
	tameFactor = 4
	// geometricPasses is the most; they end sooner once the spread stops shrinking.
	geometricPasses = 6
	// greatestFactor keeps an absurd entry from making absurd units.
	greatestFactor = 1 << 40
	// Entries this far below the largest of their line count as that large, so
	// that one stray entry does not drag the whole line.
	widestSpread = 1e-10
	// A matrix is even if at most one entry or factor in strayShare is off 1 by more than evenSpread.
	evenSpread, strayShare = 1 << 12, 100
)

// balance finds factors for the rows and for the columns that are not held:
// geometric means first, then the largest entry of each line is brought near 1.
// With gently set it does without the means if it can, which saves steepest edge
// some iterations. It returns false if a needs no factors, or once halted.
func balance(a *sparse.Matrix, row, column []float64, held []bool, gently bool, halted func() bool) bool {
	var all extent
	for _, x := range a.Value {
		all.include(math.Abs(x))
	}
	if all.greatest == 0 || all.least >= 1.0/tameFactor && all.greatest <= tameFactor || halted() {
		return false
	}
	rows, spread := make([]extent, len(row)), math.Inf(1)
	if gently {
		if equilibrate(a, rows, row, column, held); isEven(a, row, column) {
			return true
		}
		for j := range column {
			column[j] = 1
		}
	}
	for range geometricPasses {
		if halted() {
			return false
		}
		scaleRows(a, rows, row, column, extent.mean)
		next := scaleColumns(a, row, column, held, extent.mean)
		if next > 0.8*spread {
			break
		}
		spread = next
	}
	equilibrate(a, rows, row, column, held)
	return true
}

// equilibrate brings the largest entry of each row, then of each column, near 1.
func equilibrate(a *sparse.Matrix, rows []extent, row, column []float64, held []bool) {
	scaleRows(a, rows, row, column, extent.top)
	for i, r := range row {
		row[i] = powerOfTwo(r)
	}
	scaleColumns(a, row, column, held, extent.top)
	for j, c := range column {
		column[j] = powerOfTwo(c)
	}
}

// isEven reports whether few of the scaled entries are small and few columns
// needed large factors, so that tolerances mean much the same for all.
func isEven(a *sparse.Matrix, row, column []float64) bool {
	small, stretched := 0, 0
	for j, c := range column {
		if c > evenSpread {
			stretched++
		}
		rows, values := a.Column(j)
		for k, i := range rows {
			if math.Abs(values[k])*row[i]*c*evenSpread < 1 {
				small++
			}
		}
	}
	return small*strayShare <= a.Nonzeros() && stretched*strayShare <= len(column)
}

// extent is the range of some positive magnitudes; it is empty while greatest is zero.
type extent struct {
	least, greatest float64
}

func (e *extent) include(x float64) {
	if x < e.least || e.greatest == 0 {
		e.least = x
	}
	if x > e.greatest {
		e.greatest = x
	}
}

func (e extent) mean() float64 {
	return math.Sqrt(max(e.least, widestSpread*e.greatest)) * math.Sqrt(e.greatest)
}

func (e extent) top() float64 { return e.greatest }

func scaleRows(a *sparse.Matrix, extents []extent, row, column []float64, size func(extent) float64) {
	clear(extents)
	for j, c := range column {
		rows, values := a.Column(j)
		for k, i := range rows {
			extents[i].include(math.Abs(values[k]) * c)
		}
	}
	for i, e := range extents {
		if e.greatest > 0 {
			row[i] = 1 / size(e)
		}
	}
}

// scaleColumns returns the greatest spread within a column.
func scaleColumns(a *sparse.Matrix, row, column []float64, held []bool, size func(extent) float64) float64 {
	spread := 1.0
	for j := range column {
		var e extent
		rows, values := a.Column(j)
		for k, i := range rows {
			e.include(math.Abs(values[k]) * row[i])
		}
		if e.greatest > 0 && !held[j] {
			column[j], spread = 1/size(e), max(spread, e.greatest/e.least)
		}
	}
	return spread
}

// powerOfTwo is nearestPower within the range that a factor may have.
func powerOfTwo(x float64) float64 {
	return nearestPower(max(1.0/greatestFactor, min(greatestFactor, x)))
}

// nearestPower returns the power of two nearest to x on a logarithmic scale.
func nearestPower(x float64) float64 {
	const extreme = 1e280
	_, exponent := math.Frexp(max(1/extreme, min(extreme, x)) / math.Sqrt2)
	return math.Ldexp(1, exponent)
}
