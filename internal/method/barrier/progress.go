package barrier

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// progress watches a run, and keeps its best iterates.
type progress struct {
	left         int // iterations
	restorations int
	shortSteps   int // in a row
	softSteps    int // since the last restoration

	nearest, lowest record // to the conditions of a minimum; in f, among those on the rows
	idle            int    // iterations since nearest has improved
}

// record is an iterate with the measure by which it is the best.
type record struct {
	measure float64
	x, y    []float64 // the slacks of x are the rows' activities
}

func newProgress() progress {
	const budget = 500 // empirical; another start or method is then the better bet
	return progress{left: budget, nearest: record{measure: math.Inf(1)}, lowest: record{measure: math.Inf(1)}}
}

func (r *record) offer(s *solver, measure float64) {
	if measure < r.measure {
		r.measure, r.x, r.y = measure, append(append(r.x[:0], s.at.X[:s.n]...), s.at.C...), append(r.y[:0], s.y...)
	}
}

// count takes an iteration from the budget, and reports whether there was one.
func (p *progress) count() bool {
	p.left--
	return p.left >= 0
}

func (p *progress) noteStep(alpha float64) {
	const short = 1e-2
	p.shortSteps++
	if alpha > short {
		p.shortSteps = 0
	}
}

// isJammed reports, once for each occasion, that the steps have long been too short to reach
// the rows, or have aimed so far off them that the rows' softness accounts for their violation.
func (p *progress) isJammed(violation, aimedAt float64) bool {
	const marked, many = 1e-3, 10 // empirical
	if violation > marked && aimedAt > violation/2 {
		p.softSteps++
	}
	jammed := max(p.shortSteps, p.softSteps) >= many && violation > near
	if jammed {
		p.shortSteps, p.softSteps = 0, 0
	}
	return jammed
}

func (p *progress) mayRestore() bool {
	const most = 30 // empirical; runs that need more go round in circles
	p.restorations++
	return p.restorations <= most && p.nearest.measure > near
}

// near is the error from which the final check is worth a try.
const near = 1e-6

// judge returns the status of a run that has ended at the measured iterate, or Running.
func (s *solver) judge() model.Status {
	const idleLimit, margin = 12, 0.3
	p, r := &s.progress, s.residual
	err := max(r.primal/max(1, 1e-3*dense.NormInf(s.at.X)), r.dual/r.scale, r.mu/r.scale)
	p.idle++
	if err < p.nearest.measure/2 {
		p.idle = 0
	}
	if violation, _ := s.Violation(s.at); violation <= s.Tolerances.Drift() {
		p.lowest.offer(s, s.at.F)
	}
	if err <= near {
		errors := s.Check(s.at, s.y, s.h)
		if errors.Within(model.Tolerances{Primal: margin * s.Tolerances.Primal, Dual: margin * s.Tolerances.Dual}) {
			return model.Optimal
		}
	}
	p.nearest.offer(s, err)
	switch size := dense.NormInf(s.at.X[:s.n]); {
	case size > model.Far && s.Ray(s.at) != nil:
		return model.Unbounded
	case !p.count(), size > farOut, p.nearest.measure <= near*near*100 && p.idle > idleLimit, !(err < math.MaxFloat64):
		return model.Stalled
	}
	s.reviewParameter()
	return model.Running
}

// farOut is a size of x at which a run is lost.
const farOut = 1e20

// store leaves the end of the run in the workspace: the last iterate if that is what the
// status is about, and otherwise the best.
func (s *solver) store(status model.Status) {
	p, end := &s.progress, record{measure: math.Inf(1)}
	if status == model.LocallyInfeasible && p.lowest.x != nil {
		status = model.Stalled // an earlier iterate was on the rows
	}
	switch {
	case status == model.Optimal || status == model.Unbounded || status == model.LocallyInfeasible:
		end.offer(s, 0)
	case p.nearest.measure > near && p.lowest.x != nil:
		end = p.lowest
	case p.nearest.x != nil:
		end = p.nearest
	default:
		end.offer(s, 0)
	}
	s.Point = &model.Solution{Status: status, X: end.x, D: slices.Concat(s.d[:s.n], end.y)}
}
