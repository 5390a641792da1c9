package nonsmooth

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// function returns its value at x and adds a subgradient to grad.
type function func(grad, x []float64) float64

// problem is a model in natural units, with a feasible start.
type problem struct {
	f            function
	start        []float64
	lower, upper []float64 // of the columns and then the rows; nil for none
	rows         [][]float64
	minimizer    []float64 // if planted

	valuesOnly    bool
	objectiveUnit float64   // multiplies f; 0 means 1
	columnUnits   []float64 // multiply x; nil means 1
}

// outcome is a result in natural units.
type outcome struct {
	status     model.Status
	certified  bool
	value      float64
	iterations int
}

// solve states the problem in its units. It fails the test if f is called at an infeasible point.
func (p problem) solve(t *testing.T) outcome {
	t.Helper()
	m, n := len(p.rows), len(p.start)
	if p.lower == nil {
		p.lower, p.upper = slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
	}
	if p.columnUnits == nil {
		p.columnUnits = slices.Repeat([]float64{1}, n)
	}
	if p.objectiveUnit == 0 {
		p.objectiveUnit = 1
	}
	q := &model.Model{Lower: slices.Clone(p.lower), Upper: slices.Clone(p.upper), Cost: make([]float64, n)}
	start, columns := make([]float64, n), make([]int32, n)
	var a sparse.Triplets
	for j, unit := range p.columnUnits {
		q.Lower[j] *= unit
		q.Upper[j] *= unit
		start[j], columns[j] = unit*p.start[j], int32(j)
		for i, row := range p.rows {
			if row[j] != 0 {
				a.Add(i, j, row[j]/unit)
			}
		}
	}
	q.A = a.Matrix(m, n)
	natural := func(u []float64) []float64 {
		x := make([]float64, n)
		for j, unit := range p.columnUnits {
			x[j] = u[j] / unit
		}
		return x
	}
	eval := func(grad, u []float64) (float64, error) {
		x, g := natural(u), make([]float64, n)
		for i, row := range p.rows {
			activity, allowed := dense.Dot(row, x), 1e-7*max(1, dense.NormInf(x))
			if activity < p.lower[n+i]-allowed || activity > p.upper[n+i]+allowed {
				t.Fatalf("called with row %d at %g, outside [%g, %g]", i, activity, p.lower[n+i], p.upper[n+i])
			}
		}
		f := p.f(g, x)
		for j := range grad {
			grad[j] = p.objectiveUnit * g[j] / p.columnUnits[j]
		}
		return p.objectiveUnit * f, nil
	}
	q.F = q.NewNonlinear(columns, 1, &model.Oracle{Eval: eval, HasGradient: !p.valuesOnly})
	sol, monitor := q.Origin(start), new(model.Monitor)
	certified, err := Solve(q, Options{}, sol, model.Tolerances{Primal: 1e-7, Dual: 1e-6}, monitor)
	if err != nil || monitor.Err != nil {
		t.Fatal(err, monitor.Err)
	}
	return outcome{sol.Status, certified, p.f(make([]float64, n), natural(sol.X)), monitor.Iterations}
}

// planted returns a convex problem with the given least value. Its objective is a
// plane, whose slope the binding rows and bounds cancel, plus terms that are
// never negative and vanish at the minimizer.
func planted(rng *rand.Rand, n int, least float64) problem {
	inf := math.Inf(1)
	p := problem{start: make([]float64, n)}
	minimizer, slope := make([]float64, n), make([]float64, n)
	sometimesZero := func() float64 { return float64(min(1, rng.IntN(3))) * 2 * rng.NormFloat64() }
	for j := range n {
		p.start[j], minimizer[j] = sometimesZero(), sometimesZero()
	}
	p.minimizer = minimizer
	constrain := func(normal []float64) {
		from, to := dense.Dot(normal, minimizer), dense.Dot(normal, p.start)
		lower, upper := -inf, inf
		switch kind := rng.IntN(4); {
		case kind == 0:
			lower, upper = min(from, to)-rng.Float64(), max(from, to)+rng.Float64()
		case kind == 1 && from <= to:
			lower = from
			dense.Axpy(rng.Float64(), normal, slope)
		case kind == 1:
			upper = from
			dense.Axpy(-rng.Float64(), normal, slope)
		case kind == 2:
			lower = min(from, to)
		}
		p.lower, p.upper = append(p.lower, lower), append(p.upper, upper)
	}
	for j := range n {
		unit := make([]float64, n)
		unit[j] = 1
		constrain(unit)
	}
	for range rng.IntN(n) {
		row := sparseRow(rng, n)
		p.rows = append(p.rows, row)
		constrain(row)
	}
	terms := make([][]float64, 1+rng.IntN(2*n))
	for k := range terms {
		terms[k] = sparseRow(rng, n)
	}
	norm := norms[rng.IntN(len(norms))]
	p.f = func(grad, x []float64) float64 {
		shift := slices.Clone(x)
		dense.Axpy(-1, minimizer, shift)
		residuals, weights := make([]float64, len(terms)), make([]float64, len(terms))
		for k, term := range terms {
			residuals[k] = dense.Dot(term, shift)
		}
		value := norm(weights, residuals)
		for k, term := range terms {
			dense.Axpy(weights[k], term, grad)
		}
		dense.Axpy(1, slope, grad)
		return least + dense.Dot(slope, shift) + value
	}
	return p
}

func sparseRow(rng *rand.Rand, n int) []float64 {
	row := make([]float64, n)
	for range 3 {
		row[rng.IntN(n)] = rng.NormFloat64()
	}
	return row
}

var norms = []function{sumNorm, maxNorm, euclideanNorm, halfSmooth}

func sumNorm(grad, x []float64) (f float64) {
	for j, v := range x {
		f += math.Abs(v)
		grad[j] += math.Copysign(1, v)
	}
	return f
}

func maxNorm(grad, x []float64) float64 {
	f := dense.NormInf(x)
	j := slices.IndexFunc(x, func(v float64) bool { return math.Abs(v) == f })
	grad[j] += math.Copysign(1, x[j])
	return f
}

// euclideanNorm has the subgradient 0 at its tip.
func euclideanNorm(grad, x []float64) float64 {
	f := dense.Norm2(x)
	if f > 0 {
		dense.Axpy(1/f, x, grad)
	}
	return f
}

// halfSmooth adds the squares of the first half of x to the magnitudes of the rest.
func halfSmooth(grad, x []float64) float64 {
	half := len(x) / 2
	dense.Axpy(2, x[:half], grad[:half])
	return dense.Dot(x[:half], x[:half]) + sumNorm(grad[half:], x[half:])
}
