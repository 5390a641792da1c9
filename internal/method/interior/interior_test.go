package interior

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var inf = math.Inf(1)

func iterate(t testing.TB, p *model.Model, start []float64, monitor *model.Monitor) *Estimate {
	pattern := p.Q
	if n := p.A.Cols(); pattern == nil || p.F != nil {
		blind := *p // gives the pattern without calling F
		if p.F != nil {
			f, oracle := *p.F, *p.F.Oracle
			oracle.Hessian = func(_, _ []float64) {}
			f.Oracle, blind.F = &oracle, &f
		}
		pattern = model.NewObjective(&blind, monitor).Hessian(make([]float64, n))
	}
	system, err := kkt.New(p.A, pattern, monitor.Halted)
	if err != nil {
		t.Fatal(err)
	}
	return Iterate(p, model.NewObjective(p, monitor), system, nil, unscaledRows(p), start, monitor)
}

func unscaledRows(p *model.Model) *RowTest {
	return NewRowTest(p, 1e-7, func(int) float64 { return 1 })
}

// plantedQP returns a strictly convex QP with a strictly complementary solution,
// whose variables and multipliers have the given sizes.
func plantedQP(rng *rand.Rand, m, n int, primal, dual float64) (p *model.Model, x []float64, state []basis.State) {
	var a, q sparse.Triplets
	for j := range n {
		q.Add(j, j, 2*dual/primal)
		if j%3 == 1 {
			q.Add(j, j-1, dual/primal)
			q.Add(j-1, j, dual/primal)
		}
	}
	for i := range m {
		a.Add(i, i, 4) // these columns are free to move, so the multipliers are unique
		for range 3 {
			a.Add(i, i+1+rng.IntN(min(20, n-i-1)), rng.Float64()*2-1)
		}
	}
	p = &model.Model{A: a.Matrix(m, n), Q: q.Matrix(n, n), Cost: make([]float64, n), Lower: make([]float64, n+m), Upper: make([]float64, n+m)}
	x, d, state := make([]float64, n+m), make([]float64, n+m), make([]basis.State, n+m)
	for j := range n {
		x[j] = primal * rng.NormFloat64()
	}
	p.SetActivities(x)
	for j := range x {
		room := func() float64 { return []float64{primal, 3 * primal, inf}[rng.IntN(3)] }
		p.Lower[j], p.Upper[j], state[j] = x[j]-room(), x[j]+room(), basis.Superbasic
		switch kind := rng.IntN(4); {
		case j < m:
		case kind == 0:
			p.Lower[j], d[j], state[j] = x[j], dual*(0.1+rng.Float64()), basis.AtLower
		case kind == 1:
			p.Upper[j], d[j], state[j] = x[j], -dual*(0.1+rng.Float64()), basis.AtUpper
		case kind == 2:
			p.Lower[j], p.Upper[j], d[j], state[j] = x[j], x[j], dual*rng.NormFloat64(), basis.AtLower
		}
	}
	copy(p.Cost, d)
	p.A.AddMulTrans(p.Cost, 1, d[n:])
	p.Q.AddMul(p.Cost, -1, x)
	return p, x, state
}

func distance(x, y []float64) float64 {
	difference := slices.Clone(x)
	dense.Axpy(-1, y, difference)
	return dense.NormInf(difference)
}

func TestFindsPlantedPartitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		n := 1 + rng.IntN(60)
		primal, dual := math.Pow(10, float64(rng.IntN(7)-1)), math.Pow(10, float64(rng.IntN(7)-1))
		p, x, state := plantedQP(rng, rng.IntN(n), n, primal, dual)
		var start []float64
		if trial%3 == 0 {
			start = slices.Repeat([]float64{rng.NormFloat64()}, n)
		}
		var monitor model.Monitor
		e := iterate(t, p, start, &monitor)
		if miss := distance(e.X, x) / primal; !e.Converged || miss > 1e-6 || !slices.Equal(e.State, state) || monitor.Iterations > 40 {
			t.Errorf("trial %d: converged %v in %d steps, %g off, partition right: %v", trial, e.Converged, monitor.Iterations, miss, slices.Equal(e.State, state))
		}
	}
}

// degenerate makes a planted QP hard without moving its solution x: it flattens
// the objective on some columns, closes bounds on x, and repeats rows.
func degenerate(rng *rand.Rand, p *model.Model, x []float64) {
	m, n := p.Size()
	p.Q.AddMul(p.Cost, 1, x)
	flat := rng.IntN(n + 1)
	for j := range n {
		rows, values := p.Q.Column(j)
		for k, i := range rows {
			if j < flat || int(i) < flat {
				values[k] = 0
			}
		}
		if rng.IntN(5) == 0 {
			p.Lower[j] = x[j]
		}
	}
	p.Q.AddMul(p.Cost, -1, x)
	var a sparse.Triplets
	a.AddMatrix(p.A, 1)
	repeated := rng.IntN(m + 1)
	for k, i := range a.Row {
		if int(i) < repeated {
			a.Add(m+int(i), int(a.Col[k]), a.Value[k])
		}
	}
	p.A, p.Lower, p.Upper = a.Matrix(m+repeated, n), append(p.Lower, x[n:n+repeated]...), append(p.Upper, x[n:n+repeated]...)
}

func TestReachesTheOptimumOfDegenerateQPs(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for trial := range 200 {
		n := 1 + rng.IntN(60)
		primal, dual := math.Pow(10, float64(rng.IntN(6)-1)), math.Pow(10, float64(rng.IntN(6)-1))
		p, x, _ := plantedQP(rng, rng.IntN(n), n, primal, dual)
		degenerate(rng, p, x)
		var monitor model.Monitor
		e, objective := iterate(t, p, nil, &monitor), model.NewObjective(p, &monitor)
		want := objective.Eval(nil, x)
		miss := math.Abs(objective.Eval(nil, e.X)-want) / max(1, math.Abs(want))
		if !e.Converged || miss > 1e-6 || monitor.Iterations > 50 {
			t.Errorf("trial %d: converged %v in %d steps, %g off", trial, e.Converged, monitor.Iterations, miss)
		}
	}
}

// The convex function nearest to a concave one is a straight line, and its
// multipliers are far larger than anything in the data.
func TestGrowsIntoHugeMultipliers(t *testing.T) {
	const n = 3001
	var a, q sparse.Triplets
	p := &model.Model{Cost: make([]float64, n), Lower: make([]float64, 2*n-2), Upper: slices.Repeat([]float64{inf}, 2*n-2)}
	mean := 0.0
	for j := range n {
		p.Lower[j], p.Cost[j] = -inf, -math.Sin(math.Pi*float64(j)/(n-1))
		mean -= p.Cost[j] / n
		if q.Add(j, j, 1); j >= 2 {
			a.Add(j-2, j-2, 1)
			a.Add(j-2, j-1, -2)
			a.Add(j-2, j, 1)
		}
	}
	p.A, p.Q = a.Matrix(n-2, n), q.Matrix(n, n)
	var monitor model.Monitor
	e := iterate(t, p, nil, &monitor)
	if miss := distance(e.X[:n], slices.Repeat([]float64{mean}, n)); !e.Converged || miss > 1e-6 || monitor.Iterations > 40 {
		t.Errorf("converged %v in %d steps, %g off", e.Converged, monitor.Iterations, miss)
	}
}

// separable makes F the sum of term over all columns; seen is shown each argument.
func separable(p *model.Model, compiled bool, term func(float64) (f, slope, bend float64), seen func([]float64)) {
	columns := make([]int32, p.A.Cols())
	for j := range columns {
		columns[j] = int32(j)
	}
	p.F = p.NewNonlinear(columns, 1, &model.Oracle{
		HasGradient: true, Compiled: compiled, HessianRows: columns, HessianCols: columns,
		Eval: func(grad, u []float64) (sum float64, _ error) {
			seen(u)
			for j, v := range u {
				f, slope, _ := term(v)
				if sum += f; grad != nil {
					grad[j] = slope
				}
			}
			return sum, nil
		},
		Hessian: func(values, u []float64) {
			seen(u)
			for j, v := range u {
				_, _, values[j] = term(v)
			}
		},
	})
}

// table returns the constraints on a table with the given margins.
func table(rows, cols []float64) *model.Model {
	var a sparse.Triplets
	n := len(rows) * len(cols)
	for j := range n {
		a.Add(j/len(cols), j, 1)
		a.Add(len(rows)+j%len(cols), j, 1)
	}
	return &model.Model{
		A: a.Matrix(len(rows)+len(cols), n), Cost: make([]float64, n),
		Lower: slices.Concat(make([]float64, n), rows, cols), Upper: slices.Concat(slices.Repeat([]float64{inf}, n), rows, cols),
	}
}

func TestEntropyIsEvaluatedOnlyWhereAllowed(t *testing.T) {
	for _, rows := range [][]float64{{1, 3, 96}, {0, 40, 60}} { // the second has no interior
		for _, compiled := range []bool{true, false} {
			cols := []float64{0.001, 9.999, 20, 70}
			p := table(rows, cols)
			separable(p, compiled, func(x float64) (f, slope, bend float64) { return x * math.Log(x), math.Log(x) + 1, 1 / x }, func(u []float64) {
				x := slices.Concat(u, make([]float64, p.A.Rows))
				if p.SetActivities(x); slices.Min(u) <= 0 || !compiled && p.Violation(x) > 1e-7 {
					t.Fatalf("rows %v, compiled %v: called at %v", rows, compiled, x)
				}
			})
			e := iterate(t, p, nil, &model.Monitor{})
			for j := range p.A.Cols() {
				want := rows[j/len(cols)] * cols[j%len(cols)] / 100
				if !e.Converged || math.Abs(e.X[j]-want) > 1e-6 || want > 0 && e.State[j] != basis.Superbasic {
					t.Fatalf("rows %v, compiled %v: converged %v, x[%d] = %v (%v), want %v", rows, compiled, e.Converged, j, e.X[j], e.State[j], want)
				}
			}
		}
	}
}

func box(n int, lower, upper float64) *model.Model {
	return &model.Model{
		A: sparse.Zero(0, n), Cost: make([]float64, n),
		Lower: slices.Repeat([]float64{lower}, n), Upper: slices.Repeat([]float64{upper}, n),
	}
}

func TestNonconvexEndsAtTheMinimumNearItsStart(t *testing.T) {
	p := box(4, -0.9, 50)
	separable(p, true, func(x float64) (f, slope, bend float64) { return x*x*x*x/4 - x*x/2, x*x*x - x, 3*x*x - 1 }, func([]float64) {})
	e := iterate(t, p, []float64{0.6, -0.8, 2, -0.9}, &model.Monitor{})
	want := []basis.State{basis.Superbasic, basis.AtLower, basis.Superbasic, basis.AtLower}
	if !e.Converged || distance(e.X, []float64{1, -0.9, 1, -0.9}) > 1e-7 || !slices.Equal(e.State, want) {
		t.Errorf("converged %v at %v, %v", e.Converged, e.X, e.State)
	}
}

func TestNonconvexQPsReachStationaryPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for trial := range 100 {
		n := 1 + rng.IntN(80)
		size := math.Pow(10, float64(rng.IntN(4)))
		p, x, _ := plantedQP(rng, rng.IntN(n), n, size, math.Pow(10, float64(rng.IntN(4))))
		for j := range n {
			p.Q.Value[p.Q.Find(j, j)] *= rng.NormFloat64()
			p.Lower[j], p.Upper[j] = max(p.Lower[j], x[j]-5*size), min(p.Upper[j], x[j]+5*size)
		}
		var monitor model.Monitor
		if e := iterate(t, p, nil, &monitor); !e.Converged || monitor.Iterations > 100 {
			t.Errorf("trial %d: converged %v in %d steps", trial, e.Converged, monitor.Iterations)
		}
	}
}

func TestSteepObjectiveWithWideBounds(t *testing.T) {
	for _, upper := range []float64{1e2, 1e3, 1e5} {
		p := table([]float64{2, 4}, []float64{3, 3})
		for j := range 4 {
			p.Upper[j] = upper
		}
		separable(p, true, func(x float64) (f, slope, bend float64) { return math.Exp(x), math.Exp(x), math.Exp(x) }, func([]float64) {})
		var monitor model.Monitor
		if e := iterate(t, p, nil, &monitor); !e.Converged || distance(e.X[:4], []float64{1, 1, 2, 2}) > 1e-7 || monitor.Iterations > 15 {
			t.Errorf("upper %g: converged %v in %d steps at %v", upper, e.Converged, monitor.Iterations, e.X)
		}
		p.A, p.Lower, p.Upper, p.Cost = sparse.Zero(0, 4), p.Lower[:4], p.Upper[:4], slices.Repeat([]float64{-math.E}, 4)
		monitor = model.Monitor{}
		if e := iterate(t, p, nil, &monitor); !e.Converged || distance(e.X, []float64{1, 1, 1, 1}) > 1e-7 || monitor.Iterations > 15 {
			t.Errorf("upper %g, no rows: converged %v in %d steps at %v", upper, e.Converged, monitor.Iterations, e.X)
		}
	}
}

func TestUndefinedValuesShortenTheStep(t *testing.T) {
	p := box(1, -inf, inf)
	separable(p, true, func(x float64) (f, slope, bend float64) { return x - math.Log(x), 1 - 1/x, 1 / (x * x) }, func([]float64) {})
	if e := iterate(t, p, []float64{50}, &model.Monitor{}); !e.Converged || math.Abs(e.X[0]-1) > 1e-7 {
		t.Errorf("converged %v at %v", e.Converged, e.X)
	}
	if e := iterate(t, p, []float64{-1}, &model.Monitor{}); e.Converged {
		t.Errorf("converged from an undefined start, at %v", e.X)
	}
}

func TestGivesUpSoonWithoutASolution(t *testing.T) {
	unbounded := table([]float64{1, 2}, []float64{1, 2})
	unbounded.Cost[0], unbounded.Upper = -1, slices.Repeat([]float64{inf}, 8)
	for name, p := range map[string]*model.Model{"infeasible": table([]float64{1, 2}, []float64{1, 3}), "unbounded": unbounded} {
		var monitor model.Monitor
		if e := iterate(t, p, nil, &monitor); e.Converged || monitor.Iterations > 60 {
			t.Errorf("%s: converged %v after %d steps", name, e.Converged, monitor.Iterations)
		}
	}
}

func TestKeepsTheIterationLimit(t *testing.T) {
	p, _, _ := plantedQP(rand.New(rand.NewPCG(2, 2)), 20, 50, 1, 1)
	monitor := model.Monitor{IterationLimit: 2}
	if e := iterate(t, p, nil, &monitor); e.Converged || monitor.Iterations != 2 || p.Violation(e.X) > 0 {
		t.Errorf("converged %v after %d steps, %g outside the bounds", e.Converged, monitor.Iterations, p.Violation(e.X))
	}
}

func BenchmarkPlantedQP(b *testing.B) {
	p, _, _ := plantedQP(rand.New(rand.NewPCG(3, 3)), 5000, 10000, 1, 1)
	for b.Loop() {
		iterate(b, p, nil, &model.Monitor{})
	}
}
