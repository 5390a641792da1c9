package minor

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
)

const (
	// defaultTolerance is relative to the size of the gradient. A run that can go no
	// further has still converged if it is within leeway times that.
	defaultTolerance, leeway = 1e-8, 1e3

	// A constraint is left before a minimum on its face only if the slope away from
	// it is at least this share of the slope along it, which prevents zigzags. With
	// differences, the multipliers are measured when the latter has fallen by as much.
	worthLeaving = 0.1

	// leastAngle is the cosine with the steepest descent below which the metric starts afresh.
	leastAngle = 1e-9
	// clearOfNoise is how many times its error a slope from forward differences must be.
	clearOfNoise = 10
	// bottomless is an objective value that stands for −∞.
	bottomless = -1e60
)

// descent is the active-set loop of Luksan, DiscreteQN and ValuesOnly. They
// differ in where slopes come from and in how the metric learns.
type descent struct {
	*run
	method Method
	origin []float64

	g       []float64 // as in point
	noise   float64
	central bool // differences are of second order

	luksan luksan
	fresh  int // steps for which the Hessian of ValuesOnly will still serve

	// Multipliers are looked at when the projected gradient is no longer than gate.
	gate  float64
	drops int // since x last moved

	// Storage that every iteration uses again.
	site                          site
	trial, best                   point     // of the line search
	direction, reduced, change, y []float64 // of a step; reduced and y are in the coordinates of S
}

func newDescent(r *run, method Method) *descent {
	s := &descent{run: r, method: method, origin: slices.Clone(r.x), luksan: luksan{choice: r.opts.Update}}
	v := cone.Zeros(8, len(r.x))
	s.trial, s.best = point{x: v[0], storage: v[1]}, point{x: v[2], storage: v[3]}
	s.direction, s.reduced, s.change, s.y = v[4], v[5], v[6], v[7]
	r.valuesOnly, s.central = method != Luksan, method == ValuesOnly
	if r.valuesOnly {
		r.fixImpliedEqualities(r.halted)
	}
	if s.central {
		s.siteAt(s.x, s.f).measureRoughness()
	}
	r.metric = newMetric(r.face, r.opts.InverseHessian, r.halted)
	return s
}

func (s *descent) solve() Status {
	if !s.refresh() {
		return EvaluationError
	}
	stall := stallTest{f: s.f, slope: math.Inf(1), limit: 30 + 3*len(s.x) + len(s.constraints)}
	s.gate = worthLeaving * s.steepness()
	for stuck := false; !s.halted(); {
		slope := s.steepness()
		stationary := stuck || slope <= s.tolerance()+s.noise
		if stationary && s.sharpen() {
			stuck = false
			continue
		}
		if (stationary || s.timeToPrice(slope)) && !s.release(slope, stationary) && stationary {
			return s.conclude(slope)
		}
		if s.g == nil { // differences on the new face have left the domain
			return EvaluationError
		}
		if status := s.iterate(slope, len(s.basis())); status != running {
			return status
		}
		stuck = !s.step()
		switch {
		case s.g == nil:
			return EvaluationError
		case dense.NormInf(s.x) >= infinity || s.f <= bottomless:
			return s.diverged()
		case stall.stalled(s.f+s.resolution(), s.f, slope) && !s.sharpen():
			return Stalled
		}
	}
	return Interrupted
}

// steepness returns the length of the projected gradient.
func (s *descent) steepness() float64 { return s.span.Distance(s.g) }

func (s *descent) tolerance() float64 {
	switch {
	case s.opts.Tolerance > 0:
		return s.opts.Tolerance
	case s.valuesOnly: // the whole gradient is not known
		return defaultTolerance * max(1, math.Abs(s.f)/(1+dense.Norm2(s.x)))
	}
	return defaultTolerance * max(1, dense.Norm2(s.g))
}

func (s *descent) timeToPrice(slope float64) bool {
	if s.valuesOnly {
		return slope <= s.gate
	}
	return s.opts.Drop == DropEarly && s.drops == 0
}

// release drops the constraint away from which the objective falls most
// steeply, if that is worthwhile, and reports whether the face has changed.
func (s *descent) release(slope float64, stationary bool) bool {
	s.gate = worthLeaving * slope
	k, fall := s.price()
	if k == none || !stationary && fall < worthLeaving*slope {
		return stationary && s.valuesOnly && s.probe()
	}
	if s.drops++; s.drops > len(s.members)+10 {
		return s.escape()
	}
	normal := &s.constraints[s.members[k]]
	s.drop(k)
	z := s.basis()[0]
	if s.valuesOnly {
		dense.Axpy(-math.Copysign(fall, normal.dot(z))-dense.Dot(s.g, z), z, s.g)
	}
	s.metric.extend(z)
	s.luksan.forget()
	s.gate, s.fresh = worthLeaving*fall, 0
	return true
}

// escape ends a cycle of working sets at a degenerate point. It takes the face
// of the steepest feasible descent, which no active constraint blocks, and
// reports whether there is such a descent.
func (s *descent) escape() bool {
	s.drops = 0
	s.dropInequalities()
	if s.valuesOnly && !s.refresh() {
		return true
	}
	var equalities [][]float64
	for _, i := range s.members {
		equalities = append(equalities, s.constraints[i].normal(len(s.x)))
	}
	fit, active := cone.NewFit(s.g, equalities), s.active()
	for _, i := range active {
		fit.Include(s.constraints[i].normal(len(s.x)))
	}
	fit.Solve(s.halted)
	for _, k := range fit.Support {
		if !s.halted() {
			s.add(active[k])
		}
	}
	s.restart()
	s.fresh = 1
	s.price()
	return s.steepness() > s.tolerance()+s.noise
}

func (s *descent) conclude(slope float64) Status {
	tolerance := s.tolerance()
	if s.opts.Tolerance == 0 {
		tolerance *= leeway
	}
	for k, i := range s.members {
		if math.IsNaN(s.multipliers[k]) && !s.constraints[i].equality {
			return Stalled
		}
	}
	if slope > tolerance+s.noise || s.roughness > difference.TooNoisy*max(1, math.Abs(s.f)) {
		return Stalled
	}
	return Optimal
}

// diverged ends a run whose point or value has left all sensible range.
func (s *descent) diverged() Status {
	status := s.unbounded(sum(1, s.x, -1, s.origin))
	if status == Unbounded {
		s.moveTo(s.origin)
		s.f = s.objective.value(s.x)
	}
	return status
}

// stallTest notices when neither the objective nor its slope falls any more.
type stallTest struct {
	f, slope    float64 // the least so far
	idle, limit int     // iterations without progress, and how many are allowed
}

// stalled takes in an iteration that ended at the value f, which may truly be as
// high as atMost, and reports whether too many have made no progress.
func (t *stallTest) stalled(atMost, f, slope float64) bool {
	switch {
	case atMost < t.f:
		t.f, t.slope, t.idle = f, slope, 0
	case slope < t.slope/2:
		t.slope, t.idle = slope, 0
	}
	t.idle++
	if t.idle <= t.limit {
		return false
	}
	t.idle = 0
	return true
}
