//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// hasAVX512 changes no result: its kernel rounds as that for AVX2 does. VBMI2 leaves
// out the first processors with it, which lower their clock.
var hasAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512VBMI2

func dot(x, y []float64) float64 {
	if hasAVX2 {
		return dotAVX2(x, y)
	}
	return dotGo(x, y)
}

//go:noescape
func dotAVX2(x, y []float64) float64

func axpy(alpha float64, x, y []float64) {
	if hasAVX2 {
		axpyAVX2(alpha, x, y)
	} else {
		axpyGo(alpha, x, y)
	}
}

//go:noescape
func axpyAVX2(alpha float64, x, y []float64)

func scale(alpha float64, x []float64) {
	if hasAVX2 {
		scaleAVX2(alpha, x)
	} else {
		scaleGo(alpha, x)
	}
}

//go:noescape
func scaleAVX2(alpha float64, x []float64)

func normInf(x []float64) float64 {
	if hasAVX2 {
		return normInfAVX2(x)
	}
	return normInfGo(x)
}

//go:noescape
func normInfAVX2(x []float64) float64

func rotate(x, y []float64, c, s float64) {
	if hasAVX2 {
		rotateAVX2(x, y, c, s)
	} else {
		rotateGo(x, y, c, s)
	}
}

//go:noescape
func rotateAVX2(x, y []float64, c, s float64)

func rankOneSweep(l, w []float64, v, beta float64) {
	if hasAVX2 {
		rankOneSweepAVX2(l, w, v, beta)
	} else {
		rankOneSweepGo(l, w, v, beta)
	}
}

//go:noescape
func rankOneSweepAVX2(l, w []float64, v, beta float64)

func scatterMul(y []float64, index []int32, a []float64, stride int, x []float64) bool {
	if hasAVX2 {
		return scatterMulAVX2(y, index, a, stride, x)
	}
	return scatterMulGo(y, index, a, stride, x)
}

//go:noescape
func scatterMulAVX2(y []float64, index []int32, a []float64, stride int, x []float64) bool

func gatherMul(y []float64, index []int32, a []float64, stride int, x []float64) bool {
	if hasAVX2 {
		return gatherMulAVX2(y, index, a, stride, x)
	}
	return gatherMulGo(y, index, a, stride, x)
}

//go:noescape
func gatherMulAVX2(y []float64, index []int32, a []float64, stride int, x []float64) bool

func subtractStrip(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64) {
	if !hasAVX2 {
		subtractStripGo(c, cStride, rows, at0, at1, a, aStride, b)
		return
	}
	done := 0
	if hasAVX512 && len(rows) >= tileRows {
		done = len(rows) - len(rows)%tileRows
		subtractStripAVX512(c, cStride, rows[:done], at0, at1, a, aStride, b)
	}
	if done < len(rows) {
		subtractStripAVX2(c, cStride, rows[done:], at0, at1, a[done*aStride:], aStride, b)
	}
}

//go:noescape
func subtractStripAVX512(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64)

//go:noescape
func subtractStripAVX2(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64)
