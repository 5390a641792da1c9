package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/ranking"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

// curvature is a model of the Hessian: matrix, which may be nil, plus a diagonal.
type curvature struct {
	matrix   *sparse.Matrix
	diagonal []float64 // over all variables
}

// mul sets hv to the product with v, both over all variables.
func (c *curvature) mul(hv, v []float64) {
	for j, d := range c.diagonal {
		hv[j] = d * v[j]
	}
	if c.matrix != nil {
		c.matrix.AddMul(hv, 1, v)
	}
}

// path is the projected search. It follows a direction past the bounds that it
// meets: each variable that arrives is made nonbasic, and the direction is bent
// within the null space so that it stays. The search ends at the first minimum of
// a quadratic model, and calls no function. A bend costs by the variables that it
// affects, because the displacement at time t is kept as base + t·p.
type path struct {
	*iterate
	hits []int32 // the variables made nonbasic

	p, base   []float64
	arrivals  ranking.Ranking // the sooner, the greater
	bend      *lu.Vector
	hessian   *curvature
	stiffness float64 // the model is this times hessian

	time, horizon    float64
	slope, curvature float64 // of the model along p, at time
}

// spentShare is the share of the first slope at which the path ends, because
// what is left of the direction is then mostly rounding error.
const spentShare = 1e-4

// follow overwrites p with the displacement to the path's end, and returns the
// slope along that.
func (w *path) follow(it *iterate, p []float64, slope float64, plan proposal) float64 {
	w.start(it, p, slope, plan)
	for w.slope < spentShare*slope && !w.monitor.Halted() {
		end := w.horizon
		if w.curvature > 0 {
			end = min(end, w.time-w.slope/w.curvature)
		}
		j := w.arrivals.Best()
		if j < 0 || w.arrival(j) > end {
			w.time = end
			break
		}
		arrival := w.arrival(j)
		w.slope += (arrival - w.time) * w.curvature
		if w.time = arrival; !w.stop(j) {
			break
		}
	}
	dense.Scale(w.time, p)
	dense.Axpy(1, w.base, p)
	return dense.Dot(w.d, p)
}

func (w *path) start(it *iterate, p []float64, slope float64, plan proposal) {
	if w.iterate == nil {
		w.iterate, w.base, w.arrivals, w.bend = it, make([]float64, len(p)), ranking.New(len(p)), lu.NewVector(len(p))
	}
	w.p, w.hessian, w.hits = p, plan.bend, w.hits[:0]
	w.time, w.horizon, w.slope = 0, plan.first, slope
	w.hessian.mul(w.base, p)
	// The model is scaled to have its minimum along p where the rule expects it.
	w.curvature, w.stiffness = dense.Dot(w.base, p), 1
	if expected := -slope / plan.first; w.hessian.matrix == nil && w.curvature > 0 {
		w.curvature, w.stiffness = expected, expected/w.curvature
	}
	clear(w.base)
	for j := range p {
		w.schedule(j)
	}
}

func (w *path) value(j int) float64 { return w.x[j] + w.base[j] + w.time*w.p[j] }

func (w *path) arrival(j int) float64 {
	x := w.value(j)
	room, _ := w.room(j, x, w.p[j])
	if room <= roundoff*math.Abs(x) {
		return w.time
	}
	return w.time + room/math.Abs(w.p[j])
}

// schedule ranks j by when it would pass its bound by the tolerance.
func (w *path) schedule(j int) {
	merit := 0.0
	if speed := math.Abs(w.p[j]); speed > 0 {
		room, overshoot := w.room(j, w.value(j), w.p[j])
		if w.time+room/speed <= w.horizon {
			merit = 1 / (w.time + (room+overshoot)/speed)
		}
	}
	w.arrivals.Set(j, merit)
}

// stop holds j where it is from now on. It returns false if the path must end.
func (w *path) stop(j int) bool {
	state, mover := heading(w.p[j]), j
	if w.state[j] == basis.Basic {
		if mover = w.partner(j, w.value); mover < 0 {
			w.turn(j, -w.p[j])
			return true
		}
	}
	// The bend is a multiple of mover's column of Z.
	column := w.pivots.column
	w.basis.Column(mover, column)
	amount := -w.p[j]
	if mover != j {
		pivot := column.Values[w.basis.Position(j)]
		if math.Abs(pivot) < leastPivot/2 {
			w.turn(j, -w.p[j])
			return true
		}
		amount = w.p[j] / pivot
	}
	w.bend.Clear()
	w.bend.Add(mover, amount)
	basics := w.basis.Basics()
	for _, position := range column.Pattern {
		w.bend.Add(int(basics[position]), -amount*column.Values[position])
	}
	w.bend.Values[j] = -w.p[j]
	w.applyBend()
	w.hits = append(w.hits, int32(j))
	if mover == j {
		w.fix(j, state)
		return true
	}
	return w.swap(j, mover, state)
}

// applyBend adds the bend δ to the direction. With z the displacement so far, the
// slope gains δᵀ(g + Hz) and the curvature δᵀH(2p + δ).
func (w *path) applyBend() {
	delta, h := w.bend.Values, w.hessian
	for _, j := range w.bend.Pattern {
		hz, hp := h.diagonal[j]*(w.base[j]+w.time*w.p[j]), h.diagonal[j]*(2*w.p[j]+delta[j])
		if h.matrix != nil && int(j) < w.columns {
			rows, values := h.matrix.Column(int(j))
			for k, i := range rows {
				hz += values[k] * (w.base[i] + w.time*w.p[i])
				hp += values[k] * (2*w.p[i] + delta[i])
			}
		}
		w.slope += delta[j] * (w.d[j] + w.stiffness*hz)
		w.curvature += delta[j] * w.stiffness * hp
	}
	for _, j := range w.bend.Pattern {
		w.turn(int(j), delta[j])
	}
}

// turn changes j's rate without moving it.
func (w *path) turn(j int, by float64) {
	w.base[j] -= w.time * by
	w.p[j] += by
	w.schedule(j)
}
