package sparsity

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Hessian is an estimate in a fixed pattern, which includes the whole diagonal.
type Hessian struct {
	// Rows and Cols list the lower triangle, and Values holds its entries. The diagonal comes first.
	Rows, Cols []int32
	Values     []float64

	// Noise holds the rounding error of each slope, as of the last measurement.
	Noise []float64

	colouring
	quotients     *sparse.Matrix // the change of slope i over step j, in both triangles
	below, mirror []int32        // where each listed entry is in it

	u, g            []float64 // of the last measurement; nil before it
	residual, terms []float64
}

// NewHessian returns a zero estimate for n variables with the listed entries, which may come
// from either triangle, and repeat. It returns nil if a measurement would take more than limit gradients.
func NewHessian(n int, rows, cols []int32, limit int) *Hessian {
	var entries sparse.Triplets
	entries.Reserve(n + 2*len(rows))
	for j := range n {
		entries.Add(j, j, 0)
	}
	for e, i := range rows {
		entries.Add(int(i), int(cols[e]), 0)
		entries.Add(int(cols[e]), int(i), 0)
	}
	h := &Hessian{quotients: entries.Matrix(n, n), Noise: make([]float64, n)}
	var ok bool
	if h.colouring, ok = colour(h.quotients, limit); !ok {
		return nil
	}
	h.list()
	return h
}

func (h *Hessian) list() {
	q, n := h.quotients, h.quotients.Cols()
	count := (q.Nonzeros() + n) / 2
	var slab []int32
	reuse.Vectors(&slab, count, &h.Rows, &h.Cols, &h.below, &h.mirror)
	h.Values = make([]float64, count)
	next := n
	for j := range n {
		for p := int32(q.Find(j, j)); p < q.Start[j+1]; p++ {
			i, e := q.Index[p], j
			if int(i) != j {
				e = next
				next++
			}
			h.Rows[e], h.Cols[e], h.below[e], h.mirror[e] = i, int32(j), p, int32(q.Find(j, int(i)))
		}
	}
}

// Colours returns the number of gradients that a measurement takes.
func (h *Hessian) Colours() int { return len(h.groups) }

// Measure sets the values from differences at the site. If the gradient is undefined at
// one of its points, it leaves them as they were and returns false.
func (h *Hessian) Measure(s *Site) bool {
	if !h.takeQuotients(s) {
		return false
	}
	h.u, h.g = reuse.Copy(h.u, s.U), reuse.Copy(h.g, s.G)
	h.measureNoise(s)
	for e, i := range h.Rows {
		h.Values[e] = h.quotients.Value[h.betterOf(s, e, i, h.Cols[e])]
	}
	h.coverNoise(s)
	return true
}

// Sharpen measures again at a site with longer steps, which are less noisy. It keeps the
// new values only if they agree closely with the old, as those of a quadratic do.
func (h *Hessian) Sharpen(s *Site) {
	const tolerance = 1e-6
	old := slices.Clone(h.Values)
	if !h.Measure(s) {
		return
	}
	for e, i := range h.Rows {
		if math.Abs(h.Values[e]-old[e]) > tolerance*(math.Abs(old[e])+math.Sqrt(math.Abs(old[i]*old[h.Cols[e]]))) {
			copy(h.Values, old)
			return
		}
	}
}

func (h *Hessian) takeQuotients(s *Site) bool {
	for _, group := range h.groups {
		if !s.probe(group) {
			return false
		}
		for _, j := range group {
			rows, values := h.quotients.Column(int(j))
			step := s.moved[j] - s.U[j]
			for p, i := range rows {
				values[p] = 0
				if step != 0 && h.shows(i, j) && s.changed(i) {
					values[p] = s.change[i] / step
				}
			}
		}
	}
	return true
}

// measureNoise takes the terms of slope i to be |gᵢ| + Σ|hᵢⱼuⱼ|.
func (h *Hessian) measureNoise(s *Site) {
	for i, g := range s.G {
		h.Noise[i] = epsilon * math.Abs(g)
	}
	for e, i := range h.Rows {
		j := h.Cols[e]
		inRowI, inRowJ := h.below[e], h.mirror[e]
		if !h.shows(i, j) {
			inRowI = inRowJ
		}
		if !h.shows(j, i) {
			inRowJ = inRowI
		}
		h.Noise[i] += epsilon * math.Abs(h.quotients.Value[inRowI]*s.U[j])
		if i != j {
			h.Noise[j] += epsilon * math.Abs(h.quotients.Value[inRowJ]*s.U[i])
		}
	}
}

// betterOf returns the place of the less noisy of the two quotients for entry e, which is (i, j).
func (h *Hessian) betterOf(s *Site, e int, i, j int32) int32 {
	if !h.shows(j, i) || h.shows(i, j) && h.Noise[i]*math.Abs(s.Step[i]) <= h.Noise[j]*math.Abs(s.Step[j]) {
		return h.below[e]
	}
	return h.mirror[e]
}

// coverNoise raises the diagonal by the errors of its row, so that they cannot make a
// semidefinite Hessian look indefinite. With eᵢ = noiseᵢ/stepᵢ, an entry's is at most √(eᵢeⱼ).
func (h *Hessian) coverNoise(s *Site) {
	for j, step := range s.Step {
		if length := h.quotients.Start[j+1] - h.quotients.Start[j]; length > 1 && h.Values[j] > 0 {
			h.Values[j] += math.Sqrt(float64(length)) * h.Noise[j] / math.Abs(step)
		}
	}
}

// StillHolds reports whether the values account for the change of the gradient from where
// they were measured to u, where it is g. For a quadratic they always do.
func (h *Hessian) StillHolds(u, g []float64) bool {
	const tolerance = 1e-5
	return h.u != nil && h.explains(u, func(i int) float64 { return g[i] - h.g[i] }, tolerance)
}

// Fits reports whether the values, just measured at the site, account for one more difference.
// They do not if the pattern lacks an entry that matters.
func (h *Hessian) Fits(s *Site) bool {
	const tolerance = 1e-2
	s.moved = reuse.Sized(s.moved, len(s.U))
	for j, u := range s.U {
		s.moved[j] = u + s.Step[j]*(1.8*Spread(j, -1)-0.8) // a tenth to all of it
	}
	return !s.evaluate() || h.explains(s.moved, func(i int) float64 { return s.change[i] }, tolerance)
}

// explains tests the secant equation for a move to u, row by row, relative to its terms.
func (h *Hessian) explains(u []float64, change func(i int) float64, tolerance float64) bool {
	const noiseFactor = 30 // over the estimate of rounding, which cannot see all terms
	h.residual, h.terms = reuse.Zeroed(h.residual, len(u)), reuse.Zeroed(h.terms, len(u))
	add := func(i int32, term float64) {
		h.residual[i] += term
		h.terms[i] += math.Abs(term)
	}
	for e, i := range h.Rows {
		j := h.Cols[e]
		add(i, h.Values[e]*(u[j]-h.u[j]))
		if i != j {
			add(j, h.Values[e]*(u[i]-h.u[i]))
		}
	}
	for i, predicted := range h.residual {
		if !(math.Abs(change(i)-predicted) <= tolerance*h.terms[i]+noiseFactor*h.Noise[i]) {
			return false
		}
	}
	return true
}
