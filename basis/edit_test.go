package basis

import (
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

func TestSetMatrixKeepsTheFactorsOfAnExtension(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 2))
		var entries sparse.Triplets
		m, n, options := 0, 0, lu.Options{ProductForm: seed%4 == 0}
		grow := func(rows, cols int) *lu.Matrix {
			for range 3 * (rows + cols) {
				for i, j := rng.IntN(m+rows), rng.IntN(n+cols); ; i, j = rng.IntN(m+rows), rng.IntN(n+cols) {
					if i >= m || j >= n {
						entries.Add(i, j, float64(1+rng.IntN(3)))
						break
					}
				}
			}
			m, n = m+rows, n+cols
			return (*lu.Matrix)(entries.Matrix(m, n))
		}
		first := 5 + 200*int(seed%2) // the larger keeps its row copy, with a border
		b := New(grow(first, first+3), options)
		mustFactorize(t, b)
		for range 12 {
			exchangeSome(rng, b)
			rows := rng.IntN(3)
			current := b.SetMatrix(grow(rows, rng.IntN(3)))
			if current != (rows == 0 || !options.ProductForm) {
				t.Fatalf("seed %d: current is %v after %d rows", seed, current, rows)
			}
			if !current {
				mustFactorize(t, b)
			}
			checkInvariants(t, rng, b)
		}
		entries.Value[0]++
		if b.SetMatrix(grow(0, 0)) || mustFactorize(t, b) > 0 {
			t.Fatalf("seed %d: another matrix must start from the slacks", seed)
		}
		checkInvariants(t, rng, b)
	}
}

func TestSetMatrixSeesAnOldRowBehindANewOne(t *testing.T) {
	b := New(&lu.Matrix{Rows: 2, Start: []int32{0, 1}, Index: []int32{0}, Value: []float64{1}}, lu.Options{})
	mustFactorize(t, b)
	if b.SetMatrix(&lu.Matrix{Rows: 3, Start: []int32{0, 3}, Index: []int32{0, 2, 1}, Value: []float64{1, 1, 1}}) {
		t.Fatal("a new entry in an old row passed for an extension")
	}
}

func exchangeSome(rng *rand.Rand, b *Basis) {
	column := lu.NewVector(b.matrix.Rows)
	for range 4 {
		j := rng.IntN(len(b.state))
		b.Column(j, column)
		for _, p := range column.Pattern {
			if v := column.Values[p]; b.state[j] != Basic && v*v > 0.1 && b.Exchange(int(p), j, column, AtLower) == nil {
				break
			}
		}
	}
}
