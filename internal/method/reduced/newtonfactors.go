package reduced

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// newtonFactors is the preconditioner of Newton's method. It is whichever of these
// costs the least counted work: a dense factor of the reduced Hessian, updated as
// the partition changes; sparse factors of the KKT matrix; the same for a diagonal
// Hessian, where the exact one is missing or fills too much; or that diagonal alone.
type newtonFactors struct {
	objective *model.Objective
	equations *curvature.Equations
	monitor   *model.Monitor

	dense    curvature.Reduced
	useDense bool

	face  curvature.Face // without a system until needed, or if there is none
	exact bool           // face is for the true Hessian

	shifted     curvature.Hessian // the true one, with the inertia correction as its diagonal
	regularized curvature.Hessian // the same a little stiffer, as it is factorized
	own         curvature.Hessian // the diagonal estimate
	inertia     curvature.InertiaCorrection

	outdated   bool    // the Hessian has changed since the factorization
	untouched  bool    // the partition has not
	debt       float64 // work that a new factorization would have saved
	sparseWork float64 // spent on sparse factors since there was a dense one

	kept     keptFactors
	resumed  bool           // this run has begun with the last one's factors
	dominant *sparse.Matrix // the last Q found to be diagonally dominant

	v, hv, scratch []float64 // over all variables
}

const (
	// regularization makes a singular reduced Hessian definite, relative to the
	// variable's own curvature and to the typical one.
	regularization = 1e-10
	// firstShift, against the typical curvature, and its growth are empirical.
	firstShift, firstShiftRise = 1e-3, 8
	// indefinite is the relative pivot below which curvature is truly negative.
	indefinite = -1e-7
)

// reset readies the factors for a run, with what still holds of the last one's.
func (f *newtonFactors) reset(w *work.Space, at *point) {
	f.objective, f.equations, f.monitor = w.Objective, &w.Equations, w.Monitor
	f.inertia, f.debt = curvature.InertiaCorrection{}, 0
	f.resumed = f.resume(at)
	if f.resumed {
		return
	}
	f.sparseWork = 0
	f.useDense, f.exact, f.outdated, f.untouched = false, false, true, false
	f.face.Use(nil, 0)
	f.shifted.Matrix, f.regularized.Matrix = nil, nil
	f.shifted.LowRank, f.regularized.LowRank = nil, nil
}

// loadHessian evaluates the second derivatives at the point.
func (f *newtonFactors) loadHessian(at *point) {
	if !f.objective.HasHessian() {
		return
	}
	f.shifted.Matrix = f.objective.Hessian(at.x)
	f.shifted.LowRank = f.objective.LowRank()
	f.regularized.Matrix, f.regularized.LowRank = f.shifted.Matrix, f.shifted.LowRank
	if f.outdated {
		at.diagonal.Read(f.shifted.Matrix)
	}
}

// mul is h.Mul, with the objective's own products where h has no matrix.
func (f *newtonFactors) mul(at *point, h *curvature.Hessian, hv, v []float64) {
	h.Mul(hv, v)
	if h.Matrix == nil {
		f.objective.HessVec(f.scratch, at.x, v)
		dense.Axpy(1, f.scratch[:at.columns], hv[:at.columns])
	}
}

// prepare brings the preconditioner up to date with the partition, and with the
// Hessian if that is worth its cost.
func (f *newtonFactors) prepare(at *point) {
	worthIt := f.outdated && f.factorWork(at) < f.debt+cheapProducts*f.productWork(at)
	if f.inertia.Shift > 0 || worthIt || !f.catchUp(at) {
		f.factorize(at)
	}
}

// catchUp updates the factors for the changes of the partition, or returns false if new ones are due.
func (f *newtonFactors) catchUp(at *point) bool {
	if !f.useDense {
		return f.face.CatchUp(at.state)
	}
	pending := f.dense.Pending
	if !f.mayExtendDense(at, len(pending)) {
		return false
	}
	f.dense.Pending = pending[:0]
	return f.extendDense(at, pending)
}

// extendDense adds the variables to the dense factor. It also returns false if halted.
func (f *newtonFactors) extendDense(at *point, variables []int32) (convex bool) {
	mul := func(hv, v []float64) { f.mul(at, &f.regularized, hv, v) }
	for _, j := range variables {
		if f.monitor.Halted() || f.dense.Extend(at.z, j, mul, f.v, f.hv) < indefinite {
			return false
		}
	}
	return true
}

// factorize finds the least shift, roughly, that makes the face convex.
func (f *newtonFactors) factorize(at *point) {
	f.useDense = f.prefersDense(at)
	if f.useDense {
		f.sparseWork = 0
	} else {
		f.findFace(at)
		f.sparseWork += f.sparseFactorWork(at)
	}
	f.outdated, f.untouched, f.debt = false, true, 0
	at.diagonal.Positive(f.own.Diagonal)
	factor := func(shift float64) bool {
		f.setShift(at, shift)
		return f.tryFactor(at)
	}
	f.inertia.Correct(factor, func() curvature.Shifts {
		return curvature.Shifts{First: firstShift * at.diagonal.Typical, FirstRise: firstShiftRise, Most: 1e40}
	})
}

func (f *newtonFactors) findFace(at *point) {
	if f.face.System != nil {
		return
	}
	system := f.equations.Exact()
	f.exact = system != nil
	if !f.exact && at.model.A.Rows > 0 {
		system = f.equations.Separable()
	}
	f.face.Use(system, len(at.x))
}

func (f *newtonFactors) setShift(at *point, shift float64) {
	f.inertia.Shift = shift
	shifted, regularized := f.shifted.Diagonal, f.regularized.Diagonal
	for _, j := range at.diagonal.Curved {
		shifted[j] = shift
	}
	for j, own := range at.diagonal.Values[:at.columns] {
		regularized[j] = shifted[j] + regularization*(own+at.diagonal.Typical)
	}
}

func (f *newtonFactors) tryFactor(at *point) (convex bool) {
	switch {
	case f.monitor.Halted():
		f.useDense = false
		f.face.Use(nil, 0)
	case f.useDense:
		f.dense.Clear()
		return f.extendDense(at, at.supers)
	case f.exact:
		return f.face.Factor(&f.regularized, at.state)
	case f.face.System != nil:
		f.face.Factor(&f.own, at.state)
	}
	return true
}

// solve applies the preconditioner to h, which runs over the superbasics.
func (f *newtonFactors) solve(at *point, h []float64) {
	switch {
	case f.useDense:
		dense.Scatter(f.scratch, h, at.supers)
		ordered := f.dense.Gather(f.scratch)
		f.dense.Matrix.Solve(ordered)
		dense.Scatter(f.scratch, ordered, f.dense.Variables)
		dense.Gather(h, f.scratch, at.supers)
	case f.face.System != nil:
		f.face.Solve(h, at.supers)
	default:
		for k, j := range at.supers {
			h[k] /= max(f.own.Diagonal[j], 1e-6*at.diagonal.Typical)
		}
	}
}

func (f *newtonFactors) isExact() bool { return f.useDense || f.exact }

// isFresh reports whether a new factorization could do no better.
func (f *newtonFactors) isFresh() bool { return f.untouched && !f.outdated || !f.isExact() }

// renew factorizes afresh, or returns false if that would not help.
func (f *newtonFactors) renew(at *point) bool {
	if f.isFresh() || f.monitor.Halted() {
		return false
	}
	f.factorize(at)
	return true
}

func (f *newtonFactors) released(j int) {
	f.untouched = false
	if f.useDense {
		f.dense.Release(j)
	}
}

func (f *newtonFactors) fixed(j int) {
	f.untouched = false
	if f.useDense {
		f.dense.Fix(j)
	}
}

func (f *newtonFactors) exchanged(j int, alpha []float64) {
	f.untouched = false
	if f.useDense && !f.dense.Exchange(j, alpha) {
		f.forget()
	}
}

func (f *newtonFactors) dropDense() {
	if f.useDense {
		f.forget()
	}
}

func (f *newtonFactors) forget() {
	f.useDense, f.untouched = false, false
	f.face.Forget()
}
