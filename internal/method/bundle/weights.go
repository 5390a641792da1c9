package bundle

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// The least pivot is productError of the products that it is made of, and of
// offFace times those over all variables, for at a vertex the first are 0.
const productError, offFace = 1e-14, 1e-6

// weights is an active-set method for the change Δ of the cuts' weights that solves
//
//	maximize  qᵀΔ − ½ΔᵀHΔ   subject to  λ + Δ ≥ 0,  ΣΔ = 0,
//
// where H holds the projected products. It works on changes, so that a second solve refines the first.
type weights struct {
	// The cuts that may have weight are base, which takes up the sum of the changes, and
	// the members. The Hessian in the members' changes is RᵀR; rows[i] is row i of R.
	base    *cut
	members []*cut
	rows    [][]float64

	change []float64 // Δ, by cut
	inside []bool    // by cut
	step   []float64 // by member
}

// forget drops the factor, after a change of H.
func (w *weights) forget() { w.base, w.members = nil, w.members[:0] }

// solve sets change. It overwrites q with the gradient at the solution, whose entries
// exceed that of the cuts with weight by at most tolerance.
func (w *weights) solve(all []*cut, q []float64, tolerance float64) {
	w.change = reuse.Zeroed(w.change, len(all))
	w.admitWeighted(all)
	for range 2*len(all) + 10 {
		if blocking := w.advance(q); blocking != nil {
			w.release(blocking)
			w.admitWeighted(all)
			continue
		}
		best := w.base
		for i, k := range all {
			if !w.inside[i] && q[i] > max(q[best.index], q[w.base.index]+tolerance) {
				best = k
			}
		}
		if best == w.base {
			return
		}
		w.admit(best)
	}
}

func (w *weights) weightOf(k *cut) float64 { return k.weight + w.change[k.index] }

// admitWeighted makes sure that all cuts with weight are in the factor.
func (w *weights) admitWeighted(all []*cut) {
	if w.base == nil {
		w.base = all[0]
		for _, k := range all {
			if w.weightOf(k) > w.weightOf(w.base) {
				w.base = k
			}
		}
	}
	w.inside = reuse.Zeroed(w.inside, len(all))
	w.inside[w.base.index] = true
	for _, k := range w.members {
		w.inside[k.index] = true
	}
	for i, k := range all {
		if !w.inside[i] && w.weightOf(k) > 0 {
			w.admit(k)
		}
	}
}

// admit borders the factor. A cut that depends on the others gets a tiny pivot, so
// that the next step is long, and ends by taking one of them out.
func (w *weights) admit(k *cut) {
	s, b := len(w.members), w.base
	w.members, w.inside[k.index] = append(w.members, k), true
	column := reuse.Sized(w.step, s+1)
	w.step = column
	for i, l := range w.members {
		column[i] = (k.projected[l.index] - b.projected[l.index]) - (k.projected[b.index] - b.projected[b.index])
	}
	w.solveTransposed(column[:s])
	least := productError*(k.plain[k.index]+b.plain[b.index]+offFace*(k.square+b.square)) + 0x1p-600
	column[s] = math.Sqrt(max(least, math.Abs(column[s]-dense.Dot(column[:s], column[:s]))))
	if s == len(w.rows) {
		w.rows = append(w.rows, nil)
	}
	w.rows[s] = reuse.Zeroed(w.rows[s], s)
	for i, entry := range column {
		w.rows[i] = append(w.rows[i][:s], entry)
	}
}

// release takes k out of the factor, if it is there.
func (w *weights) release(k *cut) {
	if k == w.base {
		w.forget()
	}
	gone := slices.Index(w.members, k)
	if gone < 0 {
		return
	}
	for i := range w.members {
		w.rows[i] = slices.Delete(w.rows[i], gone, gone+1)
	}
	w.members = slices.Delete(w.members, gone, gone+1)
	for i := gone; i < len(w.members); i++ {
		upper, lower := w.rows[i][i:], w.rows[i+1][i:]
		r := math.Hypot(upper[0], lower[0])
		dense.Rotate(upper, lower, upper[0]/r, lower[0]/r)
	}
}

// solveTransposed overwrites v with R⁻ᵀv.
func (w *weights) solveTransposed(v []float64) {
	for i := range v {
		v[i] /= w.rows[i][i]
		dense.Axpy(-v[i], w.rows[i][i+1:len(v)], v[i+1:])
	}
}

// advance takes the Newton step, or as much of it as leaves the weights nonnegative.
// It returns the cut that has stopped it, if any.
func (w *weights) advance(q []float64) (blocking *cut) {
	step := reuse.Sized(w.step, len(w.members))
	for i, k := range w.members {
		step[i] = q[k.index] - q[w.base.index]
	}
	w.solveTransposed(step)
	sum := 0.0
	for i := len(step) - 1; i >= 0; i-- {
		step[i] = (step[i] - dense.Dot(w.rows[i][i+1:], step[i+1:])) / w.rows[i][i]
		sum += step[i]
	}
	w.step = append(step, -sum)
	moving, share := append(w.members, w.base), 1.0
	for i, k := range moving {
		if room := max(0, w.weightOf(k)); room < -share*w.step[i] {
			share, blocking = -room/w.step[i], k
		}
	}
	for i, k := range moving {
		w.change[k.index] += share * w.step[i]
		dense.Axpy(-share*w.step[i], k.projected, q)
	}
	if blocking != nil {
		w.change[blocking.index] = -blocking.weight
	}
	return blocking
}
