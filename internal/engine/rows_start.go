package engine

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// startNumber returns start number k, by column. Number 0 is the user's. Without one it is near the origin, but
// in general position, since at 0 slopes vanish and symmetry traps the iterates. The others are those of a multistart.
// After starts where the functions are undefined, some are drawn in close, since the variables may be tiny.
func (r *rowSolve) startNumber(k, undefined int) []float64 {
	p := r.w.Given()
	x, random := p.Origin(r.Start).X[:len(p.Cost)], rand.New(rand.NewPCG(0, 14))
	if k > 0 {
		share := [...]float64{1, 1, 1e-3, 1, 1e-6, 1, 1e-9}[undefined%7]
		for j, far := range seededStart(p, r.Start, k) {
			x[j] += share * (far - x[j])
		}
		return x
	}
	for j, centre := range x {
		distance := min(1, (p.Upper[j]-p.Lower[j])/2) * (1 - random.Float64()/2)
		if r.Start == nil && r.w.Curved[j] {
			x[j] += math.Copysign(distance, p.Upper[j]-centre-distance)
		}
	}
	return x
}

// startNear returns the columns of x with the nonlinear ones moved a little, in a direction that depends on the seed.
func (r *rowSolve) startNear(x []float64, seed int) []float64 {
	const share = 0.1
	p, random := r.w.Given(), rand.New(rand.NewPCG(uint64(seed), 15))
	x = slices.Clone(x[:len(p.Cost)])
	for j, curved := range r.w.Curved {
		step := share * min(max(1, math.Abs(x[j])), p.Upper[j]-p.Lower[j]) * (2*random.Float64() - 1)
		if p.Clip(j, x[j]+step) != x[j]+step {
			step = -step
		}
		if curved {
			x[j] += step
		}
	}
	return x
}

// meetLinearRows moves the point to the nearest one on the linear rows, and returns its status.
func (r *rowSolve) meetLinearRows() model.Status {
	w := r.w
	linear := w.LinearPart()
	_, n := linear.Size()
	space := &work.Space{Tolerances: w.Tolerances}
	space.Load(linear, r.ProductForm, &r.Monitor)
	r.Monitor.Factor = w.Factor()
	space.Begin(w.Point.X[:n])
	if space.IsFeasible(space.Point.X) {
		return model.Feasible
	}
	start := &starter{Space: space, auto: true, keepsPoint: true, rowTolerance: w.Tolerances.Primal, hasRay: func() bool { return false }}
	status := start.findFeasible()
	sol := space.Take()
	w.Point = &model.Solution{Status: status, X: sol.X, Certificate: sol.Certificate}
	return status
}

// moveInside moves the point strictly inside the bounds and onto the linear rows, and reports whether it could.
func (r *rowSolve) moveInside() bool {
	defer r.Monitor.Auxiliary("moving inside")()
	w := r.w
	linear := w.LinearPart()
	x := interior.Inside(linear, w.Point.X, interior.NewRowTest(linear, w.Tolerances.Primal, w.Unit), &r.Monitor)
	if x != nil {
		w.Point = &model.Solution{X: x}
	}
	return x != nil
}
