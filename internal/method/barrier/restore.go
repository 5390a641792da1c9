package barrier

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// restore takes over when the line search has failed. It lowers the violation until the
// filter accepts the point, by Newton steps on ½‖s − c‖²/δ − μ·Σ log gap with a
// Levenberg-Marquardt shift. δ is the norm of the rows as it stands, so that the function
// falls like that norm. It returns Running if it succeeds.
func (s *solver) restore() model.Status {
	const wanted = 0.5 // of the violation may be left
	l, b, p := &s.search, &s.sides, &s.parameter
	if s.Monitor.Halted() || s.residual.primal <= s.Tolerances.Drift() || !s.progress.mayRestore() {
		return cmp.Or(s.Monitor.Status, model.Stalled)
	}
	l.add(s.residual.violation)
	outer, first := p.mu, s.residual.violation
	r := restoration{share: 0.1, shift: 1e-2}
	for steps := 0; ; steps++ {
		status := r.iterate(s, steps == 0)
		if status != model.Running {
			return status
		}
		if s.setRows(s.rows, s.at) <= wanted*first {
			break
		}
	}
	p.mu = max(outer, p.mu)
	p.errors, p.free = p.errors[:0], false
	l.forget()
	l.most = max(first, l.small)
	for k, gap := range b.Gap {
		b.Z[k] = p.mu / gap
	}
	s.estimateMultipliers()
	return model.Running
}

// restoration is the state of restore.
type restoration struct {
	share float64 // of the norm of the rows that Σ gap·z aims at
	shift float64
}

func (r *restoration) iterate(s *solver, first bool) model.Status {
	const leastShare, solved = 1e-7, 0.01
	b, p := &s.sides, &s.parameter
	s.setRows(s.rows, s.at)
	norm := dense.Norm2(s.rows)
	copy(s.y, s.rows)
	dense.Scale(1/norm, s.y)
	p.mu = r.share * b.Mean(norm)
	for k := 0; first && k < len(b.Z); k++ {
		b.Z[k] = p.mu / b.Gap[k]
	}
	s.setReducedCosts(nil)
	s.residual.primal, s.residual.dual, s.residual.mu = dense.NormInf(s.rows), s.stationarity(), p.mu
	s.report(math.NaN())
	if !s.progress.count() || !s.Monitor.Step() {
		return cmp.Or(s.Monitor.Status, model.Stalled)
	}
	isUndamped, goal := r.shift*norm <= 1e-8, solved*r.share*norm
	gain, moved := r.step(s, norm)
	switch {
	case gain <= goal && (isUndamped || s.residual.dual <= r.share):
	case !moved && r.shift > 1e10:
		return cmp.Or(s.Monitor.Status, model.Stalled)
	default:
		return model.Running
	}
	if r.share /= 10; r.share < leastShare {
		return cmp.Or(s.Monitor.Status, model.LocallyInfeasible)
	}
	return model.Running
}

// step moves to a lower point if it can, and returns what the Newton step promised.
func (r *restoration) step(s *solver, norm float64) (promised float64, moved bool) {
	const trials = 30
	d, e := &s.step, s.equations
	s.h = s.Hessian(s.at.X, 0, s.y)
	e.system.SetMatrix(s.at.J)
	if !s.factor(norm, r.shift) {
		r.shift *= 100
		return math.Inf(1), false
	}
	for k := range d.Aim {
		d.Aim[k] = s.parameter.mu
	}
	side := s.search.side
	for i, row := range s.rows {
		side[i] = row - e.delta[i]*s.y[i]
	}
	s.refine(d, side)
	slope := s.slope(d) - dense.Dot(s.at.G, d.x[:s.n]) + dense.Dot(s.d, d.x)
	alpha := s.longest(d.Primal)
	for k := 0; k < trials && slope < 0 && !s.Monitor.Halted(); k, alpha = k+1, alpha/2 {
		if !s.evaluateTrial(d, alpha) {
			continue
		}
		s.setRows(s.search.rows, s.trial)
		after := dense.Norm2(s.search.rows)
		if (after-norm)*(after+norm)/(2*norm)+s.barrierChange() <= 1e-4*alpha*slope+1e-14*norm && s.Differentiate(s.trial) {
			s.acceptTrial(d)
			r.shift *= []float64{0.1, 1, 4}[min(k, 2)]
			r.shift = max(r.shift, 1e-14)
			return -slope, true
		}
	}
	r.shift *= 100
	return math.Abs(slope), false
}
