package sqp

import (
	"cmp"
	"math/rand/v2"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// escapes counts the ways out that a run has taken.
type escapes struct {
	trials, jumps, recoveries int

	// leastViolation is that of the best local minimum of the violation so far, or 0.
	leastViolation float64
}

// The most of each in a run. The figures are empirical.
const mostTrials, mostJumps, mostRecoveries = 20, 2, 3

// trialDistances are relative to the variables' sizes.
var trialDistances = [...]float64{1, 0.3, 0.1, 1e-2, 1e-3}

// escape goes on from an infeasible iterate at which the elastic mode has ended with the given
// outcome: from a nearby point of less violation, or else from any other point, a few times.
func (r *run) escape(out outcome) model.Status {
	e := &r.escapes
	violation := r.merit(r.at).violation
	if e.trials < mostTrials {
		e.trials++
		if r.findsLessViolation((1 - 1e-6) * violation) {
			return r.jump()
		}
		if out == stationary && (e.leastViolation == 0 || violation < e.leastViolation) {
			e.leastViolation = violation
		}
	}
	for e.jumps < mostJumps && !r.Monitor.Halted() {
		e.jumps++
		if r.perturb(float64(e.jumps)/2, uint64(e.jumps)) && r.Differentiate(r.trial) {
			return r.jump()
		}
	}
	if !r.best.feasible && e.leastViolation > 0 && r.best.violation >= (1-1e-4)*e.leastViolation {
		return cmp.Or(r.Monitor.Status, model.LocallyInfeasible)
	}
	return r.failure()
}

// findsLessViolation looks for a trial point whose violation is below the ceiling.
func (r *run) findsLessViolation(ceiling float64) bool {
	for _, distance := range trialDistances {
		for _, sign := range []float64{1, -1} {
			if r.perturb(sign*distance, 0) && r.merit(r.trial).violation < ceiling && r.Differentiate(r.trial) {
				return true
			}
		}
	}
	return false
}

// perturb makes the trial point one on the linear rows, at about this distance in a seeded
// direction, and reports whether it has values. No variable is aimed at a bound or beyond it.
func (r *run) perturb(distance float64, seed uint64) bool {
	random := rand.New(rand.NewPCG(uint64(r.escapes.trials), seed))
	shift := make([]float64, len(r.at.G))
	for j, curved := range r.Curved {
		if !curved {
			continue
		}
		x := r.at.X[j]
		down, up := (r.Lower[j]-x)/size(x), (r.Upper[j]-x)/size(x)
		v := distance * (2*random.Float64() - 1)
		if v > 0 && up < 1e-6 || v < 0 && down > -1e-6 {
			v = -v
		}
		shift[j] = max(down*random.Float64(), min(up*random.Float64(), v))
	}
	return r.project(shift) && r.evaluate(&r.step, 1)
}

// jump begins anew from the differentiated trial point.
func (r *run) jump() model.Status {
	r.move(&r.step, 0, nil)
	r.restart()
	return model.Running
}

// recover goes on from an iterate where the steps have ceased to gain: first without the
// filter and the multipliers, either of which may be to blame, and then from a nearby point.
func (r *run) recover(found assessment) model.Status {
	e := &r.escapes
	if r.best.optimal || e.recoveries == mostRecoveries {
		return r.failure()
	}
	e.recoveries++
	if e.recoveries > 1 && r.perturb(1e-2, uint64(e.recoveries)) && r.Differentiate(r.trial) {
		return r.jump()
	}
	r.restart()
	if !found.feasible {
		return r.restore()
	}
	return model.Running
}

// failure returns the status of a run that cannot go on.
func (r *run) failure() model.Status { return cmp.Or(r.Monitor.Status, model.Stalled) }
