package netlib

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/attach"
	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// TestProblem is a problem with a known answer, built on any matrix as in
// Kotel'nikov and Zabinyako, "Minimization of nonlinear functions with linear
// restrictions". The same matrix and seed give the same problem.
//
// The bounds and right-hand sides are random, and admit the objective's free
// minimizer. Each row is as likely to be an equation, an upper limit or a lower
// limit. Since the free minimizer is feasible, every multiplier is zero there.
type TestProblem struct {
	Problem   *rgsolve.Problem // it shares the matrix that it was built on
	Minimizer []float64        // where the objective takes its least value, 0
}

// Rosenbrock returns the problem of the paper's tables 1 and 2,
//
//	minimize Σᵢ₌₂…ₙ 100(xᵢ − xᵢ₋₁²)² + (1 − xᵢ)²,
//
// from the start (−1.2, 1, …, 1). The minimizer is all ones: a bound keeps x₁
// from the other one, which has x₁ = −1.
func Rosenbrock(a mat.Matrix, seed uint64) (*TestProblem, error) {
	c, err := newConstruction(a, seed)
	if err != nil {
		return nil, err
	}
	c.surround(slices.Repeat([]float64{1}, c.n), 1)
	c.Problem.Lower[0] = 0.25
	copy(c.Problem.Start, c.Minimizer)
	c.Problem.Start[0] = -1.2

	var terms []expr.Value
	for j := 1; j < c.n; j++ {
		valley := c.graph.Sub(expr.Var(j), c.square(expr.Var(j-1)))
		terms = append(terms, c.square(valley).Times(100), c.square(expr.Var(j).Plus(-1)))
	}
	return c.minimize(terms)
}

// PolynomialFit returns the nonsmooth problem of the paper's table 3,
//
//	minimize Σₖ₌₀…₁₀₀ |Σᵢ₌₁…ₙ (xᵢ − 1/n)·(k/100)ⁱ⁻¹|,
//
// from the start 0. It is so ill-conditioned that, beyond about ten variables,
// points far from the minimizer have almost the same value.
func PolynomialFit(a mat.Matrix, seed uint64) (*TestProblem, error) {
	c, err := newConstruction(a, seed)
	if err != nil {
		return nil, err
	}
	share := 1 / float64(c.n)
	c.surround(slices.Repeat([]float64{share}, c.n), share)

	const intervals = 100
	var terms []expr.Value
	for k := range intervals + 1 {
		monomials, power := c.offsets(), 1.0
		for j := range monomials {
			monomials[j] = monomials[j].Times(power)
			power *= float64(k) / intervals
		}
		terms = append(terms, c.graph.Apply(expr.Abs, c.graph.Sum(monomials...)))
	}
	return c.minimize(terms)
}

// Quadratic returns the problem
//
//	minimize ½(x − x*)ᵀQ(x − x*),  Q = TᵀDT,
//
// from the start 0, with a random x* and a random orthogonal T. D holds the
// eigenvalues, which must be positive, one for each column of a. T is a product
// of plane rotations, which leaves at most 64 entries in a column of Q.
func Quadratic(a mat.Matrix, eigenvalues []float64, seed uint64) (*TestProblem, error) {
	c, err := newConstruction(a, seed)
	if err != nil {
		return nil, err
	}
	if len(eigenvalues) != c.n {
		return nil, &rgsolve.InputError{Field: "eigenvalues", Index: -1, Reason: "must have an entry for each column"}
	}
	if k := slices.IndexFunc(eigenvalues, func(d float64) bool { return !(d > 0 && d <= math.MaxFloat64) }); k >= 0 {
		return nil, &rgsolve.InputError{Field: "eigenvalues", Index: k, Reason: "must be positive and finite"}
	}
	minimizer := make([]float64, c.n)
	for j := range minimizer {
		minimizer[j] = c.between(-1, 1)
	}
	c.surround(minimizer, 1)

	const sweeps = 3 // each at most doubles the entries in a row of T
	terms := c.offsets()
	for range sweeps {
		c.rotatePairs(terms)
	}
	for k, d := range eigenvalues {
		terms[k] = c.square(terms[k]).Times(d / 2)
	}
	if _, err := c.minimize(terms); err != nil {
		return nil, err
	}
	// Large eigenvalues leave the sum of squares as it is, but Q is what is wanted here.
	if p := c.Problem; p.Expression != nil {
		if q, ok := (*expr.Function)(p.Expression).Quadratic(c.n); ok {
			p.Constant, p.Cost, p.Q, p.Expression = q.Constant, q.Cost, q.Q.CSC(), nil
		}
	}
	return c.TestProblem, nil
}

// construction is a TestProblem in the making.
type construction struct {
	*TestProblem
	n      int
	model  *draft.Model
	graph  *expr.Graph
	random *rand.Rand
}

func newConstruction(a mat.Matrix, seed uint64) (*construction, error) {
	p := &rgsolve.Problem{A: a}
	model, err := draft.FromProblem(p)
	if err != nil {
		return nil, err
	}
	_, n := p.Dims()
	if n < 2 {
		return nil, &rgsolve.InputError{Field: "A", Index: -1, Reason: "must have at least two columns"}
	}
	return &construction{&TestProblem{Problem: p}, n, model, expr.NewGraph(n), rand.New(rand.NewPCG(seed, 0))}, nil
}

func (c *construction) between(low, high float64) float64 {
	return low + (high-low)*c.random.Float64()
}

// surround draws bounds and right-hand sides around the minimizer, at distances
// of the order of size.
func (c *construction) surround(minimizer []float64, size float64) {
	c.Minimizer = minimizer
	p, byRow := c.Problem, c.model.A.Transpose()
	p.Start = make([]float64, c.n)
	for _, x := range minimizer {
		p.Lower = append(p.Lower, x-size*c.between(0.5, 3))
		p.Upper = append(p.Upper, x+size*c.between(0.5, 3))
	}
	for i := range byRow.Cols() {
		_, entries := byRow.Column(i)
		activity, room := byRow.ColumnDot(i, minimizer), size*floats.Norm(entries, 2)*c.between(0.1, 1)
		lower, upper := activity, activity
		switch c.random.IntN(3) {
		case 0:
			lower, upper = math.Inf(-1), activity+room
		case 1:
			lower, upper = activity-room, math.Inf(1)
		}
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
	}
}

// offsets returns x − x*.
func (c *construction) offsets() []expr.Value {
	offsets := make([]expr.Value, c.n)
	for j, x := range c.Minimizer {
		offsets[j] = expr.Var(j).Plus(-x)
	}
	return offsets
}

// rotatePairs pairs the entries of y at random and turns each pair by a random angle.
func (c *construction) rotatePairs(y []expr.Value) {
	c.random.Shuffle(len(y), func(k, l int) { y[k], y[l] = y[l], y[k] })
	for k := 1; k < len(y); k += 2 {
		sin, cos := math.Sincos(c.between(0, 2*math.Pi))
		u, v := y[k-1], y[k]
		y[k-1], y[k] = c.graph.Sub(u.Times(cos), v.Times(sin)), c.graph.Add(u.Times(sin), v.Times(cos))
	}
}

func (c *construction) square(v expr.Value) expr.Value { return c.graph.Pow(v, expr.Const(2)) }

func (c *construction) minimize(terms []expr.Value) (*TestProblem, error) {
	if err := attach.Objective(context.Background(), c.Problem, c.graph, c.graph.Sum(terms...)); err != nil {
		return nil, err
	}
	return c.TestProblem, nil
}
