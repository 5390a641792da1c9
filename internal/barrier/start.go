package barrier

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/model"
)

var (
	// givenPush and freePush are the least distances of the first iterate from its
	// bounds, with a start to respect and without.
	givenPush, freePush = T("GPUSH", 1e-2), T("FPUSH", 1)
	// boxShare caps that distance as a part of a variable's range.
	boxShare = T("BOX", 0.25)
)

// begin sets the first iterate, and reports whether the objective is defined there.
func (s *solver) begin(objective *model.Objective, start []float64) bool {
	s.startPrimal(start)
	if s.p.F == nil || s.p.F.Compiled {
		if s.f = objective.Eval(s.g, s.x); !math.IsNaN(s.f) {
			s.objective = objective
			s.startDual(start != nil)
			return true
		}
	}
	if !s.reachRows() {
		return false
	}
	if s.f = objective.Eval(s.g, s.x); math.IsNaN(s.f) {
		clear(s.g)
		return false
	}
	s.objective, s.offset = objective, slices.Clone(s.rows)
	s.factorProjection()
	s.startDual(true)
	return true
}

// factorProjection factors the equations of a least change that meets the rows.
func (s *solver) factorProjection() {
	theta := s.newton.theta
	for j := range theta {
		theta[j] = T("FREEW", 1e-4)
	}
	for _, j := range s.sides.variable {
		theta[j] = 1
	}
	if s.p.F != nil {
		for _, j := range s.p.F.Columns {
			theta[j] = 1
		}
	}
	for _, j := range s.fixed {
		theta[j] = math.Inf(1)
	}
	s.system.Factor(nil, theta)
}

// startPrimal projects the start on the rows, and then moves it inside the bounds
// by about as much as it violates them.
func (s *solver) startPrimal(start []float64) {
	p, x, b := s.p, s.x, &s.sides
	if start != nil {
		copy(x, start[:s.n])
	}
	for j := range x {
		if j == s.n {
			p.SetActivities(x)
		}
		x[j] = p.Clip(j, x[j])
	}
	if s.m > 0 {
		s.factorProjection()
		s.setRows(s.rows, x)
		step := s.newton.best.x
		s.system.SolveOnce(step, nil, step, s.rows)
		if dense.NormInf(step) < math.MaxFloat64 {
			dense.Axpy(1, step, x)
		}
	}
	b.setGaps(x)
	push := freePush
	if start != nil {
		push = givenPush
	}
	push = max(push, T("VIOL", 1.5)*p.Violation(x))
	if start == nil {
		sum := 0.0
		for k, j := range b.variable {
			sum += min(math.Abs(b.gap[k]), math.Abs(x[j]))
		}
		push += T("MEANGAP", 0.5) * b.mean(sum)
	}
	if start == nil {
		logSum, count := 0.0, 0.0
		for _, bound := range b.bound {
			if bound != 0 {
				logSum, count = logSum+math.Log(math.Abs(bound)), count+1
			}
		}
		push = max(push, T("BOUNDK", 0.25)*math.Exp(logSum/max(1, count)))
	}
	s.pushInside(push)
}

// pushInside moves x to at least the given distance from its bounds, or as far as their range allows.
func (s *solver) pushInside(push float64) {
	p, x, b := s.p, s.x, &s.sides
	share := min(push, boxShare)
	for k, j := range b.variable {
		distance := min(max(push, 1e-8*math.Abs(b.bound[k])), share*(p.Upper[j]-p.Lower[j]))
		if b.sign[k]*(x[j]-b.bound[k]) < distance {
			x[j] = b.bound[k] + b.sign[k]*distance
		}
	}
	b.keepInside(x)
	b.setGaps(x)
}

// enlarge remedies a start that was too small for the solution, which shows in
// short steps along directions that dwarf the iterate. It reports whether the
// iterate was replaced.
func (s *solver) enlarge(d *direction) bool {
	b, t := &s.sides, &s.search
	if min(d.primal, d.dual) > T("JAM", 0.2) || s.newton.lastShift > 0 {
		t.short = 0
		return false
	}
	if t.short++; t.short < int(T("JAMN", 3)) || t.enlarged >= int(T("JAMMAX", 2)) {
		return false
	}
	x, z := dense.NormInf(s.x), dense.NormInf(b.z)
	primal, dual := dense.NormInf(d.x)/x, dense.NormInf(d.z)/z
	r := s.residual
	switch {
	case max(primal, dual) < T("JAMG", 1):
		return false
	case primal > dual:
		if s.offset != nil || r.dual < 1e-9*r.dualScale {
			return false
		}
		copy(t.x, s.x)
		gap := slices.Clone(b.gap)
		s.pushInside(x * min(primal, T("JAMX", 100)))
		f := 0.0
		if s.objective != nil {
			f = s.objective.Eval(t.g, s.x)
		}
		if math.IsNaN(f) {
			copy(s.x, t.x)
			b.gap = gap
			return false
		}
		s.f, s.g, t.g = f, t.g, s.g
		mu := b.mean(dense.Dot(b.gap, b.z))
		for k, gap := range b.gap {
			b.z[k] = min(b.z[k], 10*mu/gap) + mu/gap
		}
	default:
		if r.primal < 1e-14*r.primalScale {
			return false
		}
		dense.Scale(T("JAMZ", 1e3), b.z)
		dense.Scale(T("JAMZ", 1e3), s.y)
	}
	t.short = 0
	t.enlarged++
	return true
}

// startDual fits y to the gradient by least squares, and gives the sides
// multipliers that cover what is left and have products of one size.
func (s *solver) startDual(gentle bool) {
	b, r := &s.sides, s.newton.r
	if s.m > 0 {
		clear(r[copy(r, s.g):])
		s.system.SolveOnce(r, s.y, r, nil)
		if dense.Scale(-1, s.y); !(dense.NormInf(s.y) < math.MaxFloat64) {
			clear(s.y)
		}
	}
	s.p.ReducedCosts(s.d, s.g, s.y)
	var sumD, sumProduct float64
	for k, j := range b.variable {
		sumD += math.Abs(s.d[j])
		sumProduct += math.Abs(s.d[j]) * min(b.gap[k], 1+math.Abs(s.x[j]))
	}
	floor := T("ZFLOOR", 1e-3) * max(dense.NormInf(s.g), 1e-3)
	mu := T("MU0", 10) * max(b.mean(sumProduct), floor)
	if gentle {
		mu *= T("GENTLE", 0.1)
	}
	for k, j := range b.variable {
		b.z[k] = min(max(b.sign[k]*s.d[j], 0), T("ZCAP", 10)*mu/b.gap[k]) + mu/b.gap[k]
	}
}

// reachRows takes short steps without the objective until the rows hold, and
// reports whether they do.
func (s *solver) reachRows() bool {
	const maxSteps, onRows = 80, 1e-10
	s.f = 0
	clear(s.g)
	mu := 0.0
	for k, j := range s.sides.variable {
		mu = max(mu, min(s.sides.gap[k], 1+math.Abs(s.x[j])))
	}
	for k, gap := range s.sides.gap {
		s.sides.z[k] = mu / gap
	}
	for range maxSteps {
		s.measure()
		if s.rowError(s.x) <= onRows {
			return true
		}
		if s.report(); s.diverged() || !s.monitor.Step() || !s.step() {
			break
		}
	}
	return false
}
