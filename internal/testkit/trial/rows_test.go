package trial

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

var rowModels = flag.Int("row-models", 600, "the number of planted models with nonlinear rows")

// shape is a convex function of one number, as a curve and as an expression.
type shape struct {
	curve
	written func(z expr.Expr) expr.Expr
}

var shapes = []shape{
	{func(z float64) (_, _, _ float64) { return z * z, 2 * z, 2 }, func(z expr.Expr) expr.Expr { return expr.Pow(z, 2) }},
	{hyperbola, func(z expr.Expr) expr.Expr {
		return expr.Add(expr.Sqrt(expr.Add(1, expr.Pow(z, 2))), expr.Pow(z, 2).Times(0.125))
	}},
	{func(z float64) (_, _, _ float64) { e := math.Exp(z / 2); return e, e / 2, e / 4 }, func(z expr.Expr) expr.Expr { return expr.Exp(z.Times(0.5)) }},
}

// convexSum is linearᵀx + Σ shape(aᵀx).
type convexSum struct {
	linear []float64
	ridges [][]float64
	shapes []shape
}

func randomSum(rng *rand.Rand, n, terms int) convexSum {
	vector := func() []float64 {
		v := make([]float64, n)
		for range min(n, 3) {
			v[rng.IntN(n)] = uniform(rng, 0.2, 1) * float64(1-2*rng.IntN(2))
		}
		return v
	}
	s := convexSum{linear: vector()}
	for range terms {
		s.ridges, s.shapes = append(s.ridges, vector()), append(s.shapes, shapes[rng.IntN(len(shapes))])
	}
	return s
}

func (s convexSum) eval(x, g []float64, h *mat.Dense) float64 {
	copy(g, s.linear)
	f := floats.Dot(s.linear, x)
	for k, a := range s.ridges {
		f += ridge(a, s.shapes[k].curve)(x, g, h)
	}
	return f
}

func (s convexSum) expression(x []expr.Expr) expr.Expr {
	sum := expr.Dot(s.linear, x)
	for k, a := range s.ridges {
		sum = expr.Add(sum, s.shapes[k].written(expr.Dot(a, x)))
	}
	return sum
}

// plantedRows is a convex problem with a known minimum. Its first row has a nonlinear part.
type plantedRows struct {
	objective          convexSum
	rows               []convexSum
	rowLower, rowUpper []float64
	lower, upper       []float64
	optimum, size      float64
}

// plantRows chooses the objective's linear part to fit the multipliers at a random point. All nonlinear rows
// have room a little way along one direction, which the linear equations allow, so that multipliers are bounded.
func plantRows(rng *rand.Rand) *plantedRows {
	n, inf := 2+rng.IntN(9), math.Inf(1)
	p := &plantedRows{objective: randomSum(rng, n, rng.IntN(n))}
	x, inward, wanted, g := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range x {
		x[j], inward[j] = uniform(rng, -3, 3), rng.NormFloat64()
		lower, upper := x[j]-uniform(rng, 0.5, 5), x[j]+uniform(rng, 0.5, 5)
		switch kind := rng.IntN(5); {
		case kind == 0 && inward[j] > 0:
			lower, wanted[j] = x[j], float64(rng.IntN(3))
		case kind == 0:
			upper, wanted[j] = x[j], -float64(rng.IntN(3))
		case kind == 1 && j > 0:
			lower, upper = -inf, inf
			own := make([]float64, n)
			own[j] = 1
			p.objective.ridges, p.objective.shapes = append(p.objective.ridges, own), append(p.objective.shapes, shapes[0])
		}
		p.lower, p.upper = append(p.lower, lower), append(p.upper, upper)
	}
	for i := range 1 + rng.IntN(n) {
		row := randomSum(rng, n, max(1-i, rng.IntN(3)))
		isEquation := len(row.ridges) == 0 && rng.IntN(2) == 0
		row.eval(x, g, nil)
		if slope := floats.Dot(g, inward); isEquation || slope > -0.1 {
			floats.AddScaled(row.linear, -(slope+choose(isEquation, 0, 0.5))/floats.Dot(inward, inward), inward)
		}
		value, y := row.eval(x, g, nil), -float64(rng.IntN(3))
		p.rows, p.rowLower = append(p.rows, row), append(p.rowLower, choose(isEquation, value, -inf))
		p.rowUpper = append(p.rowUpper, value+choose(y == 0 && !isEquation, float64(rng.IntN(3)), 0))
		floats.AddScaled(wanted, y, g)
	}
	p.objective.eval(x, g, nil)
	floats.Add(p.objective.linear, wanted)
	floats.Sub(p.objective.linear, g)
	p.optimum = p.objective.eval(x, g, nil)
	p.size = 1 + math.Abs(p.optimum) + floats.Norm(wanted, 1)
	return p
}

func choose(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

// rowUnits says how a planted problem is stated: variable j is column place[j], and is column[j] times as large.
type rowUnits struct {
	place       []int
	column, row []float64
	objective   float64 // negative for a maximum
}

func randomRowUnits(rng *rand.Rand, p *plantedRows, decades float64) rowUnits {
	power := func(most float64) float64 { return math.Pow(10, uniform(rng, -most, most)) }
	u := rowUnits{place: rng.Perm(len(p.lower)), objective: power(2*decades) * float64(1-2*rng.IntN(2))}
	common, spread := power(decades/2), decades/2
	for range p.lower {
		u.column = append(u.column, common*power(spread))
	}
	for range p.rows {
		u.row = append(u.row, power(decades))
	}
	return u
}

func (u rowUnits) planted(stated []float64) []float64 {
	x := make([]float64, len(stated))
	for j, k := range u.place {
		x[j] = stated[k] / u.column[j]
	}
	return x
}

func (u rowUnits) stated(planted []float64) []float64 {
	x := make([]float64, len(planted))
	for j, k := range u.place {
		x[k] = planted[j] * u.column[j]
	}
	return x
}

func (p *plantedRows) asExpressions(t *testing.T, u rowUnits) *rgsolve.Problem {
	var b rgsolve.Builder
	upper := u.stated(p.upper)
	for k, lower := range u.stated(p.lower) {
		b.Var("", lower, upper[k], 0)
	}
	x := expr.Each(len(u.place), func(j int) expr.Expr { return expr.Of(rgsolve.Var(u.place[j])).Times(1 / u.column[j]) })
	b.AddObjective(p.objective.expression(x).Times(u.objective))
	for i, row := range p.rows {
		b.Constrain("", p.rowLower[i]*u.row[i], p.rowUpper[i]*u.row[i], row.expression(x).Times(u.row[i]))
	}
	q, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return q
}

// asCallbacks gives first derivatives only. The linear rows go to A.
func (p *plantedRows) asCallbacks(u rowUnits) *rgsolve.Problem {
	n, f := len(p.lower), &rgsolve.RowFunctions{}
	slopes := func(s convexSum, weight float64, out, stated []float64) float64 {
		g := make([]float64, n)
		value := s.eval(u.planted(stated), g, nil)
		for j := 0; j < n && out != nil; j++ {
			out[u.place[j]] = weight * g[j] / u.column[j]
		}
		return weight * value
	}
	a := mat.NewDense(len(p.rows), n, nil)
	q := &rgsolve.Problem{A: a, Lower: u.stated(p.lower), Upper: u.stated(p.upper), RowFunctions: f}
	q.FuncGrad = func(grad, x []float64) (float64, error) { return slopes(p.objective, u.objective, grad, x), nil }
	for i, row := range p.rows {
		q.RowLower, q.RowUpper = append(q.RowLower, p.rowLower[i]*u.row[i]), append(q.RowUpper, p.rowUpper[i]*u.row[i])
		if len(row.ridges) > 0 {
			f.Rows = append(f.Rows, i)
		} else {
			slopes(row, u.row[i], a.RawRowView(i), make([]float64, n))
		}
	}
	f.Func = func(values, x []float64) error {
		for r, i := range f.Rows {
			values[r] = slopes(p.rows[i], u.row[i], nil, x)
		}
		return nil
	}
	f.Jacobian = func(values, x []float64) {
		for r, i := range f.Rows {
			slopes(p.rows[i], u.row[i], values[r*n:], x)
		}
	}
	return q
}

// judge returns what is wrong with a result. A stall is no wrong answer.
func (p *plantedRows) judge(u rowUnits, res *rgsolve.Result) error {
	if res.Status == rgsolve.Stalled {
		return nil
	}
	if res.Status != rgsolve.Optimal {
		return fmt.Errorf("the status is %s", res.Status)
	}
	x, g := u.planted(res.X), make([]float64, len(res.X))
	for i, row := range p.rows {
		if v := row.eval(x, g, nil); max(p.rowLower[i]-v, v-p.rowUpper[i]) > 1e-5*(1+floats.Norm(g, 1)) {
			return fmt.Errorf("row %d is %.9g, outside [%.9g, %.9g]", i, v, p.rowLower[i], p.rowUpper[i])
		}
	}
	if f := res.Objective / u.objective; math.Abs(f-p.optimum) > 2e-6*p.size {
		return fmt.Errorf("the objective is %.9g, not %.9g", f, p.optimum)
	}
	return nil
}

// Convex models with nonlinear rows are permuted, flipped and stated in units of up to 10^±6, and the
// objective in up to 10^±12. Each method takes them as expressions, and SQP as callbacks without Hessians.
func TestPlantedRows(t *testing.T) {
	stalls := 0
	for seed := *firstSeed; seed < *firstSeed+*rowModels; seed++ {
		rng := rand.New(rand.NewPCG(uint64(seed), 14))
		p := plantRows(rng)
		u := randomRowUnits(rng, p, []float64{0, 2, 6}[seed%3])
		method := []rgsolve.Method{rgsolve.Auto, rgsolve.Interior, rgsolve.SQP, rgsolve.Auto}[seed%4]
		q := p.asCallbacks(u)
		if seed%4 < 3 {
			q = p.asExpressions(t, u)
		}
		if q.Maximize = u.objective < 0; rng.IntN(2) == 0 {
			q.Start = u.stated(expr.Each(len(p.lower), func(int) float64 { return uniform(rng, -3, 3) }))
		}
		res := mustSolve(t, q, &rgsolve.Options{Method: method})
		if err := p.judge(u, res); err != nil {
			t.Errorf("seed %d, by %s: %v", seed, res.Method, err)
		}
		if res.Status == rgsolve.Stalled {
			stalls++
			t.Logf("seed %d stalls, by %s", seed, res.Method)
		}
	}
	if t.Logf("%d of %d stalled", stalls, *rowModels); stalls > *rowModels/100 {
		t.Error("that is more than one in a hundred")
	}
}
