package barrier

import (
	"fmt"
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/kkt"
)

var (
	// target is the error at which a run ends. One that gets no further counts as
	// converged at acceptable.
	target, acceptable = T("TARGET", 1e-9), 1e-6
	// The run ends after patience steps without progress, or endPatience once the
	// error is acceptable.
	patience, endPatience = int(T("PAT", 20)), int(T("ENDPAT", 3))
	maxSteps              = int(T("MAXSTEPS", 300))
	trace                 = T("TRACE", 0) > 0
)

// record keeps the best iterate and judges progress.
type record struct {
	best  Estimate
	error float64

	least                        residuals // each figure at its last marked fall
	leastF                       float64
	steps, idle, enlarged, extra int

	// earlier has a mu at least ten times that of later, which is recent.
	earlier, later snapshot
}

// snapshot holds gap/z for each side.
type snapshot struct {
	mu    float64
	ratio []float64
}

func newRecord(s *solver) *record {
	size, inf := s.n+s.m, math.Inf(1)
	r := &record{
		best:  Estimate{X: make([]float64, size), D: make([]float64, size), State: make([]basis.State, size)},
		error: inf, least: residuals{primal: inf, dual: inf, objective: inf}, leastF: inf,
	}
	for _, shot := range []*snapshot{&r.earlier, &r.later} {
		shot.mu, shot.ratio = inf, make([]float64, len(s.sides.gap))
		for k := range shot.ratio {
			shot.ratio[k] = 1
		}
	}
	return r
}

// note takes in a measured iterate.
func (r *record) note(s *solver) {
	now := s.residual
	if trace {
		var c [4]int
		for k, gap := range s.sides.gap {
			v := min(gap, s.sides.z[k])
			for i, t := range []float64{1e-5, 1e-7, 1e-9, 1e-11} {
				if v > t {
					c[i]++
				}
			}
		}
		fmt.Printf("z %.0e %v ", dense.NormInf(s.sides.z), c)
		fmt.Printf("%3d f %.10e p %.1e/%.0e d %.1e/%.0e mu %.1e obj %.1e | a %.2g %.2g shift %.0e ref %d ex %.0e dm %.0e\n", r.steps, s.f, now.primal, now.primalScale, now.dual, now.dualScale, now.mu, now.objective, s.search.primal, s.search.dual, s.newton.shift, kkt.Refinements, s.newton.excess, s.newton.damping)
	}
	if now.mu < r.later.mu/10 {
		r.earlier, r.later = r.later, r.earlier
		r.later.mu = now.mu
		for k, gap := range s.sides.gap {
			r.later.ratio[k] = gap / s.sides.z[k]
		}
	}
	if r.enlarged != s.search.enlarged {
		r.enlarged, r.idle = s.search.enlarged, 0
		r.least = residuals{primal: math.Inf(1), dual: math.Inf(1), objective: math.Inf(1)}
	}
	r.steps++
	r.idle++
	const fall = 0.8
	mark := func(least *float64, value, scale float64) {
		if value < fall**least && *least > max(target, now.error()*1e-3)*scale {
			*least, r.idle = value, 0
		}
	}
	mark(&r.least.primal, now.primal, now.primalScale)
	mark(&r.least.dual, now.dual, now.dualScale)
	mark(&r.least.objective, now.objective, 1)
	feasible := now.primal <= 1e-9*now.primalScale
	descended := feasible && s.f < r.leastF-acceptable*max(1, math.Abs(s.f))
	if descended {
		r.leastF, r.idle = s.f, 0
	}
	if now.error() < max(r.error, target) || descended || r.steps == 1 {
		r.error = now.error()
		r.keep(s)
	}
}

func (r *record) finished(s *solver) bool {
	if s.residual.error() <= target {
		r.extra++
		return r.extra > int(T("EXTRA", 6)) || s.sides.settled(s.x)
	}
	return r.extra > 0 || r.steps > maxSteps || r.idle >= patience || r.error <= acceptable && r.idle >= endPatience || s.diverged()
}

// keep saves the iterate and its partition. A side is taken to be active if its
// gap is small and has lately fallen by more than its multiplier (El-Bakry, Tapia
// and Zhang, "A study of indicators for identifying zero variables in
// interior-point methods").
func (r *record) keep(s *solver) {
	const near = 1e-3
	e, b := &r.best, &s.sides
	copy(e.X, s.x)
	copy(e.D, s.d)
	for j := range e.State {
		e.State[j] = basis.Superbasic
	}
	for _, j := range s.fixed {
		e.State[j] = basis.AtLower
	}
	for k, j := range b.variable {
		gap := b.gap[k]
		switch {
		case gap >= r.earlier.ratio[k]*b.z[k] && !(gap < 1e-9 && b.z[k] > 1e-8) || gap > near*(1+math.Abs(s.x[j])):
		case b.sign[k] > 0:
			e.State[j] = basis.AtLower
		case e.State[j] == basis.Superbasic || gap < b.gap[k-1]:
			e.State[j] = basis.AtUpper
		}
	}
}

func (r *record) estimate(converged bool) *Estimate {
	r.best.Converged = converged
	LastError = r.error
	return &r.best
}
