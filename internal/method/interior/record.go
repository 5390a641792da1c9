package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
)

const (
	// target is the error at which a run may end. One that gets no further counts as
	// converged at acceptable.
	target, acceptable = 1e-9, 1e-6
	// Beyond the target, a run goes on while some side is unclear: for settlingSteps,
	// and then as long as mu falls by the factor superlinear, which it does not if the
	// unclear sides are degenerate. It takes up to mostSettling while they are very unclear.
	settlingSteps, mostSettling, superlinear = 2, 9, 20
	// It has stalled after stallSteps without progress, or acceptableStallSteps once the
	// error is acceptable. It ends after maxSteps in any case. All these counts are empirical.
	stallSteps, acceptableStallSteps, maxSteps = 20, 3, 300
)

// record keeps the best iterate and judges progress.
type record struct {
	x, d, gap, z []float64
	f, error     float64

	lowest Point

	least                 residuals // each figure at its last marked fall
	leastF                float64
	steps, idle, settling int
	restarts              int
	lastMu                float64
	slow                  bool // the last step cut mu by less than superlinear

	// earlier has a mu at least ten times that of later, which is recent.
	earlier, later snapshot
}

// snapshot holds gap/z for each side.
type snapshot struct {
	mu    float64
	ratio []float64
}

func newRecord(s *solver) *record {
	r := &record{error: math.Inf(1), leastF: math.Inf(1), lowest: Point{F: math.Inf(1)}}
	r.earlier.ratio, r.later.ratio = make([]float64, len(s.sides.Gap)), make([]float64, len(s.sides.Gap))
	for k := range r.later.ratio {
		r.later.ratio[k] = 1 / s.unit
	}
	r.forget()
	return r
}

// forget drops the standards of progress.
func (r *record) forget() {
	inf := math.Inf(1)
	r.least, r.later.mu = residuals{primal: inf, dual: inf, objective: inf}, inf
}

// note takes in a measured iterate.
func (r *record) note(s *solver) {
	now := s.residual
	if r.restarts != s.restarts.count {
		r.restarts = s.restarts.count
		r.forget()
	}
	if s.f < r.lowest.F && s.isOnRows() {
		r.lowest = Point{X: append(r.lowest.X[:0], s.x...), F: s.f}
	}
	// Where the model is not convex, the residuals may rise on the way down.
	descended := now.primal <= target*now.primalScale && s.f < r.leastF-acceptable*s.objectiveScale()
	if descended {
		r.leastF = s.f
	}
	r.idle++
	if r.markFalls(now) || descended {
		r.idle = 0
	}
	r.slow, r.lastMu = now.mu*superlinear >= r.lastMu, now.mu
	if now.error() <= target {
		r.settling++
	}
	r.steps++
	if now.error() < max(r.error, target) || descended || r.steps == 1 {
		r.error = now.error()
		r.keep(s)
	}
}

// markFalls reports whether a residual that still matters has fallen markedly.
func (r *record) markFalls(now residuals) (fell bool) {
	const marked, relevant = 0.8, 1e-3
	mark := func(least *float64, value, scale float64) {
		if value < *least*marked && *least > max(target, relevant*now.error())*scale {
			*least, fell = value, true
		}
	}
	mark(&r.least.primal, now.primal, now.primalScale)
	mark(&r.least.dual, now.dual, now.dualScale)
	mark(&r.least.objective, now.objective, 1)
	return fell
}

func (r *record) finished(s *solver) bool {
	switch {
	case s.residual.error() <= target:
		isSlow := r.settling > settlingSteps && r.slow
		return s.isSettled(negligibleGap, negligibleZ) || isSlow && (r.settling > mostSettling || s.p.IsLinear() || s.isSettled(minded, minded))
	case r.error <= acceptable && r.idle >= acceptableStallSteps:
		return true
	}
	return r.settling > 0 || r.steps > maxSteps || r.idle >= stallSteps || s.diverged()
}

// A gap, relative to its variable, or a multiplier, relative to the objective's
// unit, that is this small can be dropped within a solution's usual tolerances.
const negligibleGap, negligibleZ = 1e-9, 1e-8

// The final check would mind a side whose gap and multiplier are both above minded. A simplex pivot
// mends that cheaply, but Newton's method takes such sides to their bounds a few at a time.
const minded = 1e-6

// isSettled reports whether every side has its gap or its multiplier within the given relative size.
func (s *solver) isSettled(gap, z float64) bool {
	b := &s.sides
	for k, j := range b.Variable {
		if b.Z[k] > z*s.unit && b.Gap[k] > gap*max(1, math.Abs(s.x[j])) {
			return false
		}
	}
	return true
}

// keep saves the iterate.
func (r *record) keep(s *solver) {
	b := &s.sides
	r.x, r.d, r.gap, r.z = append(r.x[:0], s.x...), append(r.d[:0], s.d...), append(r.gap[:0], b.Gap...), append(r.z[:0], b.Z...)
	r.f = s.f
	if s.residual.mu < r.later.mu/10 {
		r.earlier, r.later = r.later, r.earlier
		r.later.mu = s.residual.mu
		for k, gap := range b.Gap {
			r.later.ratio[k] = gap / b.Z[k]
		}
	}
}

// estimate returns the best iterate with its partition.
func (r *record) estimate(s *solver) *Estimate {
	e := &Estimate{
		X: r.x, D: r.d, State: make([]basis.State, len(r.x)), F: r.f,
		Lowest: r.lowest, Converged: r.error <= acceptable, Unit: s.unit,
	}
	e.Convex = e.Converged && r.steps > 1 && s.equations.inertia.Shift == 0 && s.equations.proximal == nil
	for j := range e.State {
		e.State[j] = basis.Superbasic
	}
	for _, j := range s.fixed {
		e.State[j] = basis.AtLower
	}
	for k, j := range s.forced.sides.Variable {
		if s.forced.sides.Sign[k] < 0 {
			e.State[j] = basis.AtUpper
		}
	}
	s.forced.mendSigns(e.D)
	for k, j := range s.sides.Variable {
		switch {
		case !r.isActive(s, k):
		case s.sides.Sign[k] > 0:
			e.State[j] = basis.AtLower
		case e.State[j] == basis.Superbasic || r.z[k] > r.z[k-1]: // the lower side comes just before
			e.State[j] = basis.AtUpper
		}
	}
	return e
}

// isActive judges side k. Where the sizes of gap and multiplier do not decide, it is
// active if the gap has lately fallen by more (El-Bakry, Tapia and Zhang, "A study
// of indicators for identifying zero variables in interior-point methods").
func (r *record) isActive(s *solver, k int) bool {
	const near, decisive = 1e-3, 1e-4
	j, gap, z := int(s.sides.Variable[k]), r.gap[k], r.z[k]
	size := max(1, math.Abs(r.x[j]))
	switch closed := gap <= negligibleGap*size; {
	case gap > near*size || !closed && z <= negligibleZ*s.unit:
		return false
	case s.p.F != nil && s.h != nil && j < s.n && s.h.At(j, j)*gap > z:
		return false // F's own steepness keeps it off the bound
	case z > negligibleZ*s.unit && (closed || gap*s.unit < decisive*z*size):
		return true
	}
	return gap < r.earlier.ratio[k]*z
}
