package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
)

// point is the iterate with its partition. The components read it, and only the loop
// changes it. Vectors run over all variables.
type point struct {
	model   *model.Model
	columns int
	tol     model.Tolerances
	unit    float64 // the size of objective and gradient below which tolerances are absolute

	x, g, d []float64 // with the gradient and the reduced costs
	f       float64

	z      curvature.NullSpace
	state  []basis.State // the basis's
	supers []int32       // in rising order, as of the last reduce or release
	convex bool          // the face is known to be

	diagonal *curvature.Diagonal // the workspace's, which the rules keep up to date
}

const (
	// roundoff is a relative distance or residual that is not worth correcting.
	roundoff = 1e-14
	// overshootShare of the feasibility tolerance is what the ratio test may overshoot by.
	overshootShare = 1e-4
)

// size returns the magnitude that changes of the objective are measured against.
func (at *point) size() float64 { return max(at.unit, math.Abs(at.f)) }

// noise estimates the rounding error of the objective.
func (at *point) noise() float64 {
	terms, x := 10*math.Abs(at.f), at.x[:at.columns]
	for j, g := range at.g[:at.columns] {
		terms += math.Abs(g * x[j])
	}
	return 2e-15 * terms
}

// slope returns gᵀp, from the reduced costs, whose terms cancel less.
func (at *point) slope(p []float64) float64 { return dense.Dot(at.d, p) }

// isDescent reports whether the slope along p is negative, and for a quadratic more than
// its rounding error. Where that has no curvature, such a step would go arbitrarily far.
func (at *point) isDescent(p []float64, slope float64) bool {
	terms := 0.0
	if at.model.F == nil {
		own, x := at.diagonal.Values, at.x
		for j, c := range at.model.Cost {
			terms += math.Abs(p[j]) * (math.Abs(c) + own[j]*math.Abs(x[j]))
		}
	}
	return slope < -0x1p-52*terms && !math.IsInf(slope, 0)
}

// gain is the rate at which the objective falls as nonbasic j leaves its bound.
func (at *point) gain(j int) float64 {
	if at.model.Lower[j] == at.model.Upper[j] {
		return math.Inf(-1)
	}
	if at.state[j] == basis.AtLower {
		return -at.d[j]
	}
	return at.d[j]
}

func isNonbasic(s basis.State) bool { return s == basis.AtLower || s == basis.AtUpper }

// heading returns the state of a variable that has met the bound which rate points to.
func heading(rate float64) basis.State {
	if rate < 0 {
		return basis.AtLower
	}
	return basis.AtUpper
}

func (at *point) bound(j int, state basis.State) float64 {
	if state == basis.AtLower {
		return at.model.Lower[j]
	}
	return at.model.Upper[j]
}

// room returns how far x, a value of variable j, is from the bound that rate heads for.
func (at *point) room(j int, x, rate float64) float64 {
	return pivot.Room(at.model.Lower[j], at.model.Upper[j], x, rate)
}

// overshoot returns how far a variable of the value x may pass its bound.
func (at *point) overshoot(x float64) float64 {
	return overshootShare * at.tol.Primal * (1 + math.Abs(x))
}

// ratioTest returns the step along p at which a variable meets a bound.
func (at *point) ratioTest(p []float64) (limit float64, blocker int) {
	test := pivot.NewRatioTest(math.Inf(1))
	x, lower, upper := at.x[:len(p)], at.model.Lower[:len(p)], at.model.Upper[:len(p)]
	for j, rate := range p {
		if rate != 0 {
			test.Offer(j, pivot.Room(lower[j], upper[j], x[j], rate), at.overshoot(x[j]), math.Abs(rate))
		}
	}
	if j := test.Blocker; j != pivot.None && at.room(j, x[j], p[j]) <= roundoff*math.Abs(x[j]) {
		return 0, j
	}
	return test.Step, test.Blocker
}

// crossings counts the variables that a step along p would take past their bounds.
func (at *point) crossings(p []float64, step float64) (count int) {
	for j, rate := range p {
		if rate != 0 && step*math.Abs(rate) > at.room(j, at.x[j], rate) {
			count++
		}
	}
	return count
}

// columnDot returns āⱼᵀy.
func (at *point) columnDot(j int, y []float64) float64 {
	if j >= at.columns {
		return -y[j-at.columns]
	}
	return at.model.A.ColumnDot(j, y)
}

// addColumn adds alpha·āⱼ to y.
func (at *point) addColumn(y []float64, alpha float64, j int) {
	if j >= at.columns {
		y[j-at.columns] -= alpha
		return
	}
	at.model.A.AddColumn(y, alpha, j)
}

// firstStep along a quasi-Newton direction is 1, unless nothing is known yet of the objective's scale.
func (at *point) firstStep(p []float64) float64 {
	if at.diagonal.Learnt {
		return 1
	}
	return min(1, (1+dense.NormInf(at.x[:at.columns]))/dense.NormInf(p)/2)
}

// isMagnified reports whether Z has made p larger than its superbasic part by more than the limit.
func (at *point) isMagnified(p []float64, limit float64) bool {
	whole, free := dense.NormInf(p), 0.0
	for _, j := range at.supers {
		if size := math.Abs(p[j]); size > free && at.state[j] != basis.Basic {
			free = size
		}
	}
	if whole <= limit*free {
		return false
	}
	for j, s := range at.state { // the step may have taken some out of the basis
		if size := math.Abs(p[j]); size > free && s != basis.Basic {
			free = size
		}
	}
	return free > 0 && whole > limit*free
}
