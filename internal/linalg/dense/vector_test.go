package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
)

// kernels is one implementation of the vector kernels.
type kernels struct {
	name          string
	dot           func(x, y []float64) float64
	axpy          func(alpha float64, x, y []float64)
	scale         func(alpha float64, x []float64)
	normInf       func(x []float64) float64
	rotate, sweep func(x, y []float64, a, b float64)
}

var implementations = []kernels{
	{"chosen", Dot, Axpy, Scale, NormInf, Rotate, RankOneSweep},
	{"portable", dotGo, axpyGo, scaleGo, normInfGo, rotateGo, rankOneSweepGo},
}

// integers returns small whole numbers, on which every kernel is exact.
func integers(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(rng.IntN(41) - 20)
	}
	return x
}

func TestUpdatesMatchTheirDefinitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, k := range implementations {
		for _, c := range []struct {
			name  string
			apply func(x, y []float64)
			want  func(x, y float64) (float64, float64)
		}{
			{"axpy", func(x, y []float64) { k.axpy(3, x, y) }, func(x, y float64) (float64, float64) { return x, y + 3*x }},
			{"scale", func(x, _ []float64) { k.scale(3, x) }, func(x, y float64) (float64, float64) { return 3 * x, y }},
			{"rotate", func(x, y []float64) { k.rotate(x, y, 3, 5) }, func(x, y float64) (float64, float64) { return 3*x + 5*y, 3*y - 5*x }},
			{"sweep", func(x, y []float64) { k.sweep(x, y, 3, 5) }, func(l, w float64) (float64, float64) { return l + 5*(w-3*l), w - 3*l }},
		} {
			for n := range 70 {
				x, y := integers(rng, n+2), integers(rng, n+2) // the ends must stay as they are
				wantX, wantY := slices.Clone(x), slices.Clone(y)
				for i := 1; i <= n; i++ {
					wantX[i], wantY[i] = c.want(x[i], y[i])
				}
				if c.apply(x[1:n+1], y[1:n+1]); !slices.Equal(x, wantX) || !slices.Equal(y, wantY) {
					t.Fatalf("%s %s is wrong at length %d", k.name, c.name, n)
				}
			}
		}
	}
}

func TestReductionsMatchTheirDefinitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, k := range implementations {
		for n := range 70 {
			x, y := integers(rng, n), integers(rng, n)
			if got, want := k.dot(x, y), floats.Dot(x, y); got != want {
				t.Fatalf("%s dot of length %d = %v, want %v", k.name, n, got, want)
			}
			for i, kept := range x {
				for _, v := range []float64{-99, math.Inf(-1), math.NaN()} {
					x[i] = v
					if got := k.normInf(x); got != -v && !(math.IsNaN(got) && math.IsNaN(v)) {
						t.Fatalf("%s norm with %v at %d of %d = %v", k.name, v, i, n, got)
					}
				}
				x[i] = kept
			}
		}
	}
}

func TestDotIgnoresAlignment(t *testing.T) {
	x, moved := make([]float64, 67), make([]float64, 75)
	for i := range x {
		x[i] = math.Sin(float64(i))
	}
	for shift := range 8 {
		y := moved[shift : shift+len(x)]
		if copy(y, x); Dot(y, y) != Dot(x, x) {
			t.Errorf("a shift of %d changes the product", shift)
		}
	}
}

func TestNorm2KeepsItsRange(t *testing.T) {
	for _, unit := range []float64{0, 0x1p-1000, 1, 0x1p1000, math.Inf(1)} {
		if got := Norm2([]float64{3 * unit, 0, -4 * unit}); got != 5*unit {
			t.Errorf("norm = %v, want %v", got, 5*unit)
		}
	}
	if got := Norm2([]float64{1, math.NaN()}); !math.IsNaN(got) {
		t.Errorf("norm with NaN = %v", got)
	}
}

func mustPanic(t *testing.T, f func()) {
	t.Helper()
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	f()
}

func TestUnequalLengthsPanic(t *testing.T) {
	mustPanic(t, func() { Axpy(1, make([]float64, 3), make([]float64, 2)) })
}

func BenchmarkVector(b *testing.B) {
	blas := gonum.Implementation{}
	peer := kernels{
		name: "gonum", dot: floats.Dot, scale: floats.Scale,
		axpy:    func(alpha float64, x, y []float64) { floats.AddScaled(y, alpha, x) },
		normInf: func(x []float64) float64 { return floats.Norm(x, math.Inf(1)) },
		rotate:  func(x, y []float64, c, s float64) { blas.Drot(len(x), x, 1, y, 1, c, s) },
		sweep: func(l, w []float64, v, beta float64) {
			floats.AddScaled(w, -v, l)
			floats.AddScaled(l, beta, w)
		},
	}
	for _, n := range []int{16, 1000} {
		for _, k := range append(implementations, peer) {
			rng := rand.New(rand.NewPCG(3, 3))
			x, y := integers(rng, n), integers(rng, n)
			run := func(name string, f func()) {
				b.Run(fmt.Sprintf("%s/%d/%s", name, n, k.name), func(b *testing.B) {
					for b.Loop() {
						f()
					}
				})
			}
			run("Dot", func() { k.dot(x, y) })
			run("Axpy", func() { k.axpy(1e-9, x, y) })
			run("Scale", func() { k.scale(-1, x) })
			run("NormInf", func() { k.normInf(x) })
			run("Rotate", func() { k.rotate(x, y, 0.6, 0.8) })
			run("RankOneSweep", func() { k.sweep(x, y, 1e-9, 1e-9) })
		}
	}
}
