package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// maxOrigins is ample, since each brings the point nearer to 0 by the feasibility tolerance.
const maxOrigins = 4

// resumer solves a model from a point with its partition.
type resumer func(p *model.Model, from *model.Solution) (*Outcome, error)

// moveOrigin returns the outcome of p that is to stand. While the last one is blurred by its
// distance from 0, the solve goes on with the far variables measured from where they are.
func (e *Engine) moveOrigin(p *model.Model, out *Outcome, tol model.Tolerances, resume resumer) (_ *Outcome, err error) {
	defer func() { e.shift = nil }()
	for moves := 0; out.blurred; moves++ {
		if moves == maxOrigins || e.Monitor.Halted() {
			return e.withdraw(out), nil
		}
		e.Monitor.Log("the variables are far from 0; going on from a nearby origin")
		origin, from := farPart(out.X[:len(p.Cost)]), out.Solution
		for _, widened := range [...]bool{false, true} { // bounds must not contradict each other by their rounding alone
			e.shift = p.Shifted(origin)
			if widened {
				e.shift.Widen()
			}
			if out, err = resume(e.shift.Model, e.shift.Into(from)); err != nil {
				return nil, err
			}
			if !out.missesRows(tol.Primal) {
				break
			}
		}
		e.shift.Undo(out.X)
		if out.Status == model.Optimal && (isTooCoarse(p.F, origin) || driftNoise(p, origin) > tol.Dual*max(1, math.Abs(out.Objective))) {
			return e.withdraw(out), nil
		}
	}
	return out, nil
}

// missesRows reports whether the solve has given up without a feasible point. It stalls if
// the rows contradict each other by too little, beside the far bounds, for a proof.
func (out *Outcome) missesRows(tolerance float64) bool {
	return out.Status == model.Infeasible || out.Status == model.LocallyInfeasible || out.Status == model.Stalled && out.Primal > tolerance
}

// isTooCoarse reports whether f, which may be nil, is known only by values at points too far apart for differences.
func isTooCoarse(f *model.Nonlinear, origin []float64) bool {
	const farthest = 0x1p32 // where numbers are 1e-6 apart
	return f != nil && !f.HasGradient && slices.ContainsFunc(f.Columns, func(j int32) bool { return math.Abs(origin[j]) > farthest })
}

// driftNoise returns the rounding error that the objective has from columns far beyond all of p's bounds. Those
// have drifted along a level ray, and unlike an origin that the model asks for, they excuse no error.
func driftNoise(p *model.Model, x []float64) float64 {
	const beyond, lastDigit = 1e3, 0x1p-52 // the first is empirical
	largest := 0.0
	for _, bound := range slices.Concat(p.Lower, p.Upper) {
		if !math.IsInf(bound, 0) {
			largest = max(largest, math.Abs(bound))
		}
	}
	slopes, terms := make([]float64, len(x)), 0.0
	if p.Q != nil {
		p.Q.AddMulWithTerms(make([]float64, len(x)), slopes, x)
	}
	for j, v := range x {
		if math.Abs(v) > beyond*largest {
			terms += (math.Abs(p.Cost[j]) + slopes[j]/2) * math.Abs(v)
		}
	}
	return lastDigit * terms
}

// withdraw takes back a status that cannot be confirmed.
func (e *Engine) withdraw(out *Outcome) *Outcome {
	out.Status, out.Certificate, out.Certified = cmp.Or(e.Monitor.Status, model.Stalled), nil, false
	return out
}

// farPart returns x with 0 for each entry within reach of that.
func farPart(x []float64) []float64 {
	x = slices.Clone(x)
	for j, v := range x {
		if !(math.Abs(v) > check.Reach) {
			x[j] = 0
		}
	}
	return x
}

// resumeShifted is the resumer for linear rows. No unit is above the user's, or it would blur the rows again.
func (s *solve) resumeShifted(p *model.Model, from *model.Solution) (*Outcome, error) {
	next := &solve{Engine: s.Engine, Settings: s.Settings, named: s.named, tookInteriorSteps: s.tookInteriorSteps}
	next.given, next.whole = s.given, p
	next.Start, next.Warm, next.CheckDerivatives, next.keepsUnits = nil, from, false, true
	if s.units != nil {
		next.units = s.units.Capped(p)
	}
	next.planEstimate()
	return next.iterate()
}

// isBlurred takes an outcome of the whole model that has been judged.
func (s *solve) isBlurred(out *Outcome) bool {
	p := s.whole
	frame := check.Frame{
		Solution: out.Solution, Jacobian: p.A, Lower: p.Lower, Upper: p.Upper, Objective: out.Objective,
		Vertex: p.IsLinear() && s.Method.isSimplex(), Certified: out.Certified && out.D != nil && !(out.Method.takesKinks() && !p.IsSmooth()),
		Unit: func(int) float64 { return 1 },
	}
	if s.units != nil {
		frame.Unit = s.units.Unit
	}
	return frame.IsBlurred(s.Tolerances)
}

// isBlurred takes an outcome that has been judged, and is still in the workspace's units.
func (r *rowSolve) isBlurred(out *Outcome) bool {
	w := r.w
	frame := check.Frame{
		Solution: out.Solution, Jacobian: r.at.J, Lower: w.Lower, Upper: w.Upper, Objective: r.at.F,
		Certified: out.Certified, Unit: w.Unit,
	}
	return frame.IsBlurred(r.Tolerances)
}
