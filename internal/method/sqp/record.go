package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// record is the best iterate so far: an optimal one, or else the lowest feasible one, or else that of least violation.
type record struct {
	assessment
	x, d  []float64 // with the activities, and the reduced costs
	state []basis.State
}

func (b *record) reset() { b.assessment = assessment{merit: merit{math.Inf(1), math.Inf(1)}} }

func (b *record) offer(r *run, a assessment) {
	switch {
	case a.optimal:
	case b.optimal, b.feasible && !(a.feasible && a.f <= b.f):
		return
	case !a.feasible && a.violation > b.violation:
		return
	}
	b.keep(r, a)
}

func (b *record) keep(r *run, a assessment) {
	r.reduceCosts()
	b.assessment, b.d, b.state = a, reuse.Copy(b.d, r.d), reuse.Copy(b.state, r.state)
	b.x = append(append(b.x[:0], r.at.X[:len(r.at.G)]...), r.at.C...)
}

// finish gives the workspace the best point, with a partition that agrees with it.
func (r *run) finish(status model.Status) {
	b, out := &r.best, r.Point
	if status == model.Stalled && b.optimal {
		status = model.Optimal
	}
	out.Status, out.X, out.D, out.State = status, reuse.Copy(out.X, b.x), reuse.Copy(out.D, b.d), reuse.Copy(out.State, b.state)
	if m, _ := r.Size(); count(out.State, basis.Basic) != m {
		r.CompleteBasis(r.at, out.State)
	}
	for j, state := range out.State {
		if state != basis.Basic {
			out.State[j] = r.stateAt(j, out.X[j], state)
		}
	}
}

// stateAt returns the state of variable j outside the basis. It stays on the bound that it
// was held at if it is near that, as a row's activity is, or a column at an open bound.
func (r *run) stateAt(j int, x float64, was basis.State) basis.State {
	near := 10 * r.Tolerances.Primal * size(x)
	switch {
	case was == basis.AtUpper && r.Upper[j]-x <= near:
		return basis.AtUpper
	case was == basis.AtLower && x-r.Lower[j] <= near, x <= r.Lower[j]:
		return basis.AtLower
	case x >= r.Upper[j]:
		return basis.AtUpper
	}
	return basis.Superbasic
}
