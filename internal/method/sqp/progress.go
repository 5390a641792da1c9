package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// assessment is how near an iterate is to an optimum.
type assessment struct {
	nlp.Errors
	merit
	feasible bool
	optimal  bool // it passes the check, and no subproblem has a better point in view
	accurate bool // with room to spare, and its objective is as good as final
}

const (
	// aimShare of the tolerances is what the iterations aim for.
	aimShare = 0.1
	// gapShare of the optimality tolerance is the relative error that the objective may be left with.
	gapShare = 1e-2
)

func (r *run) aim() model.Tolerances {
	return model.Tolerances{Primal: aimShare * r.Tolerances.Primal, Dual: aimShare * r.Tolerances.Dual}
}

// exact returns the Hessian for the check, which must not rely on an estimate.
func (r *run) exact(h secondOrder) *sparse.Matrix {
	if !r.HasHessian() {
		return nil
	}
	return h.matrix
}

func (r *run) assess(h secondOrder) assessment {
	a := assessment{Errors: r.Check(r.at, r.y, r.exact(h)), merit: r.merit(r.at)}
	a.feasible = a.Primal <= r.Tolerances.Primal
	a.optimal = r.settled && a.Within(r.Tolerances)
	a.accurate = a.optimal && a.Within(r.aim()) && r.gap() <= gapShare*r.Tolerances.Dual*max(math.Abs(a.f), 1e-2)
	return a
}

// gap returns by how much the objective would change, to first order, if the variables
// that are all but on their bounds were exactly so.
func (r *run) gap() (sum float64) {
	const near = 1e-5
	r.reduceCosts()
	for j, d := range r.d {
		x := r.value(j)
		if distance := min(math.Abs(x-r.Lower[j]), math.Abs(r.Upper[j]-x)); distance <= near*size(x) {
			sum += math.Abs(d) * distance
		}
	}
	return sum
}

// withJacobian returns the values of it with the iterate's slopes, which is enough to measure its rows.
func (r *run) withJacobian(it *nlp.Iterate) *nlp.Iterate {
	return &nlp.Iterate{X: it.X, F: it.F, C: it.C, G: r.at.G, J: r.at.J}
}

// progress watches a descent for its end.
type progress struct {
	last     merit   // at the latest gain
	error    float64 // the least so far
	idle     int     // iterations since the latest gain
	polished int     // iterates that were optimal, but not accurate
	steps    int
}

// The limits are empirical.
const idleLimit, polishLimit, stepLimit = 12, 5, 3000

func (p *progress) reset() {
	*p = progress{last: merit{math.Inf(1), math.Inf(1)}, error: math.Inf(1)}
}

// isDone reports whether the iterate is optimal, and either accurate or the last of several that were not.
func (p *progress) isDone(a assessment) bool {
	if a.optimal {
		p.polished++
	}
	return a.accurate || a.optimal && p.polished > polishLimit
}

// farFall is an objective, below zero, that raises the question of a ray.
const farFall = 1e4

func (p *progress) isFalling(a assessment) bool {
	return p.steps > 0 && a.f < min(p.last.f-1e-3*math.Abs(a.f), -farFall)
}

// hasStalled counts an iterate, and reports whether many in a row have been much the same.
func (p *progress) hasStalled(a assessment) bool {
	p.steps++
	p.idle++
	changed := math.Abs(a.f-p.last.f) > 1e-9*math.Abs(a.f) || !a.feasible && math.Abs(a.violation-p.last.violation) > 1e-3*a.violation
	if worst := max(a.Primal, a.Dual); changed || worst < p.error/2 {
		p.last, p.error, p.idle = a.merit, min(p.error, worst), 0
	}
	return p.idle > idleLimit || p.steps > stepLimit
}
