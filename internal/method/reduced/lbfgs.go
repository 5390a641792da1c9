package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/superbasic"
)

// lbfgsRule is limited-memory BFGS in the space of all variables. Its initial matrix is a
// multiple of Z(ZᵀDZ)⁻¹Zᵀ, so the remembered steps survive any exchange or release.
type lbfgsRule struct {
	memory  superbasic.LBFGS
	metric  metric
	changed bool // the face has, since the last direction
	pairs   int  // found in this run

	scale  float64 // of the initial matrix
	energy float64 // pᵀBp for the last direction p, where B is the inverse of the whole matrix

	h []float64
}

func (r *lbfgsRule) reset(equations *curvature.Equations, at *point) {
	r.metric.reset(equations, at)
	r.pairs, r.memory.Memory = 0, 0
	r.forget()
}

func (r *lbfgsRule) direction(p []float64, at *point) proposal {
	r.prepare(at)
	r.descend(p, at, at.d)
	r.energy = -at.slope(p)
	return r.metric.plan(at.firstStep(p))
}

func (r *lbfgsRule) prepare(at *point) {
	r.metric.prepare(at)
	if r.changed {
		r.memory.Confine(len(at.x), func(j int) bool { return isNonbasic(at.state[j]) })
		r.changed = false
	}
}

// descend sets p to −Hg, where g need agree with the gradient only on the null space.
func (r *lbfgsRule) descend(p []float64, at *point, g []float64) {
	copy(p, g)
	r.memory.Solve(p, func(x []float64) { r.solveInitial(at, x) })
	r.h = dense.Gather(r.h, p, at.supers)
	dense.Scale(-1, r.h)
	at.z.MulZ(p, at.supers, r.h)
}

// solveInitial overwrites x with the initial matrix times x.
func (r *lbfgsRule) solveInitial(at *point, x []float64) {
	r.h = dense.Gather(r.h, x, at.supers)
	at.z.MulZTranspose(r.h, at.supers, x)
	r.metric.solve(at, r.h)
	dense.Scale(r.scale, r.h)
	at.z.MulZ(x, at.supers, r.h)
}

func (r *lbfgsRule) learn(at *point, step, change []float64) {
	r.rescale(at, step, change)
	r.metric.learn(at, step, change)
	r.remember(at, step, change)
}

// rescale moves the initial matrix a little of the way to the one that would have made the
// unit step exact. A step that met a bound was not along the direction, and says nothing.
func (r *lbfgsRule) rescale(at *point, step, change []float64) {
	const damping, most = 0.3, 4 // empirical
	curvature, slope := dense.Dot(step, change), at.slope(step)
	if exact := slope * slope / (r.energy * curvature); exact > 0 && at.diagonal.Learnt && !r.changed {
		r.scale *= math.Pow(max(1.0/most, min(most, exact)), damping)
	}
}

// The memory is short at first. It may grow to longMemory steps, of mostEntries (32 MB) in all.
const shortMemory, longMemory, mostEntries = 12, 1000, 4 << 20

// remember lengthens the memory once the steps are many for the number of superbasics. The model is then
// ill conditioned, and a memory of all steps ends it in about one more for each superbasic.
func (r *lbfgsRule) remember(at *point, step, change []float64) {
	r.pairs++
	r.memory.Memory = shortMemory
	if s := len(at.supers); 4*r.pairs > s {
		r.memory.Memory = max(shortMemory, min(longMemory, mostEntries/len(step), 2*s))
	}
	r.memory.Update(step, change)
}

func (r *lbfgsRule) released(int)                     { r.changed = true }
func (r *lbfgsRule) fixed(int)                        { r.changed = true }
func (r *lbfgsRule) exchanged(*point, int, []float64) { r.changed = true }
func (r *lbfgsRule) repartitioned()                   { r.changed = true }

func (r *lbfgsRule) forget() {
	r.memory.Reset()
	r.metric.expire()
	r.scale, r.changed = 1, true
}
