package basis

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

// In a discretized differential equation nearly every row has an entry as large as all its
// others together. By the maximum principle those pivots leave no entry of Z above 1, so the
// elimination, which costs more than factorizing B, is not needed to find them.

const (
	// leastDominant is the rows from which that elimination is worth sparing.
	leastDominant = 200
	// A row without such a pivot costs an exchange. One row in exchangeShare may, up to mostExchanges.
	exchangeShare, mostExchanges = 40, 40
)

func exchangeLimit(rows int) int { return min(rows/exchangeShare, mostExchanges) }

// dominantPivots returns the pivot of each row of r, or -1. It returns nil if too many lack one.
func (r *remainder) dominantPivots(weight []float64) []int32 {
	if len(r.rows) < leastDominant {
		return nil
	}
	pivots, taken, lacking := make([]int32, len(r.rows)), make([]bool, len(r.candidates)), 0
	for i := range pivots {
		if pivots[i] = r.dominantEntry(i, weight, taken); pivots[i] >= 0 {
			taken[pivots[i]] = true
		} else if lacking++; lacking > exchangeLimit(len(r.rows)) {
			return nil
		}
	}
	return pivots
}

// dominantEntry judges row i without the weights, but refuses a pivot that they make slight.
func (r *remainder) dominantEntry(i int, weight []float64, taken []bool) int32 {
	const rounding, slight = 1e-12, 1e-2
	index, values := r.transpose.Column(i)
	best, size, weighted, sum, largest := int32(-1), 0.0, 0.0, 0.0, 0.0
	for p, k := range index {
		v := math.Abs(values[p])
		own := v / weight[r.candidates[k]]
		sum, largest = sum+own, max(largest, v)
		if own > size && !taken[k] {
			best, size, weighted = k, own, v
		}
	}
	if 2*size < (1-rounding)*sum || weighted < slight*largest {
		return -1
	}
	return best
}

// exchangeSlacks factorizes B, and replaces the slacks that cover rows of r without being
// candidates, each by the largest weighted entry in its row of B⁻¹Ā. They go back to the
// states that they had before. It returns false if they are too many.
func (b *Basis) exchangeSlacks(r *remainder, weight []float64, before []State) (done bool, err error) {
	repairs, err := b.factorizeStrictly()
	if err != nil || repairs > exchangeLimit(len(r.rows)) {
		return false, err
	}
	var rho, alpha *lu.Vector
	for k, i := range r.rows {
		slack := b.columns() + int(i)
		if b.state[slack] != Basic || weight[slack] > 0 {
			continue
		}
		if b.interrupted() {
			return false, lu.ErrInterrupted
		}
		if rho == nil {
			rho, alpha = lu.NewVector(b.matrix.Rows), lu.NewVector(len(weight))
		}
		position := b.Position(slack)
		b.Row(position, rho, alpha)
		entering := largestWeighted(alpha, weight, choiceRankTolerance*columnSize(r.transpose, k))
		if entering < 0 {
			continue
		}
		leaving := before[slack]
		if leaving == Basic {
			leaving = Superbasic
		}
		b.Column(entering, rho)
		if b.Exchange(position, entering, rho, leaving) != nil {
			return false, nil
		}
	}
	return true, nil
}

// largestWeighted returns the place of v's largest weighted entry above least, or -1.
func largestWeighted(v *lu.Vector, weight []float64, least float64) int {
	best := -1
	for _, j := range v.Pattern {
		if size := weight[j] * math.Abs(v.Values[j]); size > least {
			best, least = int(j), size
		}
	}
	return best
}

func columnSize(a *sparse.Matrix, j int) float64 {
	_, values := a.Column(j)
	return dense.NormInf(values)
}
