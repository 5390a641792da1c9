package dense

import "math"

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyGo(alpha float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

func scaleGo(alpha float64, x []float64) {
	for i := range x {
		x[i] *= alpha
	}
}

// normInfGo compares bit patterns, in whose order NaN comes after infinity.
func normInfGo(x []float64) float64 {
	var largest uint64
	for _, v := range x {
		largest = max(largest, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(largest >> 1)
}

func rotateGo(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, v := range x {
		x[i], y[i] = c*v+s*y[i], c*y[i]-s*v
	}
}

func rankOneSweepGo(l, w []float64, v, beta float64) {
	w = w[:len(l)]
	for i, li := range l {
		wi := w[i] - v*li
		w[i], l[i] = wi, li+beta*wi
	}
}

func scatterMulGo(y []float64, index []int32, a []float64, stride int, x []float64) bool {
	for k, i := range index {
		y[i] -= dotGo(x, a[k*stride:])
	}
	return true
}

func gatherMulGo(y []float64, index []int32, a []float64, stride int, x []float64) bool {
	for k, i := range index {
		axpyGo(-y[i], a[k*stride:][:len(x)], x)
	}
	return true
}

// subtractStripGo subtracts a·b, whose two lanes go to the columns at0 and at1,
// from the given rows of c.
func subtractStripGo(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64) {
	for r, i := range rows {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for k, v := range a[r*aStride:][:len(b)/stripWidth] {
			bk := (*[stripWidth]float64)(b[k*stripWidth:])
			s0, s1, s2, s3 = s0+v*bk[0], s1+v*bk[1], s2+v*bk[2], s3+v*bk[3]
			s4, s5, s6, s7 = s4+v*bk[4], s5+v*bk[5], s6+v*bk[6], s7+v*bk[7]
		}
		row := c[int(i)*cStride:]
		u, w := (*[Lane]float64)(row[at0:]), (*[Lane]float64)(row[at1:])
		u[0], u[1], u[2], u[3] = u[0]-s0, u[1]-s1, u[2]-s2, u[3]-s3
		w[0], w[1], w[2], w[3] = w[0]-s4, w[1]-s5, w[2]-s6, w[3]-s7
	}
}
