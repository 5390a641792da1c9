//go:build !amd64 || noasm

package dense

func dot(x, y []float64) float64 { return dotGo(x, y) }

func axpy(alpha float64, x, y []float64) { axpyGo(alpha, x, y) }

func scale(alpha float64, x []float64) { scaleGo(alpha, x) }

func normInf(x []float64) float64 { return normInfGo(x) }

func rotate(x, y []float64, c, s float64) { rotateGo(x, y, c, s) }

func rankOneSweep(l, w []float64, v, beta float64) { rankOneSweepGo(l, w, v, beta) }
