package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// margin is the number of entries after an operand, which a kernel must leave alone.
const margin = 8

// specials are planted among whole numbers. Whatever the order of its sums, a kernel then has one right result.
var specials = []float64{0, math.NaN(), math.Inf(1), math.Inf(-1)}

// operands returns whole numbers for vectors of the given lengths, with one entry set to special. Vector k
// begins shifts>>2k&3 entries into its storage, and has a margin after it.
func operands(rng *rand.Rand, shifts int, special float64, lengths []int) (storage, vectors [][]float64) {
	for k, n := range lengths {
		shift := shifts >> (2 * k) & 3
		whole := integers(rng, shift+n+margin)
		storage, vectors = append(storage, whole), append(vectors, whole[shift:shift+n])
	}
	if v := vectors[rng.IntN(len(vectors))]; len(v) > 0 {
		v[rng.IntN(len(v))] = special
	}
	return storage, vectors
}

func sameNumber(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// compareKernels runs two versions of a kernel on equal operands, at every alignment and with each special value.
func compareKernels(t *testing.T, name string, chosen, portable func(v [][]float64) float64, lengths ...int) {
	t.Helper()
	for shifts := range 1 << (2 * len(lengths)) {
		for s, special := range specials {
			run := func(kernel func([][]float64) float64) []float64 {
				storage, vectors := operands(rand.New(rand.NewPCG(uint64(shifts), uint64(s))), shifts, special, lengths)
				result := kernel(vectors)
				return append(slices.Concat(storage...), result)
			}
			if got, want := run(chosen), run(portable); !slices.EqualFunc(got, want, sameNumber) {
				t.Fatalf("%s at lengths %v, shifts %#x, with %v:\ngot  %v\nwant %v", name, lengths, shifts, special, got, want)
			}
		}
	}
}

func TestVectorKernelsAgreeAtEveryLengthAndAlignment(t *testing.T) {
	for name, apply := range map[string]func(k kernels, x, y []float64) float64{
		"dot":          func(k kernels, x, y []float64) float64 { return k.dot(x, y) },
		"normInf":      func(k kernels, x, _ []float64) float64 { return k.normInf(x) },
		"axpy":         func(k kernels, x, y []float64) float64 { k.axpy(-3, x, y); return 0 },
		"axpy by 0":    func(k kernels, x, y []float64) float64 { k.axpy(0, x, y); return 0 },
		"scale":        func(k kernels, x, _ []float64) float64 { k.scale(-3, x); return 0 },
		"scale by Inf": func(k kernels, x, _ []float64) float64 { k.scale(math.Inf(1), x); return 0 },
		"rotate":       func(k kernels, x, y []float64) float64 { k.rotate(x, y, 3, -5); return 0 },
		"sweep":        func(k kernels, x, y []float64) float64 { k.sweep(x, y, 3, -5); return 0 },
	} {
		chosen := func(v [][]float64) float64 { return apply(implementations[0], v[0], v[1]) }
		portable := func(v [][]float64) float64 { return apply(implementations[1], v[0], v[1]) }
		for n := range 42 {
			compareKernels(t, name, chosen, portable, n, n)
		}
	}
}

func TestIndexedKernelsAgreeAtEveryShapeAndAlignment(t *testing.T) {
	const height, stride = 11, 4 * Lane
	rng := rand.New(rand.NewPCG(7, 7))
	for count := range 10 {
		index := rising(rng, count, height)
		on := func(kernel func([]float64, []int32, []float64, int, []float64) bool) func([][]float64) float64 {
			return func(v [][]float64) float64 {
				if !kernel(v[0], index, v[1], stride, v[2]) {
					t.Fatalf("the index %v is refused", index)
				}
				return 0
			}
		}
		for width := Lane; width <= stride; width += Lane {
			compareKernels(t, "scatterMul", on(scatterMul), on(scatterMulGo), height, count*stride, width)
			compareKernels(t, "gatherMul", on(gatherMul), on(gatherMulGo), height, count*stride, width)
		}
	}
}

func TestStripKernelsAgreeAtEveryShapeAndAlignment(t *testing.T) {
	const height, cStride, aStride = 14, 3 * Lane, 2 * Lane
	rng := rand.New(rand.NewPCG(8, 8))
	for count := 1; count < height; count++ {
		for depth := 1; depth <= aStride; depth++ {
			rows, at0, at1 := rising(rng, count, height), rng.IntN(cStride-Lane+1), rng.IntN(cStride-Lane+1)
			on := func(kernel func([]float64, int, []int32, int, int, []float64, int, []float64)) func([][]float64) float64 {
				return func(v [][]float64) float64 {
					kernel(v[0], cStride, rows, at0, at1, v[1], aStride, v[2])
					return 0
				}
			}
			compareKernels(t, "subtractStrip", on(subtractStrip), on(subtractStripGo), height*cStride, count*aStride, depth*stripWidth)
		}
	}
}

func TestIndexIsCheckedAtEveryPlace(t *testing.T) {
	const count = 9
	a, x, y := Block{make([]float64, count*Lane), Lane}, make([]float64, Lane), make([]float64, 3)
	for k := range count {
		for _, wrong := range []int32{math.MinInt32, -1, int32(len(y)), math.MaxInt32} {
			index := make([]int32, count)
			index[k] = wrong
			mustPanic(t, func() { a.ScatterMul(y, index, x) })
			mustPanic(t, func() { a.GatherMul(x, index, y) })
		}
	}
}

func TestPackingKernelsAgreeWithEveryGap(t *testing.T) {
	const stride = 3 * Lane
	for present := range 1 << Lane {
		var source laneSource
		for i := range Lane {
			if present>>i&1 != 0 {
				source.offset[i], source.mask[i] = (Lane-1-i)*stride, -1
			}
		}
		on := func(kernel func(to, d, a []float64, l *laneSource)) func([][]float64) float64 {
			return func(v [][]float64) float64 { kernel(v[0], v[1], v[2], &source); return 0 }
		}
		for _, depth := range []int{1, 2, 3, 4, 9, stride} {
			compareKernels(t, "packLane", on(packLane), on(packLaneGo), depth*stripWidth, depth, Lane*stride)
		}
	}
}

// A kernel may spread NaN or Inf to other entries of its row, through the corner's zeros.
func TestCornerKernelsAgreeOnFiniteRows(t *testing.T) {
	const stride = 3 * Lane
	rng := rand.New(rand.NewPCG(9, 9))
	var corner Corner
	copy(corner.Inverse[:], integers(rng, stripWidth))
	for k := range corner.Upper {
		copy(corner.Upper[k][k+1:], integers(rng, stripWidth))
	}
	for _, wide := range []bool{false, true} {
		on := func(kernel func([]float64, int, *Corner, bool)) func([][]float64) float64 {
			return func(v [][]float64) float64 {
				kernel(v[0], stride, &corner, wide)
				for row := range slices.Chunk(v[0], stride) {
					if size := normInfGo(row); math.IsNaN(size) || math.IsInf(size, 0) {
						clear(row)
					}
				}
				return 0
			}
		}
		for rows := 1; rows < 6; rows++ {
			compareKernels(t, "solveRows", on(solveRows), on(solveRowsGo), rows*stride)
			compareKernels(t, "solveRows from the second lane", on(solveRows), on(solveRowsGo), rows*stride-Lane)
		}
	}
}
