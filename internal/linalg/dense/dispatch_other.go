//go:build !(amd64 || arm64) || noasm

package dense

func dot(x, y []float64) float64 { return dotGo(x, y) }

func axpy(alpha float64, x, y []float64) { axpyGo(alpha, x, y) }

func scale(alpha float64, x []float64) { scaleGo(alpha, x) }

func normInf(x []float64) float64 { return normInfGo(x) }

func rotate(x, y []float64, c, s float64) { rotateGo(x, y, c, s) }

func rankOneSweep(l, w []float64, v, beta float64) { rankOneSweepGo(l, w, v, beta) }

func scatterMul(y []float64, index []int32, a []float64, stride int, x []float64) bool {
	return scatterMulGo(y, index, a, stride, x)
}

func gatherMul(y []float64, index []int32, a []float64, stride int, x []float64) bool {
	return gatherMulGo(y, index, a, stride, x)
}

func subtractStrip(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64) {
	subtractStripGo(c, cStride, rows, at0, at1, a, aStride, b)
}
