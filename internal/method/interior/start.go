package interior

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// A start that is too large costs a step for each factor of ten or so; one that is
// too small costs many. The constants here are empirical, and err on the large side.

// begin sets the first iterate, and reports whether the objective is defined there.
func (s *solver) begin(objective *model.Objective, start []float64) bool {
	s.project(start)
	projected, distance := slices.Clone(s.x), min(huge, s.firstDistance(start != nil))
	s.pushInside(s.x, distance)
	s.f = math.NaN()
	if s.p.F == nil || s.p.F.AllowsOffRows() {
		s.objective = objective
		s.f = objective.Eval(s.g, s.x)
		s.backOffSteepStart(projected, distance)
	}
	s.sides.SetGaps(s.x)
	s.restarts.size = dense.NormInf(s.x)
	if math.IsNaN(s.f) {
		if !s.reachRows() {
			s.f = math.NaN()
			return false
		}
		if s.f = objective.Eval(s.g, s.x); math.IsNaN(s.f) {
			return false
		}
	}
	s.objective = objective
	if !s.fitPattern() {
		return false
	}
	if s.offset != nil || s.refit != nil {
		s.factorProjection()
	}
	s.h = objective.Hessian(s.x)
	s.startUnit()
	if s.hasMerit() {
		s.farGap = farFactor * max(1, dense.NormInf(s.x))
	}
	s.startDual(projected, start != nil)
	return true
}

// backOffSteepStart takes F's variables back towards their bounds for as long as
// that flattens it faster than a quartic. Newton's method would crawl down such a slope.
func (s *solver) backOffSteepStart(projected []float64, distance float64) {
	const shrink, flatter = 4, 100
	t, nearer := &s.trial, s.newton.best.x
	for s.p.F != nil && distance > 1 && !s.monitor.Halted() {
		distance /= shrink
		copy(nearer, projected)
		s.pushInside(nearer, distance)
		copy(t.x, s.x)
		moved := 0.0
		for _, j := range s.p.F.Columns {
			t.x[j], moved = nearer[j], max(moved, math.Abs(nearer[j]-s.x[j]))
		}
		if moved < distance {
			continue // the distance hardly binds them yet
		}
		s.evaluateTrial()
		if !math.IsNaN(s.f) && (math.IsNaN(t.f) || dense.NormInf(s.g) <= flatter*dense.NormInf(t.g)) {
			return
		}
		s.acceptTrial()
	}
}

// factorProjection factors the equations of a least change that meets the rows.
func (s *solver) factorProjection() {
	const freeWeight = 1e-4 // of a variable that can move at no risk
	theta := s.equations.theta
	for j := range theta {
		theta[j] = freeWeight
	}
	for _, j := range s.sides.Variable {
		theta[j] = 1
	}
	if s.p.F != nil {
		for _, j := range s.p.F.Columns {
			theta[j] = 1
		}
	}
	s.holdFixed()
	s.system.Factor(nil, theta)
}

// project clips the start, or the origin, to the bounds and then projects it on the rows.
func (s *solver) project(start []float64) {
	if start != nil {
		copy(s.x, start[:s.n])
	}
	for j := range s.x {
		if j == s.n {
			s.p.SetActivities(s.x)
		}
		s.x[j] = s.p.Clip(j, s.x[j])
	}
	if s.m == 0 {
		return
	}
	s.factorProjection()
	s.setRows(s.rows, s.x)
	step := s.newton.best.x
	s.system.SolveOnce(step, nil, step, s.rows)
	if dense.NormInf(step) < math.MaxFloat64 {
		dense.Axpy(1, step, s.x)
	}
}

// firstDistance returns how far inside the bounds to begin: about as far as x now
// violates them and, unless a given start is to be respected, on the scale of x
// and of the bounds.
func (s *solver) firstDistance(given bool) float64 {
	const leastGiven, leastFree, overshoot, violationShare, sizeShare = 1e-2, 1, 1.5, 0.5, 0.5
	b, violation := &s.sides, s.p.Violation(s.x)
	if given {
		return max(leastGiven, overshoot*violation)
	}
	var size, logSum, count float64
	for k, j := range b.Variable {
		bound := b.Bound[k]
		size += min(math.Abs(s.x[j]-bound), math.Abs(s.x[j]))
		if bound != 0 {
			logSum, count = logSum+math.Log(math.Abs(bound)), count+1
		}
	}
	return max(max(leastFree, violationShare*violation)+sizeShare*b.Mean(size), math.Exp(logSum/max(1, count)))
}

// pushInside moves x to the given distance from its bounds, or as far as their range allows.
func (s *solver) pushInside(x []float64, distance float64) {
	const rangeShare, visible = 0.25, 1e-8
	p, b, share := s.p, &s.sides, min(distance, rangeShare)
	for k, j := range b.Variable {
		gap := min(max(distance, visible*math.Abs(b.Bound[k])), share*(p.Upper[j]-p.Lower[j]))
		if b.Sign[k]*(x[j]-b.Bound[k]) < gap {
			x[j] = b.Bound[k] + b.Sign[k]*gap
		}
	}
	b.KeepInside(x)
}

// startDual fits y to the gradient by least squares, and gives the sides
// multipliers that cover what is left and have products of one size. They are
// smaller if the start was given, so as not to drive x from it. projected is the start
// before it was moved inside the bounds.
func (s *solver) startDual(projected []float64, given bool) {
	const leastSize, gradientShare, margin, givenShare = 1e-3, 0.3, 10, 0.01
	b, r := &s.sides, s.equations.r
	clear(s.y)
	if s.m > 0 && !s.monitor.Halted() {
		clear(r[copy(r, s.g):])
		s.system.SolveOnce(r, s.y, r, nil)
		dense.Scale(-1, s.y)
		if !(dense.NormInf(s.y) < math.MaxFloat64) {
			clear(s.y)
		}
	}
	s.p.ReducedCosts(s.d, s.g, s.y)
	products := 0.0
	for k, j := range b.Variable {
		products += math.Abs(s.d[j]) * min(b.Gap[k], 1+math.Abs(s.x[j]))
	}
	if s.staysOnRows() {
		// Such a run can neither raise μ far nor restart, so the sides must also be able
		// to take over what is left on the free columns.
		for j, d := range s.d[:s.n] {
			if math.IsInf(s.p.Lower[j], 0) && math.IsInf(s.p.Upper[j], 0) {
				products += math.Abs(d)
			}
		}
	}
	floor := leastSize * max(dense.NormInf(s.g), leastSize*s.unit)
	if s.p.F == nil && s.p.Q != nil && !given {
		// Where free columns take up the whole gradient, as in smoothing under bounds on
		// differences, the fit says nothing of the multipliers that the bounds will need.
		floor = max(floor, gradientShare*dense.NormInf(s.g))
	}
	mu := margin * max(b.Mean(products), floor)
	if given {
		mu *= givenShare
	}
	if s.staysOnRows() {
		// Reaching the rows may have led far uphill, and Σ gap·z must cover the way back.
		rise := dense.Dot(s.g, s.x[:s.n]) - dense.Dot(s.g, projected[:s.n])
		mu = max(mu, margin*b.Mean(rise))
	}
	for k, j := range b.Variable {
		b.Z[k] = max(b.Sign[k]*s.d[j], 0)
	}
	b.Balance(mu)
}

// reachRows steps without the objective until the rows hold, and reports whether
// they do. It aims to keep a trace of the first residual, because that leaves room
// inside the bounds even where the rows allow none.
func (s *solver) reachRows() bool {
	const maxSteps = 100
	s.objective, s.f = nil, 0
	clear(s.g)
	s.setRows(s.rows, s.x)
	s.offset = slices.Clone(s.rows)
	s.rowTest.shrink(s.offset)
	s.sides.Balance(1 + dense.NormInf(s.x))
	for range maxSteps {
		s.measure()
		reached := s.rowTest.reached(s.rows, s.x)
		if reached && s.fixForced() {
			continue
		}
		if reached {
			return true
		}
		s.report()
		if s.diverged() || !s.monitor.Step() || !s.step() {
			break
		}
	}
	return false
}
