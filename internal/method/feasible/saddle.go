package feasible

import (
	"math"
	"slices"
)

// LeaveSaddle looks for a clearly lower point a short way from a stationary one,
// along each superbasic's edge and between each two neighbouring edges. It moves
// to the first that it finds, and reports whether there was one. It is meant for
// a start, which symmetry can put on a saddle that iterations would never reach.
func (at *Point) LeaveSaddle(objective func(x []float64) float64) bool {
	// Over a relative step of stride, a curvature of ordinary size lowers f by far more than clearly.
	const stride, clearly = 1e-2, 1e-9
	f, x := objective(at.X), slices.Clone(at.X)
	lower := func(moves ...Direction) bool {
		copy(x, at.X)
		for _, d := range moves {
			for k, j := range d.Index {
				x[j] += d.Value[k]
			}
		}
		return objective(x) < f-clearly*max(1, math.Abs(f))
	}
	var previous Direction
	for _, j := range at.Superbasics() {
		if at.monitor.Halted() {
			break
		}
		edge := at.Edge(int(j))
		// With half the room each, two moves are feasible together.
		step := min(stride*max(1, math.Abs(at.X[j])), at.Room(edge, 1)/2, at.Room(edge, -1)/2)
		ahead, back := edge.Scaled(step), edge.Scaled(-step)
		if lower(ahead, previous) || lower(back, previous) || previous.Index != nil && lower(ahead) {
			copy(at.X, x)
			return true
		}
		previous = ahead
	}
	return false
}
