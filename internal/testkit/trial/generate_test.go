package trial

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

var inf = math.Inf(1)

type kind int

const (
	linear kind = iota
	quadratic
	smooth
)

// sample is a small convex problem. Its data are small integers, so ties,
// degenerate vertices and dependent rows are common and exact.
type sample struct {
	kind               kind
	a, root            [][]float64 // Q = rootᵀ·root
	rowLower, rowUpper []float64
	lower, upper, cost []float64
	centre             []float64 // F = Σ √(1 + (xⱼ − centreⱼ)²) + (xⱼ − centreⱼ)²/8, over its first variables
}

func integer(rng *rand.Rand, reach int) float64 { return float64(rng.IntN(2*reach+1) - reach) }

func sparseRow(rng *rand.Rand, n int, density float64) []float64 {
	row := make([]float64, n)
	for j := range row {
		if rng.Float64() < density {
			row[j] = integer(rng, 4)
		}
	}
	return row
}

// around returns bounds that contain x, often at an end.
func around(rng *rand.Rand, x float64) (lower, upper float64) {
	lower, upper = x-float64(rng.IntN(3)), x+float64(rng.IntN(3))
	switch rng.IntN(8) {
	case 0:
		return -inf, inf
	case 1, 2, 3:
		return lower, inf
	case 4:
		return -inf, upper
	}
	return lower, upper
}

// generate returns a sample with up to size variables. Most are feasible.
func generate(rng *rand.Rand, k kind, size int) *sample {
	n, m := 1+rng.IntN(size), 1+rng.IntN(size)
	density := min(1, (1+5*rng.Float64())/float64(n))
	s := &sample{kind: k, cost: sparseRow(rng, n, 0.8)}
	x := sparseRow(rng, n, 0.6)
	for _, xj := range x {
		lower, upper := around(rng, xj)
		s.lower, s.upper = append(s.lower, lower), append(s.upper, upper)
	}
	spoil := rng.IntN(6) == 0
	for range m {
		row := sparseRow(rng, n, density)
		activity := floats.Dot(row, x)
		if spoil {
			activity += integer(rng, 3)
		}
		lower, upper := around(rng, activity)
		if rng.IntN(5) == 0 {
			lower, upper = activity, activity
		}
		s.a, s.rowLower, s.rowUpper = append(s.a, row), append(s.rowLower, lower), append(s.rowUpper, upper)
	}
	switch k {
	case quadratic:
		for range 1 + rng.IntN(n+1) {
			s.root = append(s.root, sparseRow(rng, n, density))
		}
	case smooth:
		s.centre = sparseRow(rng, 1+rng.IntN(n), 1)
	}
	return s
}

// term returns the value and two derivatives of F's term j.
func (s *sample) term(j int, x float64) (f, slope, curvature float64) {
	d := x - s.centre[j]
	r := math.Sqrt(1 + d*d)
	return r + d*d/8, d/r + d/4, 1/(r*r*r) + 0.25
}

func (s *sample) objective(x []float64) (f float64, g []float64) {
	f, g = floats.Dot(s.cost, x), slices.Clone(s.cost)
	for _, row := range s.root {
		r := floats.Dot(row, x)
		f += r * r / 2
		floats.AddScaled(g, r, row)
	}
	for j := range s.centre {
		value, slope, _ := s.term(j, x[j])
		f, g[j] = f+value, g[j]+slope
	}
	return f, g
}

// disguise restates a sample without changing its answer. Its variable k is the
// sample's variable column[k] over unit[k]; its row k is weight[k] times the sum
// of the sample's rows sources[k].
type disguise struct {
	column       []int
	unit, weight []float64
	sources      [][]int
	sense        float64
}

// newDisguise scales by powers of ten up to 10^±spread. With a nil rng it changes nothing.
func newDisguise(rng *rand.Rand, s *sample, spread int) *disguise {
	d := &disguise{sense: 1}
	for j := range s.cost {
		d.column, d.unit = append(d.column, j), append(d.unit, 1)
	}
	for i := range s.a {
		d.sources, d.weight = append(d.sources, []int{i}), append(d.weight, 1)
	}
	if rng == nil {
		return d
	}
	for range rng.IntN(4) {
		sum := []int{rng.IntN(len(s.a)), rng.IntN(len(s.a))}
		d.sources, d.weight = append(d.sources, sum[:1+rng.IntN(2)]), append(d.weight, 1)
	}
	rng.Shuffle(len(d.column), func(i, j int) { d.column[i], d.column[j] = d.column[j], d.column[i] })
	rng.Shuffle(len(d.sources), func(i, j int) { d.sources[i], d.sources[j] = d.sources[j], d.sources[i] })
	for _, factors := range [][]float64{d.unit, d.weight} {
		for k := range factors {
			factors[k] = math.Pow(10, integer(rng, spread))
		}
	}
	d.sense = float64(2*rng.IntN(2) - 1)
	return d
}

func (d *disguise) problem(s *sample) *rgsolve.Problem {
	m, n := len(d.sources), len(d.column)
	a := mat.NewDense(m, n, nil)
	p := &rgsolve.Problem{A: a, RowLower: make([]float64, m), RowUpper: make([]float64, m), Maximize: d.sense < 0}
	for k, j := range d.column {
		p.Lower, p.Upper = append(p.Lower, s.lower[j]/d.unit[k]), append(p.Upper, s.upper[j]/d.unit[k])
		p.Cost = append(p.Cost, d.sense*s.cost[j]*d.unit[k])
	}
	for r, sources := range d.sources {
		row := make([]float64, n)
		for _, i := range sources {
			floats.Add(row, s.a[i])
			p.RowLower[r] += s.rowLower[i]
			p.RowUpper[r] += s.rowUpper[i]
		}
		p.RowLower[r] *= d.weight[r]
		p.RowUpper[r] *= d.weight[r]
		for k, j := range d.column {
			a.Set(r, k, d.weight[r]*row[j]*d.unit[k])
		}
	}
	if s.root != nil {
		p.Q = d.quadratic(s)
	}
	if s.centre != nil {
		d.addFunction(p, s)
	}
	return p
}

func (d *disguise) quadratic(s *sample) mat.Matrix {
	q := mat.NewSymDense(len(d.column), nil)
	for k, j := range d.column {
		for l, i := range d.column[:k+1] {
			sum := 0.0
			for _, row := range s.root {
				sum += row[i] * row[j]
			}
			q.SetSym(k, l, d.sense*sum*d.unit[k]*d.unit[l])
		}
	}
	return q
}

func (d *disguise) addFunction(p *rgsolve.Problem, s *sample) {
	var diagonal []int
	for k, j := range d.column {
		if j < len(s.centre) {
			diagonal, p.Nonlinear = append(diagonal, len(diagonal)), append(p.Nonlinear, k)
		}
	}
	p.FuncGrad = func(grad, x []float64) (sum float64, _ error) {
		for a, k := range p.Nonlinear {
			f, slope, _ := s.term(d.column[k], x[a]*d.unit[k])
			if sum += d.sense * f; grad != nil {
				grad[a] = d.sense * slope * d.unit[k]
			}
		}
		return sum, nil
	}
	p.Hessian = &rgsolve.SparseHessian{Rows: diagonal, Cols: diagonal, Values: func(values, x []float64) {
		for a, k := range p.Nonlinear {
			_, _, curvature := s.term(d.column[k], x[a]*d.unit[k])
			values[a] = d.sense * curvature * d.unit[k] * d.unit[k]
		}
	}}
}

// columns returns a point or a ray of the disguise in the sample's terms.
func (d *disguise) columns(v []float64) []float64 {
	x := make([]float64, len(v))
	for k, j := range d.column {
		x[j] = v[k] * d.unit[k]
	}
	return x
}

// rows returns multipliers of the disguise's rows, times factor, in the sample's terms.
func (d *disguise) rows(s *sample, v []float64, factor float64) []float64 {
	y := make([]float64, len(s.a))
	for r, sources := range d.sources {
		for _, i := range sources {
			y[i] += factor * d.weight[r] * v[r]
		}
	}
	return y
}
