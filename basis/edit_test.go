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
		b := New(grow(5, 8), options)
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
