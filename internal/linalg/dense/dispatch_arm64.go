//go:build !noasm

package dense

// Every arm64 processor has NEON, so these kernels are called without a test.

//go:noescape
func dot(x, y []float64) float64

//go:noescape
func axpy(alpha float64, x, y []float64)

//go:noescape
func scale(alpha float64, x []float64)

//go:noescape
func normInf(x []float64) float64

//go:noescape
func rotate(x, y []float64, c, s float64)

//go:noescape
func rankOneSweep(l, w []float64, v, beta float64)

//go:noescape
func scatterMul(y []float64, index []int32, a []float64, stride int, x []float64) bool

//go:noescape
func gatherMul(y []float64, index []int32, a []float64, stride int, x []float64) bool

//go:noescape
func subtractStrip(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64)
