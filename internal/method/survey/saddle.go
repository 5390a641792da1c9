package survey

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

// maxProducts returns the most gradients that a look for negative curvature takes: a few, and
// more after a long descent. Conjugate gradients meet the extreme eigenvalues first.
func (s *Site) maxProducts() int { return min(20, 4+s.monitor.Gradients/4) }

// FollowNegativeCurvature looks for a way off a saddle by differences of the gradient, and reports
// whether the objective fell by more than gain. It moves the given variables, which are outside the basis.
func (s *Site) FollowNegativeCurvature(variables []int32, gain float64) bool {
	if len(variables) == 0 || s.monitor.Halted() {
		return false
	}
	s.gain = gain
	h := s.newDifferences(variables)
	if h == nil {
		return false
	}
	random, count := rand.New(rand.NewPCG(9, 10)), len(variables)
	residual, p, hp := make([]float64, count), make([]float64, count), make([]float64, count)
	for k := range residual {
		residual[k] = random.NormFloat64()
	}
	first, last := dense.Dot(residual, residual), math.Inf(1)
	for range min(count, s.maxProducts()) {
		const solved = 1e-10 // of rᵀr; the rest is the error of the differences
		rr := dense.Dot(residual, residual)
		dense.Scale(rr/last, p)
		dense.Axpy(1, residual, p)
		if rr < solved*first || !h.multiply(hp, p) {
			return false
		}
		pHp := dense.Dot(p, hp)
		if pHp <= 0 {
			return pHp < 0 && (s.descendWithin(variables, p, 1) || s.descendWithin(variables, p, -1))
		}
		dense.Axpy(-rr/pHp, hp, residual)
		last = rr
	}
	return false
}

// descendWithin searches along sign·steps, less what points out of the bounds.
func (s *Site) descendWithin(variables []int32, steps []float64, sign float64) bool {
	inward, move := make([]float64, len(steps)), make([]float64, len(s.X))
	for k, j := range variables {
		if s.Gap(int(j), sign*steps[k]) > 0 {
			inward[k] = sign * steps[k]
		}
	}
	s.Basis.MulZ(move, variables, inward)
	l := s.newLine(feasible.Sparse(move))
	return len(l.Index) > 0 && l.ahead > 0 && s.descend(&l, min(1/s.relativeLength(move), l.ahead/2), fine)
}

// differences multiplies by the reduced Hessian. It takes gradients around a point a little way
// inside from the site, where there is room in every direction.
type differences struct {
	site      *Site
	around    feasible.Point
	variables []int32

	gradient      []float64 // at that point
	move, x, bent []float64
}

// newDifferences returns nil if the objective is undefined inside.
func (s *Site) newDifferences(variables []int32) *differences {
	const depth = 1e-4
	vector := func() []float64 { return make([]float64, len(s.X)) }
	h := &differences{site: s, around: *s.Point, variables: variables, gradient: vector(), move: vector(), x: vector(), bent: vector()}
	h.around.X = slices.Clone(s.X)
	var active []int32
	var steps []float64
	for _, j := range slices.Concat(variables, s.Basis.Basics()) {
		if below, above := s.Gap(int(j), -1), s.Gap(int(j), 1); min(below, above) == 0 && !s.Fixed(int(j)) {
			active, steps = append(active, j), append(steps, math.Copysign(max(1, math.Abs(s.X[j])), above-below))
		}
	}
	if move := s.leaving(active, steps); dense.NormInf(move) > 0 {
		dense.Axpy(min(depth/s.relativeLength(move), s.Room(feasible.Sparse(move), 1)/2), move, h.around.X)
	}
	if math.IsNaN(s.objective.Eval(h.gradient, h.around.X)) {
		return nil
	}
	return h
}

// multiply sets hp to ZᵀHZp, and reports whether there was room to measure it.
func (h *differences) multiply(hp, p []float64) bool {
	const longest, shortest = 1e-6, 1e-9 // relative steps
	s := h.site
	s.Basis.MulZ(h.move, h.variables, p)
	length := s.relativeLength(h.move)
	t := min(longest/length, h.around.Room(feasible.Sparse(h.move), 1)/2)
	if !(t*length >= shortest) || s.monitor.Halted() {
		return false
	}
	copy(h.x, h.around.X)
	dense.Axpy(t, h.move, h.x)
	if math.IsNaN(s.objective.Eval(h.bent, h.x)) {
		return false
	}
	dense.Axpy(-1, h.gradient, h.bent)
	s.Basis.MulZTranspose(hp, h.variables, h.bent)
	dense.Scale(1/t, hp)
	return true
}
