package dense

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

// rising returns count distinct numbers below limit.
func rising(rng *rand.Rand, count, limit int) []int32 {
	chosen := make([]int32, count)
	for k, i := range rng.Perm(limit)[:count] {
		chosen[k] = int32(i)
	}
	slices.Sort(chosen)
	return chosen
}

func randomBlock(rng *rand.Rand, rows, cols int) Block {
	return Block{integers(rng, rows*Padded(cols)), Padded(cols)}
}

func TestProductMatchesItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	var product Product
	for trial := range 200 {
		height, width, depth := 1+rng.IntN(200), 1+rng.IntN(30), 1+rng.IntN(130)
		rows := rising(rng, 1+rng.IntN(height), height)
		cols := rising(rng, min(len(rows), 1+rng.IntN(width)), width)
		c, a, d := randomBlock(rng, height, width), randomBlock(rng, len(rows), depth), integers(rng, depth)
		want := Block{slices.Clone(c.Data), c.Stride}
		product.Subtract(c, rows, cols, a, d)
		for i, row := range rows {
			for j, col := range cols {
				for k := range d {
					want.Row(int(row))[col] -= a.Row(i)[k] * d[k] * a.Row(j)[k]
				}
				if j > i {
					want.Row(int(row))[col] = c.Row(int(row))[col]
				}
			}
		}
		if !slices.Equal(c.Data, want.Data) {
			t.Fatalf("trial %d is wrong", trial)
		}
	}
}

func TestBlockKernelsMatchThePortableOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for count := 1; count < 20; count++ {
		a, index := randomBlock(rng, count, 16), rising(rng, count, 30)
		x, y := integers(rng, Lane*(count%5)), integers(rng, 30)
		wantX, wantY := slices.Clone(x), slices.Clone(y)
		a.ScatterMul(y, index, x)
		a.GatherMul(x, index, y)
		scatterMulGo(wantY, index, a.Data, a.Stride, wantX)
		gatherMulGo(wantY, index, a.Data, a.Stride, wantX)

		c, b := integers(rng, 30*12), integers(rng, 7*stripWidth)
		wantC := slices.Clone(c)
		subtractStrip(c, 12, index, 1, 7, a.Data, a.Stride, b)
		subtractStripGo(wantC, 12, index, 1, 7, a.Data, a.Stride, b)
		if !slices.Equal(x, wantX) || !slices.Equal(y, wantY) || !slices.Equal(c, wantC) {
			t.Errorf("the kernels differ on %d rows", count)
		}
	}
}

func TestIndexOutOfRangePanics(t *testing.T) {
	a, v := Block{make([]float64, Lane), Lane}, make([]float64, Lane)
	for _, index := range [][]int32{{-1}, {Lane}} {
		mustPanic(t, func() { a.ScatterMul(v, index, v) })
		mustPanic(t, func() { a.GatherMul(v, index, v) })
		mustPanic(t, func() { new(Product).Subtract(a, index, []int32{0}, a, v) })
	}
}

func BenchmarkProduct(b *testing.B) {
	const height, width = 1000, 120
	rng := rand.New(rand.NewPCG(6, 6))
	c, a, d, rows := randomBlock(rng, height, width), randomBlock(rng, height, width), integers(rng, width), rising(rng, height, height)
	b.Run("chosen", func(b *testing.B) {
		var product Product
		for b.Loop() {
			product.Subtract(c, rows, rows[:width], a, d)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			gonum.Implementation{}.Dgemm(blas.NoTrans, blas.Trans, height, width, width, -1, a.Data, width, a.Data, width, 1, c.Data, width)
		}
	})
}
