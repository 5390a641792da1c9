package netlib_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/netlib"
)

func testProblemMatrix() *mat.Dense {
	r, a := rand.New(rand.NewPCG(1, 2)), mat.NewDense(12, 31, nil)
	for range 80 {
		a.Set(r.IntN(12), r.IntN(31), r.NormFloat64())
	}
	return a
}

func testProblemValue(tp *netlib.TestProblem, x []float64) float64 {
	p := tp.Problem
	f := p.Constant + floats.Dot(p.Cost, x)
	if v := mat.NewVecDense(len(x), x); p.Q != nil {
		f += 0.5 * mat.Inner(v, mat.DenseCopyOf(p.Q), v)
	}
	if p.Expression != nil {
		f += p.Expression.Eval(nil, x)
	}
	return f
}

func TestConstructions(t *testing.T) {
	a := testProblemMatrix()
	m, n := a.Dims()
	fitAtZero := 1.0 // the last point; the others are geometric series
	for k := range 100 {
		fitAtZero += (1 - math.Pow(float64(k)/100, float64(n))) / (1 - float64(k)/100) / float64(n)
	}
	ones := slices.Repeat([]float64{1}, n)
	for name, c := range map[string]struct {
		build   func(mat.Matrix, uint64) (*netlib.TestProblem, error)
		atStart func(minimizer []float64) float64
	}{
		"Rosenbrock": {netlib.Rosenbrock, func([]float64) float64 { return 100 * 0.44 * 0.44 }},
		"fit":        {netlib.PolynomialFit, func([]float64) float64 { return fitAtZero }},
		"quadratic": {
			func(a mat.Matrix, seed uint64) (*netlib.TestProblem, error) { return netlib.Quadratic(a, ones, seed) },
			func(x []float64) float64 { return floats.Dot(x, x) / 2 },
		},
	} {
		tp, err := c.build(a, 7)
		if err != nil {
			t.Fatal(err)
		}
		again, _ := c.build(a, 7)
		other, _ := c.build(a, 8)
		if !reflect.DeepEqual(tp, again) || reflect.DeepEqual(tp, other) {
			t.Errorf("%s: the seed does not decide the problem", name)
		}
		p, x := tp.Problem, tp.Minimizer
		if least, start := testProblemValue(tp, x), testProblemValue(tp, p.Start); math.Abs(least) > 1e-12 || math.Abs(start-c.atStart(x)) > 1e-12 {
			t.Errorf("%s: %v at the minimizer and %v at the start, want 0 and %v", name, least, start, c.atStart(x))
		}
		for i := range m {
			if r := floats.Dot(a.RawRowView(i), x); r < p.RowLower[i]-1e-12 || r > p.RowUpper[i]+1e-12 {
				t.Errorf("%s: the minimizer violates row %d", name, i)
			}
		}
		for j := range n {
			if x[j] <= p.Lower[j] || x[j] >= p.Upper[j] {
				t.Errorf("%s: the minimizer is not inside bound %d", name, j)
			}
		}
		if _, err := c.build(nil, 7); err == nil {
			t.Errorf("%s: no error without a matrix", name)
		}
	}
}

func TestQuadraticHasTheChosenSpectrum(t *testing.T) {
	a := testProblemMatrix()
	_, n := a.Dims()
	for _, largest := range []float64{1e3, 1e9} {
		spectrum := floats.LogSpan(make([]float64, n), 1, largest)
		tp, err := netlib.Quadratic(a, spectrum, 1)
		if err != nil {
			t.Fatal(err)
		}
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(tp.Problem.Q).RawMatrix().Data), false)
		if got := eigen.Values(nil); floats.Distance(got, spectrum, math.Inf(1)) > 1e-13*largest {
			t.Errorf("eigenvalues %v, want %v", got, spectrum)
		}
	}
	for _, bad := range [][]float64{nil, make([]float64, n)} {
		if _, err := netlib.Quadratic(a, bad, 1); err == nil {
			t.Errorf("the eigenvalues %v were taken", bad)
		}
	}
}
