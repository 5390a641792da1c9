package basis

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

func randomBasis(rng *rand.Rand, m, n int) *Basis {
	var t sparse.Triplets
	for j := range n {
		for range rng.IntN(4) {
			t.Add(rng.IntN(m), j, float64(1+rng.IntN(3)))
		}
	}
	return New((*lu.Matrix)(t.Matrix(m, n)), lu.Options{ProductForm: rng.IntN(2) == 0})
}

func randomVector(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = rng.NormFloat64()
	}
	return v
}

func mustFactorize(t *testing.T, b *Basis) int {
	t.Helper()
	changed, err := b.Factorize()
	if err != nil {
		t.Fatal(err)
	}
	return changed
}

// checkInvariants checks the partition, ĀZ = 0, that the two products are each
// other's transposes, and a row of B⁻¹Ā against its columns.
func checkInvariants(t *testing.T, rng *rand.Rand, b *Basis) {
	t.Helper()
	m, size := b.matrix.Rows, len(b.state)
	var others []int32
	for j, s := range b.States() {
		if p := b.Position(j); s != Basic && p < 0 {
			others = append(others, int32(j))
		} else if s != Basic || int(b.Basics()[p]) != j {
			t.Fatalf("variable %d is %v at position %d", j, s, p)
		}
	}
	if len(others) != size-m {
		t.Fatalf("%d basic variables for %d rows", size-len(others), m)
	}
	step, g := randomVector(rng, len(others)), randomVector(rng, size)
	p, h, d, residual := make([]float64, size), make([]float64, len(others)), make([]float64, size), make([]float64, m)
	b.MulZ(p, others, step)
	b.MulZTranspose(h, others, g)
	b.ReducedCosts(d, g)
	b.matrix.AddMul(residual, 1, p)
	tol := 1e-10 * (1 + dense.NormInf(p))
	if slope := dense.Dot(g, p); dense.NormInf(residual) > tol || math.Abs(slope-dense.Dot(h, step)) > tol || math.Abs(slope-dense.Dot(d, p)) > tol {
		t.Fatalf("residual %g; slopes %g, %g and %g", dense.NormInf(residual), slope, dense.Dot(h, step), dense.Dot(d, p))
	}
	position, rho, alpha, column := rng.IntN(m), lu.NewVector(m), lu.NewVector(size), lu.NewVector(m)
	b.Row(position, rho, alpha)
	b.PriceDense(d, rho)
	for _, j := range others {
		if b.Column(int(j), column); math.Abs(column.Values[position]-alpha.Values[j])+math.Abs(d[j]-alpha.Values[j]) > tol {
			t.Fatalf("entry (%d, %d) is %g by column and %g by row", position, j, column.Values[position], alpha.Values[j])
		}
	}
}

func TestAnyStatesAreRepairedAndExchangesKeepTheInvariants(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, n := 1+rng.IntN(20), rng.IntN(30)
		b, column := randomBasis(rng, m, n), lu.NewVector(m)
		for range 3 {
			for j := range n + m {
				b.SetState(j, State(rng.IntN(4)))
			}
			mustFactorize(t, b)
			checkInvariants(t, rng, b)
			for range 15 {
				if j, position := rng.IntN(n+m), rng.IntN(m); b.States()[j] != Basic {
					if b.Column(j, column); math.Abs(column.Values[position]) > 0.2 {
						if err := b.Exchange(position, j, column, AtUpper); err != nil {
							t.Fatal(err)
						}
					}
				}
			}
			checkInvariants(t, rng, b)
		}
	}
}

func TestCrashAndChooseGiveBases(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m, n := 1+rng.IntN(20), 1+rng.IntN(30)
		b, weight := randomBasis(rng, m, n), make([]float64, n+m)
		for j := range weight {
			weight[j] = float64(rng.IntN(3))
		}
		if b.Crash(weight); mustFactorize(t, b) != 0 {
			t.Fatalf("seed %d: the crash basis needed repair", seed)
		}
		if err := b.Choose(weight); err != nil || mustFactorize(t, b) != 0 {
			t.Fatalf("seed %d: the chosen basis needed repair, or %v", seed, err)
		}
		checkInvariants(t, rng, b)
		for _, j := range b.Basics() {
			if int(j) < n && weight[j] == 0 {
				t.Fatalf("seed %d: column %d is basic without weight", seed, j)
			}
		}
	}
}

// The rows x[i] − 2x[i+1] = 0 have a triangular basis whose Z grows like 2ᵐ.
func TestChooseAvoidsGeometricGrowth(t *testing.T) {
	const m = 60
	var entries sparse.Triplets
	for i := range m {
		entries.Add(i, i, 1)
		entries.Add(i, i+1, -2)
	}
	b := New((*lu.Matrix)(entries.Matrix(m, m+1)), lu.Options{})
	if err := b.Choose(append(slices.Repeat([]float64{1}, m+1), make([]float64, m)...)); err != nil {
		t.Fatal(err)
	}
	mustFactorize(t, b)
	free := int32(slices.IndexFunc(b.States(), func(s State) bool { return s != Basic }))
	p := make([]float64, 2*m+1)
	if b.MulZ(p, []int32{free}, []float64{1}); dense.NormInf(p) != 1 {
		t.Errorf("Z has an entry of %g", dense.NormInf(p))
	}
}

func TestPeelingTakesRowSingletonsFromUnsortedColumns(t *testing.T) {
	// Row 0 has one candidate, and then so has row 1, and then row 2. No column is a singleton
	// whose pivot passes the threshold.
	a := &sparse.Matrix{Rows: 3, Start: []int32{0, 3, 5, 6}, Index: []int32{2, 1, 0, 2, 1, 2}, Value: []float64{100, 100, 1, 100, 1, 1}}
	p := newPeeling(a, []float64{1, 1, 1})
	if p.run(); !slices.Equal(p.chosen, []int32{0, 1, 2}) {
		t.Errorf("the rows have the variables %v", p.chosen)
	}
}

func TestALargeChoiceAndItsFactorizationPoll(t *testing.T) {
	const m = leastPolledChoice
	b := New((*lu.Matrix)(sparse.Zero(m, 0)), lu.Options{Interrupt: func() bool { return true }})
	if err := b.Choose(slices.Repeat([]float64{1}, m)); err != lu.ErrInterrupted {
		t.Errorf("Choose: %v", err)
	}
	if _, err := b.Factorize(); err != lu.ErrInterrupted {
		t.Errorf("Factorize: %v", err)
	}
}

// On a mesh with controls at its ends, some rows lose their dominant entry to a bound.
func TestChooseOnAMesh(t *testing.T) {
	const side = 40
	const m = side * side
	var entries sparse.Triplets
	for i := range m {
		entries.Add(i, i+side, 4)
		for _, j := range []int{i, i + side - 1, i + side + 1, i + 2*side} {
			entries.Add(i, j, -1)
		}
	}
	a := entries.Matrix(m, m+2*side)
	for _, held := range []int{0, 5, 45} {
		b := New((*lu.Matrix)(a), lu.Options{})
		b.Reset(make([]State, a.Cols()+m))
		weight := append(slices.Repeat([]float64{1}, a.Cols()), make([]float64, m)...)
		for k := range held {
			weight[side+k+k/side*(m-3*side)] = 0
		}
		if err := b.Choose(weight); err != nil || mustFactorize(t, b) != 0 {
			t.Fatalf("%d held: the chosen basis needed repair, or %v", held, err)
		}
		p := make([]float64, len(weight))
		for j, state := range b.States() {
			if weight[j] == 0 && state != AtLower {
				t.Fatalf("%d held: variable %d has no weight, and is %v", held, j, state)
			}
			if weight[j] > 0 && state != Basic {
				if b.MulZ(p, []int32{int32(j)}, []float64{1}); !(dense.NormInf(p) < 100) {
					t.Fatalf("%d held: Z has an entry of %g", held, dense.NormInf(p))
				}
			}
		}
	}
}

// A transport network has one row too many, unless an arc closes an odd cycle.
func TestChooseOnANetwork(t *testing.T) {
	const side = 110
	for slacks, odd := range []bool{true, false} {
		var entries sparse.Triplets
		rng, n := rand.New(rand.NewPCG(1, 2)), side*side+1
		weight := make([]float64, n+2*side)
		for j := range side * side {
			entries.Add(j/side, j, 1)
			entries.Add(side+j%side, j, 1)
			weight[j] = math.Exp(-5 * rng.Float64())
		}
		entries.Add(0, n-1, 1)
		entries.Add(1, n-1, 1)
		if odd {
			weight[n-1] = 1e-2
		}
		b := New((*lu.Matrix)(entries.Matrix(2*side, n)), lu.Options{})
		if err := b.Choose(weight); err != nil || mustFactorize(t, b) != 0 {
			t.Fatalf("the chosen basis needed repair, or %v", err)
		}
		for _, j := range b.Basics() {
			if int(j) >= n {
				slacks--
			} else if int(j) < n-1 && weight[j] < 0.3 {
				t.Errorf("a basic arc has the weight %g", weight[j])
			}
		}
		if slacks != 0 {
			t.Errorf("odd cycle %v: %d slacks too many", odd, -slacks)
		}
	}
}
