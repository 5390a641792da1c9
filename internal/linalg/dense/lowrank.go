package dense

// MaxRank bounds the terms of a LowRank. Each is a dense vector, and costs a solve at every factorization.
const MaxRank = 40

// RankOne is the matrix Weight·Vector·Vectorᵀ.
type RankOne struct {
	Weight float64
	Vector []float64
}

// LowRank is the sum of its terms.
type LowRank []RankOne

// AddMul adds the product with v to y. Both may be longer than the terms' vectors.
func (l LowRank) AddMul(y, v []float64) {
	for _, t := range l {
		n := len(t.Vector)
		Axpy(t.Weight*Dot(t.Vector, v[:n]), t.Vector, y[:n])
	}
}
