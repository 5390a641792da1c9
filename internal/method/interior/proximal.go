package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// proximal is curvature that the line searches have met and the Hessian did not
// show, by column. A loss that grows linearly has none far from its bend, so that
// Newton's step overshoots without limit. Adding it to the equations shortens the
// steps of the variables concerned, where a line search would shorten those of all.
// It is nil until a trial point has been rejected.
type proximal []float64

// decay is called once a step, so that Newton's rate returns near the solution.
func (p proximal) decay() {
	const kept = 0.3 // empirical, on robust fits
	for j := range p {
		p[j] *= kept
	}
}

// addProximal adds the proximal terms to theta, over a floor that keeps a variable
// with no curvature at all from moving by more than about reach times its size. As
// in the Levenberg-Marquardt method, the floor falls with the residual.
func (s *solver) addProximal() {
	const reach = 1e3 // empirical: at 100, linear programs with smooth terms take more steps
	e := &s.equations
	floor := min(s.residual.dual, s.unit) / reach
	for _, j := range s.p.F.Columns {
		e.theta[j] += floor / (1 + math.Abs(s.x[j]))
	}
	for j, c := range e.proximal {
		e.theta[j] += c
	}
}

// trialIsSteep reports whether the slopes at the trial point are far larger than at
// x. There the Hessian soon shows the curvature itself, and proximal terms
// only hold back the dual residual.
func (s *solver) trialIsSteep() bool {
	const steeper = 10 // empirical, between robust fits and traffic equilibria
	return dense.NormInf(s.trial.g) > steeper*max(s.unit, dense.NormInf(s.g))
}

// learnCurvature raises the proximal terms to what the rejected trial point, a step
// along dx, shows: the diagonal c for which (H + c)·step·dx is the gradient's change.
func (s *solver) learnCurvature(dx []float64, step float64) {
	// The slope of a variable that hardly moves is changed by the others. This share
	// of the mean square move keeps that from passing for its own curvature.
	const smallMove = 0.1
	e, columns := &s.equations, s.p.F.Columns
	if e.proximal == nil {
		e.proximal = make(proximal, s.n)
	}
	squares := 0.0
	for _, j := range columns {
		squares += dx[j] * dx[j]
	}
	floor := smallMove * squares / float64(len(columns))
	var along [dense.MaxRank]float64
	terms := s.lowRank()
	for k, t := range terms {
		along[k] = t.Weight * dense.Dot(t.Vector, dx[:s.n])
	}
	for _, j := range columns {
		unexplained := s.trial.g[j] - s.g[j] - step*s.h.ColumnDot(int(j), dx)
		for k, t := range terms {
			unexplained -= step * along[k] * t.Vector[j]
		}
		// No more than a reversal of the slope counts, or the variable would be held still.
		reversal := 2 * max(math.Abs(s.g[j]), s.unit)
		unexplained = max(-reversal, min(reversal, unexplained))
		c := unexplained * dx[j] / (step * (dx[j]*dx[j] + floor))
		if c > e.proximal[j] {
			e.proximal[j] = c
		}
	}
}
