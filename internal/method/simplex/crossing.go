package simplex

// firstCrossing returns the first j at which d − step·alpha has the opposite of
// sign, or len(d).
func firstCrossing(d, alpha, sign []float64, step float64) int {
	alpha, sign = alpha[:len(d)], sign[:len(d)]
	for j := skipUncrossed(d, alpha, sign, step); j < len(d); j++ {
		if sign[j]*(d[j]-step*alpha[j]) < 0 {
			return j
		}
	}
	return len(d)
}
