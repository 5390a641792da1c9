//go:build !noasm

package simplex

import "golang.org/x/sys/cpu"

// skipUncrossed returns a length of the slices that holds no crossing.
func skipUncrossed(d, alpha, sign []float64, step float64) int {
	if !cpu.X86.HasAVX {
		return 0
	}
	return skipUncrossedAVX(d, alpha, sign, step)
}

//go:noescape
func skipUncrossedAVX(d, alpha, sign []float64, step float64) int
