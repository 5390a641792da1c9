// Package dense holds the kernels for dense vectors and blocks. On amd64 they use
// AVX2 and FMA where the processor has both, and on arm64 NEON; elsewhere, and under the
// build tag noasm, they are plain Go. Results never depend on a slice's alignment.
//
// Vectors passed together must have one length and, if written, must not overlap.
package dense

import "math"

// Dot returns xᵀy.
func Dot(x, y []float64) float64 {
	checkLengths(x, y)
	return dot(x, y)
}

// Axpy adds alpha·x to y.
func Axpy(alpha float64, x, y []float64) {
	checkLengths(x, y)
	axpy(alpha, x, y)
}

// Scale multiplies x by alpha.
func Scale(alpha float64, x []float64) { scale(alpha, x) }

// NormInf returns the largest magnitude in x, or NaN if x holds one.
func NormInf(x []float64) float64 { return normInf(x) }

// Norm2 returns the Euclidean norm of x, free of overflow and underflow.
func Norm2(x []float64) float64 {
	// Squares that underflow cannot matter to a sum above this.
	const safeSum = 0x1p-900
	if sum := dot(x, x); sum > safeSum && sum <= math.MaxFloat64 {
		return math.Sqrt(sum)
	}
	largest := normInf(x)
	if largest == 0 || !(largest <= math.MaxFloat64) {
		return largest
	}
	sum := 0.0
	for _, v := range x {
		v /= largest
		sum += v * v
	}
	return largest * math.Sqrt(sum)
}

// Rotate applies a plane rotation: x, y ← c·x + s·y, c·y − s·x.
func Rotate(x, y []float64, c, s float64) {
	checkLengths(x, y)
	rotate(x, y, c, s)
}

// RankOneSweep carries a rank-one change of LDLᵀ through the column l of L:
// w −= v·l, and then l += beta·w.
func RankOneSweep(l, w []float64, v, beta float64) {
	checkLengths(l, w)
	rankOneSweep(l, w, v, beta)
}

func checkLengths(x, y []float64) {
	if len(x) != len(y) {
		panic("dense: vectors differ in length")
	}
}

// TypicalSize returns the geometric mean of the positive entries, or 1.
func TypicalSize(v []float64) float64 {
	exponents, count := 0, 0
	for _, x := range v {
		if x > 0 {
			_, e := math.Frexp(x)
			exponents, count = exponents+e-1, count+1
		}
	}
	return math.Exp2(float64(exponents) / float64(max(1, count)))
}

// AddExactly is Knuth's error-free sum. It returns sum + v as rounded, and lost plus what that rounding has lost.
func AddExactly(sum, lost, v float64) (float64, float64) {
	next := sum + v
	part := next - sum
	return next, lost + ((sum - (next - part)) + (v - part))
}
