//go:build !amd64 || noasm

package lu

func stream(terms []term, way direction, x []float64) { streamGo(terms, way, x) }

func streamTransposed(terms []term, x []float64) { streamTransposedGo(terms, x) }

func sift(pattern []int32, x []float64, drop float64) int { return siftGo(pattern, 0, x, 0, drop) }
