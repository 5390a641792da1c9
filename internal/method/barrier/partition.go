package barrier

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// CrossOver gives the end of a run a partition. If it is an optimum, its variables go onto their
// active bounds and its multipliers become those of the basis, as far as it then still passes the check.
func CrossOver(w *nlp.Space) {
	_, n := w.Size()
	sol, at := w.Point, w.NewIterate()
	states, y := activeStates(w), sol.D[n:]
	passes := func(y []float64) bool {
		return sol.Status == model.Optimal && w.CheckClosely(at, y).Within(w.Tolerances)
	}
	copy(at.X, sol.X)
	(&model.Model{Lower: w.Lower, Upper: w.Upper}).Place(at.X, states)
	if !w.Differentiate(at) || !passes(y) {
		if copy(at.X, sol.X); !w.Differentiate(at) {
			return
		}
	}
	copy(sol.X[copy(sol.X, at.X[:n]):], at.C)
	if w.Monitor.Halted() {
		return
	}

	linear := w.Linearization(at)
	vertex := &model.Solution{X: slices.Clone(sol.X), State: states, D: make([]float64, len(sol.X))}
	linear.SetActivities(vertex.X)
	linear.Place(vertex.X, states)
	linear.ReducedCosts(vertex.D, at.G, y)
	curvature, h := make([]float64, len(sol.X)), w.Hessian(at.X, 1, y)
	for j := range n {
		curvature[j] = math.Abs(h.At(j, j))
	}
	d := interior.Partition(linear, vertex, curvature, w.Monitor)
	if d == nil {
		return
	}
	for j, state := range states {
		if j >= n && (state == basis.Basic || state == basis.Superbasic) {
			d[j] = 0
		}
	}
	if sol.State = states; passes(d[n:]) {
		copy(y, d[n:])
	}
}

// activeStates puts a variable on a bound if it is near it, and nearer than its reduced cost is to zero.
func activeStates(w *nlp.Space) []basis.State {
	const near = 1e-5
	sol := w.Point
	states := make([]basis.State, len(sol.X))
	for j, x := range sol.X {
		limit := min(near*max(1, math.Abs(x)), max(math.Abs(sol.D[j]), w.Tolerances.Drift()))
		switch {
		case x-w.Lower[j] <= limit && x-w.Lower[j] <= w.Upper[j]-x, w.Lower[j] == w.Upper[j]:
			states[j] = basis.AtLower
		case w.Upper[j]-x <= limit:
			states[j] = basis.AtUpper
		default:
			states[j] = basis.Superbasic
		}
	}
	return states
}
