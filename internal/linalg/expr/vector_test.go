package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// sharedValues returns seeded expressions, of which the later ones are made of the earlier.
func sharedValues(g *Graph, rng *rand.Rand, n, count int) []Value {
	var pool []Value
	for j := range n {
		pool = append(pool, Var(j))
	}
	pick := func() Value { return pool[rng.IntN(len(pool))].Times(rng.Float64() - 0.5).Plus(float64(rng.IntN(2))) }
	for range count {
		a, b := pick(), pick()
		choices := []func() Value{
			func() Value { return g.Sum(a, b, pick()) },
			func() Value { return g.Mul(a, b) },
			func() Value { return g.Apply(Sin, g.Add(a, b)) },
			func() Value { return g.Div(a, g.Apply(Cosh, b)) },
			func() Value { return g.Max(a, g.Mul(b, b)) },
		}
		pool = append(pool, choices[rng.IntN(len(choices))]())
	}
	return pool[n:]
}

func compileVector(t *testing.T, g *Graph, outputs []Value) *Vector {
	t.Helper()
	rows := g.NewRows()
	for i, v := range outputs {
		if _, err := rows.Add(i, v, new(sparse.Triplets)); err != nil {
			t.Fatal(err)
		}
	}
	v, err := rows.Compile(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestVectorAgreesWithItsOutputsCompiledAlone(t *testing.T) {
	const n = 6
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		g := NewGraph(n)
		outputs := sharedValues(g, rng, n, 30)[22:]
		v := compileVector(t, g, outputs)
		x, weights := make([]float64, n), make([]float64, len(v.Rows()))
		for j := range x {
			x[j] = rng.NormFloat64()
		}
		for r := range weights {
			weights[r] = float64(rng.IntN(4) - 1)
		}
		e, u := v.NewEvaluator(), v.sum.Gather(x)
		rows, cols := v.JacobianPattern()
		hessianRows, hessianCols, _ := v.HessianPattern()
		got, jacobian, entries := make([]float64, len(weights)), make([]float64, len(rows)), make([]float64, len(hessianRows))
		evaluate := func() {
			e.Hessian(entries, u, weights)
			e.Eval(got, jacobian, u)
		}
		if allocations := testing.AllocsPerRun(1, evaluate); allocations > 0 {
			t.Fatalf("seed %d: %v allocations", seed, allocations)
		}

		var hessian [n][n]float64
		for k, h := range entries {
			hessian[v.Columns()[hessianRows[k]]][v.Columns()[hessianCols[k]]] += h
		}
		var residuals []float64
		for r, i := range v.Rows() {
			o, _ := g.Compile(t.Context(), outputs[i])
			grad, alone := make([]float64, n), o.F.NewEvaluator()
			value := o.Constant + o.F.Eval(grad, x)
			for k, d := range jacobian {
				if int(rows[k]) == r {
					grad[v.Columns()[cols[k]]] -= d
				}
			}
			residuals = append(append(residuals, grad...), value-got[r])
			ownRows, ownCols, _ := alone.HessianPattern()
			own := make([]float64, len(ownRows))
			alone.Hessian(own, o.F.Gather(x))
			for k, h := range own {
				hessian[o.F.columns[ownRows[k]]][o.F.columns[ownCols[k]]] -= weights[r] * h
			}
		}
		for _, row := range hessian {
			residuals = append(residuals, row[:]...)
		}
		if slices.ContainsFunc(residuals, func(d float64) bool { return !(math.Abs(d) < 1e-12) }) {
			t.Fatalf("seed %d: residuals %v", seed, residuals)
		}
	}
}

func TestZeroWeightHidesUndefinedCurvature(t *testing.T) {
	g := NewGraph(2)
	xy := g.Mul(Var(0), Var(1))
	v := compileVector(t, g, []Value{g.Apply(Sqrt, xy), xy})
	e, u := v.NewEvaluator(), []float64{0, 2}
	rows, cols, _ := v.HessianPattern()
	entries, hv := make([]float64, len(rows)), make([]float64, 2)
	e.Hessian(entries, u, []float64{0, 3})
	for k, h := range entries {
		if want := 3 * float64(rows[k]-cols[k]); h != want {
			t.Errorf("entry %d, %d is %v, want %v", rows[k], cols[k], h, want)
		}
	}
	if e.HessVec(hv, u, []float64{0, 3}, []float64{1, 2}); !slices.Equal(hv, []float64{6, 3}) {
		t.Errorf("product %v", hv)
	}
	jacobian := make([]float64, 4)
	if e.Eval(make([]float64, 2), jacobian, u); !math.IsInf(jacobian[0], 1) || jacobian[2] != 2 {
		t.Errorf("Jacobian %v", jacobian)
	}
}
