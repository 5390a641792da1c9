package lu

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// randomMatrix returns m×cols entries, perColumn to a column, with rows scaled
// by up to 10^±spread. Its first m columns have a nonzero diagonal.
func randomMatrix(rng *rand.Rand, m, cols, perColumn int, spread float64) *sparse.Matrix {
	scale := make([]float64, m)
	for i := range scale {
		scale[i] = math.Pow(10, spread*(2*rng.Float64()-1))
	}
	var t sparse.Triplets
	for j := range cols {
		t.Add(j%m, j, (2+rng.Float64())*scale[j%m])
		for range rng.IntN(perColumn + 1) {
			i := rng.IntN(m)
			t.Add(i, j, rng.NormFloat64()*scale[i])
		}
	}
	return t.Matrix(m, cols)
}

func firstColumns(n int) []int32 {
	columns := make([]int32, n)
	for j := range columns {
		columns[j] = int32(j)
	}
	return columns
}

func load(v *Vector, a *sparse.Matrix, j int) {
	v.Clear()
	rows, values := a.Column(j)
	for k, i := range rows {
		v.Add(int(i), values[k])
	}
}

// assemble returns B, with unit vectors where columns holds -1.
func assemble(a *sparse.Matrix, columns []int32) *sparse.Matrix {
	var t sparse.Triplets
	for p, j := range columns {
		if j < 0 {
			t.Add(p, p, 1)
			continue
		}
		rows, values := a.Column(int(j))
		for k, i := range rows {
			t.Add(int(i), p, values[k])
		}
	}
	return t.Matrix(a.Rows, a.Rows)
}

// backwardError returns ‖Bx − rhs‖ / (‖B‖‖x‖ + ‖rhs‖) in the largest entries.
func backwardError(b *sparse.Matrix, x, rhs []float64) float64 {
	r := slices.Clone(rhs)
	b.AddMul(r, -1, x)
	return largest(r) / (largest(b.Value)*largest(x) + largest(rhs))
}

// checkSolves tries all four solves on a right-hand side with count nonzeros.
func checkSolves(t *testing.T, rng *rand.Rand, f *Factors, b *sparse.Matrix, count int) {
	t.Helper()
	rhs := NewVector(b.Rows)
	for range count {
		rhs.Add(rng.IntN(b.Rows), rng.NormFloat64())
	}
	for _, c := range []struct {
		matrix *sparse.Matrix
		sparse func(*Vector)
		dense  func([]float64)
	}{{b, f.Solve, f.SolveDense}, {b.Transpose(), f.SolveTranspose, f.SolveTransposeDense}} {
		v, x := NewVector(b.Rows), slices.Clone(rhs.Values)
		v.Set(rhs)
		c.sparse(v)
		c.dense(x)
		if e := max(backwardError(c.matrix, v.Values, rhs.Values), backwardError(c.matrix, x, rhs.Values)); !(e < 1e-9) {
			t.Fatalf("backward error %g after %d updates", e, f.Updates())
		}
		listed := make([]bool, b.Rows)
		for _, i := range v.Pattern {
			if listed[i] {
				t.Fatalf("row %d is listed twice", i)
			}
			listed[i] = true
		}
		for i, x := range v.Values {
			if x != 0 && !listed[i] {
				t.Fatalf("row %d is missing from the pattern", i)
			}
		}
	}
}

func largestEntry(v *Vector) int {
	best := v.Pattern[0]
	for _, i := range v.Pattern {
		if math.Abs(v.Values[i]) > math.Abs(v.Values[best]) {
			best = i
		}
	}
	return int(best)
}

func TestLongRunsOfUpdates(t *testing.T) {
	for _, productForm := range []bool{false, true} {
		for _, c := range []struct {
			m, perColumn int
			spread       float64
		}{{1, 0, 0}, {7, 3, 0}, {60, 30, 0}, {200, 2, 0}, {120, 5, 0}, {80, 4, 3}} {
			t.Run(fmt.Sprint(productForm, c), func(t *testing.T) {
				rng := rand.New(rand.NewPCG(1, uint64(c.m)))
				a := randomMatrix(rng, c.m, 4*c.m, c.perColumn, c.spread)
				f := Factors{Options: Options{ProductForm: productForm}}
				if _, err := f.Factorize((*Matrix)(a), firstColumns(c.m)); err != nil {
					t.Fatal(err)
				}
				columns, v, row := slices.Clone(f.Columns()), NewVector(c.m), NewVector(c.m)
				for step := range 400 {
					j := rng.IntN(a.Cols())
					load(v, a, j)
					f.SolveEntering(v)
					position := largestEntry(v)
					if step%2 == 0 {
						f.SolveLeaving(position, row)
					}
					if err := f.Update(position, v); err != nil {
						t.Fatalf("step %d: %v", step, err)
					}
					if columns[position] = int32(j); step%20 == 0 {
						checkSolves(t, rng, &f, assemble(a, columns), 1+step%3*c.m)
					}
				}
				if c.m > 1 && !f.Stale() {
					t.Error("400 updates did not make the factors stale")
				}
			})
		}
	}
}

func TestRankOfDependentColumns(t *testing.T) {
	var f Factors // reused on purpose
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(2, seed))
		m := 2 + rng.IntN(70)
		want := 1 + rng.IntN(m)
		base := randomMatrix(rng, m, want, 1+int(seed%4)*8, 0)
		var entries sparse.Triplets
		cols := want + rng.IntN(m)
		for j := range cols {
			for _, source := range []int{j % want, rng.IntN(want)}[:1+min(1, j/want)] {
				weight := 1 + rng.Float64()
				rows, values := base.Column(source)
				for k, i := range rows {
					entries.Add(int(i), j, weight*values[k])
				}
			}
		}
		a := entries.Matrix(m, cols)
		rank, err := f.Factorize((*Matrix)(a), firstColumns(cols))
		if err != nil || rank != want {
			t.Fatalf("seed %d: rank %d, %v; want %d", seed, rank, err, want)
		}
		checkSolves(t, rng, &f, assemble(a, f.Columns()), m)
		rows, err := ChooseRows((*Matrix)(a), Options{PivotThreshold: 0.9})
		rows = slices.DeleteFunc(rows, func(i int32) bool { return i < 0 })
		if rank, _ = f.Factorize((*Matrix)(a.Transpose()), rows); err != nil || len(rows) != want || rank != want {
			t.Fatalf("seed %d: %d rows of rank %d were chosen, %v; want %d", seed, len(rows), rank, err, want)
		}
	}
}

func TestEmptyMatrix(t *testing.T) {
	var f Factors
	if rank, err := f.Factorize(&Matrix{Start: []int32{0}}, nil); rank != 0 || err != nil {
		t.Fatal(rank, err)
	}
	f.Solve(NewVector(0))
	f.SolveTransposeDense(nil)
}

func TestUpdateRefusesSingularMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	a := randomMatrix(rng, 10, 10, 4, 0)
	var f Factors
	if _, err := f.Factorize((*Matrix)(a), firstColumns(10)); err != nil {
		t.Fatal(err)
	}
	v := NewVector(10)
	load(v, a, int(f.Columns()[0]))
	f.SolveEntering(v)
	if err := f.Update(1, v); !errors.Is(err, ErrUnstable) {
		t.Fatalf("a repeated column gave %v", err)
	}
	checkSolves(t, rng, &f, assemble(a, f.Columns()), 10)
}

func TestInterrupt(t *testing.T) {
	a := randomMatrix(rand.New(rand.NewPCG(4, 0)), 1500, 1500, 12, 0)
	f := Factors{Options: Options{Interrupt: func() bool { return true }}}
	if _, err := f.Factorize((*Matrix)(a), firstColumns(1500)); !errors.Is(err, ErrInterrupted) {
		t.Fatal(err)
	}
}

// BenchmarkHypersparseSolve solves with blocks of ten rows, so that every
// solution has at most ten nonzeros whatever the order of B.
func BenchmarkHypersparseSolve(b *testing.B) {
	for _, m := range []int{10_000, 100_000} {
		var t sparse.Triplets
		for j := range m {
			t.Add(j, j, 2)
			t.Add(j-j%10+(j+1)%10, j, -1)
		}
		var f Factors
		if _, err := f.Factorize((*Matrix)(t.Matrix(m, m)), firstColumns(m)); err != nil {
			b.Fatal(err)
		}
		v := NewVector(m)
		b.Run(fmt.Sprint("rows=", m), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				v.Clear()
				v.Add(i%m, 1)
				f.Solve(v)
			}
		})
	}
}

func TestAddRowBordersTheFactorsOrRefuses(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	var entries sparse.Triplets
	entries.Add(0, 0, 2)
	var f Factors
	if _, err := f.Factorize((*Matrix)(entries.Matrix(1, 1)), firstColumns(1)); err != nil {
		t.Fatal(err)
	}
	for m := 1; m < 150; m++ {
		row := NewVector(m)
		for _, pivot := range []float64{0, math.NaN(), math.Inf(1)} {
			if err := f.AddRow(row, pivot); !errors.Is(err, ErrUnstable) {
				t.Fatalf("a pivot of %v gives %v", pivot, err)
			}
		}
		for range 2 {
			j, v := rng.IntN(m), rng.NormFloat64()
			row.Add(j, v)
			entries.Add(m, j, v)
		}
		entries.Add(m, m, -3)
		if err := f.AddRow(row, -3); err != nil {
			t.Fatal(err)
		}
		checkSolves(t, rng, &f, entries.Matrix(m+1, m+1), 2)
	}
}

// Unit columns leave most of L empty, so solves set most of their entries aside.
func TestSolvesPassTheLeadOfL(t *testing.T) {
	const m, nucleus = 400, 60
	rng := rand.New(rand.NewPCG(5, 0))
	var entries sparse.Triplets
	for j := range m {
		entries.Add(j, j, 4)
		for k := 0; j < nucleus && k < 3; k++ {
			entries.Add((j+1+k*k)%nucleus, j, rng.Float64())
			entries.Add(nucleus+rng.IntN(m-nucleus), j, rng.NormFloat64())
		}
	}
	a := entries.Matrix(m, m)
	var f Factors
	if _, err := f.Factorize((*Matrix)(a), firstColumns(m)); err != nil || f.lower.lead != m-nucleus {
		t.Fatalf("lead %d: %v", f.lower.lead, err)
	}
	for count := 1; count < 4*m; count += 1 + count/4 {
		checkSolves(t, rng, &f, assemble(a, f.Columns()), count)
	}
}
