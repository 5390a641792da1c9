package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/ranking"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
	"github.com/rgsolve/rgsolve/lu"
)

// path is the projected search. It follows a direction past the bounds that it
// meets: the loop makes each variable that arrives nonbasic, and the direction is bent
// within the null space so that it stays. The search ends at the first minimum of
// a quadratic model, and calls no function. A bend costs by the variables that it
// affects, because the displacement at time t is kept as base + t·p.
type path struct {
	arrived []int32 // the variables that it has been bent for

	p, base  []float64
	arrivals ranking.Ranking // the sooner, the greater
	delta    *lu.Vector      // the latest bend

	hessian   *curvature.Hessian
	stiffness float64 // the model is this times hessian

	// The products of p and of base with the vector of each of the Hessian's terms.
	termP, termBase [dense.MaxRank]float64

	time, horizon float64
	slope, pHp    float64 // of the model along p, at time
	firstSlope    float64
}

// spentShare is the share of the first slope at which the path ends, because
// what is left of the direction is then mostly rounding error.
const spentShare = 1e-4

// start sets out along p, which the path overwrites.
func (w *path) start(at *point, p []float64, slope float64, plan proposal) {
	if len(w.base) != len(p) {
		w.base, w.arrivals, w.delta = make([]float64, len(p)), ranking.New(len(p)), lu.NewVector(len(p))
	}
	w.p, w.hessian, w.arrived = p, plan.bend, w.arrived[:0]
	w.time, w.horizon = 0, plan.first
	w.slope, w.firstSlope = slope, slope
	w.hessian.Mul(w.base, p)
	w.pHp, w.stiffness = dense.Dot(w.base, p), 1
	// A diagonal model is scaled to have its minimum along p where the rule expects it.
	if expected := -slope / plan.first; w.hessian.Matrix == nil && w.pHp > 0 {
		w.pHp, w.stiffness = expected, expected/w.pHp
	}
	clear(w.base)
	for k, term := range w.hessian.LowRank {
		w.termP[k], w.termBase[k] = dense.Dot(term.Vector, p[:len(term.Vector)]), 0
	}
	for j := range p {
		w.schedule(at, j)
	}
}

// advance goes to the next variable that meets its bound and returns it, or to the end and returns pivot.None.
func (w *path) advance(at *point) int {
	if !(w.slope < spentShare*w.firstSlope) {
		return pivot.None
	}
	end := w.horizon
	if w.pHp > 0 {
		end = min(end, w.time-w.slope/w.pHp)
	}
	j := w.arrivals.Best()
	if j < 0 || w.arrival(at, j) > end {
		w.time = end
		return pivot.None
	}
	arrival := w.arrival(at, j)
	w.slope += (arrival - w.time) * w.pHp
	w.time = arrival
	return j
}

// finish overwrites p with the displacement so far.
func (w *path) finish() {
	dense.Scale(w.time, w.p)
	dense.Axpy(1, w.base, w.p)
}

// value returns where the path has brought variable j.
func (w *path) value(at *point, j int) float64 { return at.x[j] + w.base[j] + w.time*w.p[j] }

func (w *path) arrival(at *point, j int) float64 {
	x := w.value(at, j)
	room := at.room(j, x, w.p[j])
	if room <= roundoff*math.Abs(x) {
		return w.time
	}
	return w.time + room/math.Abs(w.p[j])
}

// schedule ranks j by when it would pass its bound by the tolerance. That is the order
// of pivot.RatioTest, kept in a ranking so that a bend need not look at every variable.
func (w *path) schedule(at *point, j int) {
	merit := 0.0
	if speed := math.Abs(w.p[j]); speed > 0 {
		x := w.value(at, j)
		if room := at.room(j, x, w.p[j]); room <= math.MaxFloat64 && w.time+room/speed <= w.horizon {
			merit = 1 / (w.time + (room+at.overshoot(x))/speed)
		}
	}
	w.arrivals.Set(j, merit)
}

// bend stops j by adding to the direction δ = amount times the column of Z for the
// superbasic mover, where column is B⁻¹ times mover's column of Ā.
func (w *path) bend(at *point, j, mover int, amount float64, column *lu.Vector) {
	w.delta.Clear()
	w.delta.Add(mover, amount)
	basics := at.z.Basics()
	for _, position := range column.Pattern {
		w.delta.Add(int(basics[position]), -amount*column.Values[position])
	}
	w.delta.Values[j] = -w.p[j]
	w.updateModel(at)
	w.updateTerms()
	for _, k := range w.delta.Pattern {
		w.turn(at, int(k), w.delta.Values[k])
	}
	w.arrived = append(w.arrived, int32(j))
}

// updateModel takes in the bend δ. With z the displacement so far, the
// slope gains δᵀ(g + Hz) and the curvature δᵀH(2p + δ).
func (w *path) updateModel(at *point) {
	delta, h := w.delta.Values, w.hessian
	for _, j := range w.delta.Pattern {
		hz := h.Diagonal[j] * (w.base[j] + w.time*w.p[j])
		hp := h.Diagonal[j] * (2*w.p[j] + delta[j])
		if h.Matrix != nil && int(j) < at.columns {
			rows, values := h.Matrix.Column(int(j))
			for k, i := range rows {
				hz += values[k] * (w.base[i] + w.time*w.p[i])
				hp += values[k] * (2*w.p[i] + delta[i])
			}
		}
		w.slope += delta[j] * (at.d[j] + w.stiffness*hz)
		w.pHp += delta[j] * w.stiffness * hp
	}
}

// updateTerms is updateModel for the terms of rank one.
func (w *path) updateTerms() {
	for k, term := range w.hessian.LowRank {
		along := 0.0 // uᵀδ
		for _, j := range w.delta.Pattern {
			if int(j) < len(term.Vector) {
				along += term.Vector[j] * w.delta.Values[j]
			}
		}
		w.slope += term.Weight * along * (w.termBase[k] + w.time*w.termP[k])
		w.pHp += term.Weight * along * (2*w.termP[k] + along)
		w.termBase[k] -= w.time * along
		w.termP[k] += along
	}
}

// turn changes j's rate without moving it.
func (w *path) turn(at *point, j int, by float64) {
	w.base[j] -= w.time * by
	w.p[j] += by
	w.schedule(at, j)
}
