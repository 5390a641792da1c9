package outer

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

const (
	// A coefficient below tinyCoefficient, beside one of 1, is removed from a cut if its column's bounds
	// let that loosen the cut by at most mostLoss, which is well within the LP's tolerance.
	tinyCoefficient, mostLoss = 1e-7, 1e-2 * mip.Tolerance
	// Below noiseCoefficient it is removed at any loss, if its column has the bound that this takes.
	noiseCoefficient = 1e-11
	// Below nilCoefficient a slope is the rounding error of a zero, and is removed even without a bound.
	nilCoefficient = 1e-15
)

// minorant is an affine function that is at most a term's F at each feasible point:
//
//	constant + slopeᵀx[Columns] + lift·(truth of off).
type minorant struct {
	constant float64
	slope    []float64
	lift     float64
	off      mip.Literal
}

// tangent makes m the tangent at a point, and reports whether that is finite. A fixed column has no slope.
func (s *Separator) tangent(t *term, m *minorant, point []float64) bool {
	m.slope, m.lift = m.slope[:len(point)], 0
	m.constant = s.value(t, m.slope, point)
	for k, j := range t.Columns {
		if fixed := s.problem.Lower[j]; fixed == s.problem.Upper[j] && fixed == point[k] {
			m.slope[k] = 0
		}
		m.constant -= m.slope[k] * point[k]
	}
	return isFinite(m.constant)
}

// secant makes m the line through F at the whole numbers nearest to left and left + 1, and reports
// whether that is finite. By convexity F is not below it at any other whole number.
func (s *Separator) secant(t *term, m *minorant, left float64) bool {
	left = t.nearestSecant(left)
	if !t.hasSecant(left) {
		return false
	}
	end := append(m.slope[:0], left)
	atLeft := s.value(t, nil, end)
	end[0]++
	slope := s.value(t, nil, end) - atLeft
	m.constant, m.slope, m.lift = atLeft-slope*left, append(end[:0], slope), 0
	return isFinite(m.constant)
}

// support makes m the highest minorant at a point, and reports whether that is finite.
func (s *Separator) support(t *term, m *minorant, point []float64) bool {
	return t.isInteger && s.secant(t, m, math.Floor(point[0])) || s.tangent(t, m, point)
}

// steepness returns the largest coefficient of m's cut before scaling, where the epigraph has −1.
func (m *minorant) steepness() float64 {
	largest := max(1, math.Abs(m.lift))
	for _, g := range m.slope {
		largest = max(largest, math.Abs(g))
	}
	return largest
}

// excess returns how far m lies above the epigraph column at x.
func (m *minorant) excess(t *term, x []float64) float64 {
	v := m.constant - x[t.Epigraph]
	for k, j := range t.Columns {
		v += m.slope[k] * x[j]
	}
	if m.lift != 0 {
		v += m.lift * m.off.At(x)
	}
	return v
}

// depth returns the violation of m's scaled cut at x.
func (m *minorant) depth(t *term, x []float64) float64 { return m.excess(t, x) / m.steepness() }

// cut returns m ≤ x[Epigraph] as a row.
func (s *Separator) cut(t *term, m *minorant) *mip.Row {
	room := len(t.Columns) + 2
	r := &mip.Row{Index: make([]int32, 0, room), Value: make([]float64, 0, room), Lower: math.Inf(-1), Upper: -m.constant}
	r.Index, r.Value = append(r.Index, t.Columns...), append(r.Value, m.slope...)
	addEntry(r, t.Epigraph, -1)
	switch {
	case m.lift == 0:
	case m.off.IsOne():
		addEntry(r, m.off.Column(), m.lift)
	default:
		addEntry(r, m.off.Column(), -m.lift)
		r.Upper -= m.lift
	}
	s.clean(r, t.Epigraph, m.steepness())
	s.Work += 2 * room
	return r
}

func addEntry(r *mip.Row, j int32, coef float64) {
	if k := slices.Index(r.Index, j); k >= 0 {
		r.Value[k] += coef
	} else {
		r.Index, r.Value = append(r.Index, j), append(r.Value, coef)
	}
}

// clean divides a cut by its largest coefficient, and relaxes it to be rid of the tiny ones.
func (s *Separator) clean(r *mip.Row, epigraph int32, largest float64) {
	index, value := r.Index, r.Value
	r.Index, r.Value, r.Upper = index[:0], value[:0], r.Upper/largest
	for k, j := range index {
		if least, ok := s.leastIfTiny(j, value[k]/largest, j == epigraph); ok {
			r.Upper -= least
		} else {
			r.Index, r.Value = append(r.Index, j), append(r.Value, value[k]/largest)
		}
	}
}

// leastIfTiny returns the least value of coef·x[j], if that may take its place in a cut.
func (s *Separator) leastIfTiny(j int32, coef float64, isEpigraph bool) (least float64, ok bool) {
	lower, upper, size := s.problem.Lower[j], s.problem.Upper[j], math.Abs(coef)
	least = min(coef*lower, coef*upper)
	switch {
	case size >= tinyCoefficient:
		return 0, false
	case size*(upper-lower) <= mostLoss, size < noiseCoefficient && math.Abs(least) < 1:
		return least, true
	}
	return 0, size < nilCoefficient && !isEpigraph
}
