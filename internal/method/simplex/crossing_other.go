//go:build !amd64 || noasm

package simplex

// skipUncrossed leaves the whole search to the portable loop.
func skipUncrossed(d, alpha, sign []float64, step float64) int { return 0 }
