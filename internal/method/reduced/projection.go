package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// projection takes the changes of the partition in a block. It finds the feasible step q that
// is nearest to a direction p in a diagonal metric D, by the primal-dual active-set method
// (Hintermüller, Ito and Kunisch): each round holds the variables that have passed their bounds, lets go
// of those whose multipliers have the wrong sign, and solves one sparse system. It needs no
// pivot row or column. That method may fail where the face is degenerate or D nearly singular,
// so each failure doubles the number of steps that are left to the path.
type projection struct {
	side []int8 // by variable: −1 if it is held at its lower bound, +1 at its upper, else 0

	q, theta, r, vectors []float64 // over all variables
	y, rows, h           []float64

	pause, nextPause int // in steps
}

// These are empirical.
const (
	// fewBounds is the most that single changes of the partition take more cheaply.
	fewBounds = 8
	// After freeRounds no variable is let go, so that the rounds cannot cycle.
	freeRounds, maxRounds = 8, 300
	// maxInconsistent is how many rounds may hold more variables than the rows allow.
	maxInconsistent = 3
	// leastWeight, times the typical curvature, is added to D, lest linear variables swing wildly.
	leastWeight = 1e-3
)

func (o *projection) reset() { o.pause, o.nextPause = 0, 1 }

// project overwrites p with the projection of the step that the plan proposes. It
// returns false, and leaves p alone, if that is not worth finding or is no direction of descent.
func (o *projection) project(at *point, p []float64, plan proposal, monitor *model.Monitor) bool {
	if plan.system == nil || at.crossings(p, plan.first) <= fewBounds {
		return false
	}
	if o.pause > 0 {
		o.pause--
		return false
	}
	if !o.iterate(at, p, plan, monitor) || !o.polish(at) || !(at.slope(o.q) < 0) {
		o.pause, o.nextPause = o.nextPause, 2*o.nextPause
		return false
	}
	o.nextPause = max(1, o.nextPause/2)
	copy(p, o.q)
	return true
}

// iterate reports whether the rounds have come to an end.
func (o *projection) iterate(at *point, p []float64, plan proposal, monitor *model.Monitor) bool {
	m := at.model.A.Rows
	reuse.Vectors(&o.vectors, len(p), &o.q, &o.theta, &o.r)
	o.side, o.y, o.rows = reuse.Zeroed(o.side, len(p)), reuse.Sized(o.y, m), reuse.Sized(o.rows, m)
	dense.Axpy(plan.first, p, o.q)
	inconsistent := 0
	for round := range maxRounds {
		if o.revise(at, p, plan, round < freeRounds) == 0 {
			return true
		}
		if !o.solve(at, p, plan) {
			inconsistent++
		}
		if inconsistent > maxInconsistent || monitor.Halted() {
			break
		}
	}
	return false
}

// revise changes the held variables to suit q and y, and returns the number of changes.
func (o *projection) revise(at *point, p []float64, plan proposal, mayLetGo bool) (changes int) {
	for j, q := range o.q {
		switch side := o.side[j]; {
		case side == 0:
			if x := at.x[j]; q != 0 && math.Abs(q) > at.room(j, x, q)+at.overshoot(x)/2 {
				o.side[j] = int8(math.Copysign(1, q))
				changes++
			}
		case mayLetGo:
			// The multiplier of the bound is Dⱼ(qⱼ − pⱼ) − āⱼᵀy.
			if multiplier := o.weight(at, plan, j)*(q-plan.first*p[j]) - at.columnDot(j, o.y); float64(side)*multiplier > 0 {
				o.side[j] = 0
				changes++
			}
		}
	}
	return changes
}

// solve sets q and y for the held variables, and reports whether the rows can then hold.
func (o *projection) solve(at *point, p []float64, plan proposal) bool {
	clear(o.rows)
	for j := range p {
		o.theta[j], o.r[j] = o.weight(at, plan, j), 0
		if o.side[j] != 0 {
			at.addColumn(o.rows, plan.first*p[j]-o.distance(at, j), j)
		}
		if o.side[j] != 0 || isNonbasic(at.state[j]) {
			o.theta[j] = math.Inf(1)
		}
	}
	plan.system.Factor(nil, o.theta)
	plan.system.SolveOnce(o.q, o.y, o.r, o.rows)
	dense.Axpy(plan.first, p, o.q)
	for j, side := range o.side {
		if side != 0 {
			o.q[j] = o.distance(at, j)
		}
	}
	clear(o.rows)
	at.model.A.AddMul(o.rows, 1, o.q)
	dense.Axpy(-1, o.q[at.columns:], o.rows)
	return dense.NormInf(o.rows) <= 1e-6*dense.NormInf(o.q)
}

// weight returns Dⱼ.
func (o *projection) weight(at *point, plan proposal, j int) float64 {
	return plan.bend.Diagonal[j] + leastWeight*at.diagonal.Typical
}

// distance returns the step that takes held variable j to its bound.
func (o *projection) distance(at *point, j int) float64 {
	side := float64(o.side[j])
	return side * at.room(j, at.x[j], side)
}

// polish recomputes the basic part of q, so that the rows hold as well as for any other
// direction. It reports whether q is still feasible.
func (o *projection) polish(at *point) bool {
	o.h = dense.Gather(o.h, o.q, at.supers)
	at.z.MulZ(o.q, at.supers, o.h)
	for _, variable := range at.z.Basics() {
		j := int(variable)
		x, q := at.x[j], o.q[j]
		if o.side[j] != 0 && math.Abs(q-o.distance(at, j)) <= at.overshoot(x) {
			o.q[j] = o.distance(at, j)
		} else if o.side[j] = 0; math.Abs(q) > at.room(j, x, q)+at.overshoot(x) {
			return false
		}
	}
	return true
}
