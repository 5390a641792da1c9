package kkt

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// Refinement is the generalized conjugate residual method (Eisenstat, Elman and
// Schultz, "Variational iterative methods for nonsymmetric systems of linear
// equations"), preconditioned by the factors. Unlike plain iterative refinement it
// needs only a step for each eigenvalue that the regularization hides.

const (
	maxRefinements = 12
	// A step that leaves more than uselessStep of the residual is not taken, as the
	// equations may be singular; after one that leaves slowStep, refinement ends.
	uselessStep, slowStep = 0.95, 0.75
	// fullAccuracy is the residual, relative to the terms, at which Solve stops.
	fullAccuracy = 1e-14
)

// Accuracy is the largest residual wanted in the equations for r and for t. Both
// must be positive.
type Accuracy struct{ Dual, Primal float64 }

// Outcome tells how a refinement went.
type Outcome struct {
	Steps  int
	Excess float64 // the largest ratio of a residual to the accuracy wanted
}

// refiner holds vectors of n+2m entries: (p, y), or (r, t) over their accuracies.
type refiner struct {
	y, residual   []float64
	steps, images [][]float64 // the images are orthonormal
}

// Solve is SolveOnce followed by refinement to full accuracy, or for as long as it
// helps. p must not be r.
func (s *System) Solve(p, y, r, t []float64) {
	if y == nil {
		if s.refiner.y == nil {
			s.refiner.y = make([]float64, s.m)
		}
		y = s.refiner.y
	}
	s.SolveOnce(p, y, r, t)
	dual, primal := dense.NormInf(y), max(dense.NormInf(p[:s.n+s.m]), dense.NormInf(t))
	for j, c := range s.curvature {
		if !held(c) {
			dual = max(dual, math.Abs(r[j]))
		}
	}
	if dual+primal > 0 {
		// Either part may be zero in exact arithmetic, and then has no scale of its own.
		const crossTalk = 1e-6
		s.Refine(p, y, r, t, Accuracy{fullAccuracy * max(dual, crossTalk*primal), fullAccuracy * max(primal, crossTalk*dual)})
	}
}

// Refine improves a solution p, y from SolveOnce.
func (s *System) Refine(p, y, r, t []float64, want Accuracy) (out Outcome) {
	size, w := s.n+s.m, &s.refiner
	p, y = p[:size], y[:s.m]
	residual := s.residual(p, y, r, t, want)
	out.Excess = dense.NormInf(residual)
	for k := 0; k < maxRefinements && out.Excess > 1 && s.valid && !s.halted(); k++ {
		if k == len(w.steps) {
			w.steps, w.images = append(w.steps, make([]float64, len(residual))), append(w.images, make([]float64, len(residual)))
		}
		step, image := w.steps[k], w.images[k]
		copy(image, residual)
		s.weigh(image, want.Dual, want.Primal)
		s.SolveOnce(step[:size], step[size:], image[:size], image[size:])
		s.multiply(image[:size], image[size:], step[:size], step[size:])
		s.weigh(image, 1/want.Dual, 1/want.Primal)
		w.orthonormalize(k)

		length := dense.Dot(image, residual)
		left := math.Sqrt(max(0, 1-length*length/dense.Dot(residual, residual)))
		if !(left < uselessStep) {
			break
		}
		dense.Axpy(length, step[:size], p)
		dense.Axpy(length, step[size:], y)
		dense.Axpy(-length, image, residual)
		out.Steps++
		if out.Excess = dense.NormInf(residual); left > slowStep {
			break
		}
	}
	return out
}

func (s *System) residual(p, y, r, t []float64, want Accuracy) []float64 {
	size := s.n + s.m
	if s.refiner.residual == nil {
		s.refiner.residual = make([]float64, size+s.m)
	}
	residual := s.refiner.residual
	s.multiply(residual[:size], residual[size:], p, y)
	for j, c := range s.curvature {
		if !held(c) {
			residual[j] -= r[j]
		}
	}
	for i, ti := range t {
		residual[size+i] -= ti
	}
	s.weigh(residual, -1/want.Dual, -1/want.Primal)
	return residual
}

func (s *System) weigh(v []float64, dual, primal float64) {
	dense.Scale(dual, v[:s.n+s.m])
	dense.Scale(primal, v[s.n+s.m:])
}

// orthonormalize makes image k orthonormal to those before it, and changes its step to match.
func (w *refiner) orthonormalize(k int) {
	step, image := w.steps[k], w.images[k]
	for l := range k {
		overlap := dense.Dot(image, w.images[l])
		dense.Axpy(-overlap, w.images[l], image)
		dense.Axpy(-overlap, w.steps[l], step)
	}
	unit := 1 / dense.Norm2(image)
	dense.Scale(unit, image)
	dense.Scale(unit, step)
}
