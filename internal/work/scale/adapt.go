package scale

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// greatestDrift is the factor by which entries may change, in all, under one scaling. Empirical.
const greatestDrift = 16

// wear is what the edits of a matrix have added up to since it was balanced.
type wear struct {
	drift        float64 // the binary logarithm of the greatest factor by which an entry may have changed
	added, small int     // entries, and those of them that the scaling leaves small
}

// Adapt makes s, a scaling for the matrix old, one for p in which the old variables keep
// their units. That takes a matrix with more rows and columns, or other values in the same
// pattern. It returns false if p deserves a new scaling, and s must then be dropped.
func (s *Scaling) Adapt(old *sparse.Matrix, p *model.Model) bool {
	if s.fitted || p.Q != nil && p.Q != s.quadratic.given {
		return false // the units came from an objective that may be gone
	}
	if p.A.Extends(old) {
		s.extend(old, p)
	} else if p.A.HasPattern(old) {
		s.wear.drift += greatestChange(old.Value, p.A.Value)
	} else {
		return false
	}
	entries := p.A.Nonzeros()
	if s.wear.drift > math.Log2(greatestDrift) || entries > greatestGrowth*(entries-s.wear.added) || s.wear.small*strayShare > entries {
		return false
	}
	s.matrix, s.last = s.scaledMatrix(p.A), application{}
	return true
}

func greatestChange(old, values []float64) (greatest float64) {
	for p, v := range values {
		if v != old[p] {
			greatest = max(greatest, math.Abs(math.Log2(math.Abs(v/old[p]))))
		}
	}
	return greatest
}

// extend brings the largest entry of each new row, then of each new linear column, near 1.
func (s *Scaling) extend(old *sparse.Matrix, p *model.Model) {
	a, n := p.A, p.A.Cols()
	s.unit = sparse.Spread(s.unit, old, a, 1)
	column, row := s.unit[:n], s.unit[n:]
	added := row[old.Rows:]
	clear(added)
	a.EachBeyond(old.Rows, n, func(i, j int, v float64) { row[i] = max(row[i], math.Abs(v)*column[j]) })
	for k, largest := range added {
		added[k] = tamed(largest)
	}
	var curved []bool
	if n > old.Cols() {
		curved = p.Curved()
	}
	for j := old.Cols(); j < n; j++ {
		rows, values := a.Column(j)
		largest := 0.0
		for k, i := range rows {
			largest = max(largest, math.Abs(values[k])/row[i])
		}
		if !curved[j] {
			column[j] = 1 / tamed(largest)
		}
	}
	a.EachBeyond(old.Rows, old.Cols(), func(i, j int, v float64) {
		s.wear.added++
		if math.Abs(v)*column[j]*evenSpread < row[i] {
			s.wear.small++
		}
	})
}

// tamed returns the power of two to divide a line by, given its largest entry.
func tamed(largest float64) float64 {
	if largest == 0 || largest >= 1.0/tameFactor && largest <= tameFactor {
		return 1
	}
	return powerOfTwo(largest)
}

func (s *Scaling) scaledMatrix(a *sparse.Matrix) *sparse.Matrix {
	if !slices.ContainsFunc(s.unit, func(unit float64) bool { return unit != 1 }) {
		return a
	}
	n, row := a.Cols(), make([]float64, a.Rows)
	for i := range row {
		row[i] = 1 / s.unit[n+i]
	}
	return scaled(a, row, s.unit[:n], 1)
}

// Remove makes s the scaling for a, which is its matrix without some rows and columns. It
// returns false if that leaves a row with small entries only, which tolerances would not suit.
func (s *Scaling) Remove(removal sparse.Removal, a *sparse.Matrix) bool {
	s.unit, s.quadratic = sparse.Without(s.unit, removal), scaledQ{}
	s.matrix, s.last = s.scaledMatrix(a), application{}
	isSmall := func(largest float64) bool { return largest > 0 && largest*greatestDrift*tameFactor < 1 }
	return !slices.ContainsFunc(s.matrix.RowSizes(), isSmall)
}
