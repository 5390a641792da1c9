package superbasic

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// CG gives conjugate-gradient directions with Beale's three-term recurrence and
// the restarts of Powell, "Restart procedures for the conjugate gradient method".
// It needs accurate line searches and O(s) memory. The zero value is ready.
type CG struct {
	h, p, y            []float64 // the last gradient, direction and change of gradient
	restartP, restartY []float64
	sinceRestart       int // k − t
	started            bool
}

// Powell's constants: a restart is due when successive gradients are this far from
// orthogonal, or the direction's slope is this far from that of steepest descent.
const orthogonalityLoss, slopeDeviation = 0.2, 0.2

// Reset forgets the past, so that the next direction is −h. Call it when the variables change.
func (c *CG) Reset() { c.started = false }

// Direction stores in p the direction at the gradient h, which must come from a
// search along the previous direction.
func (c *CG) Direction(p, h []float64) { c.Preconditioned(p, h, h) }

// Preconditioned is Direction for z = M⁻¹h, where M is a positive definite guess at the Hessian.
// The directions are conjugate for as long as M stays the same.
func (c *CG) Preconditioned(p, h, z []float64) {
	if !c.started || !c.conjugate(p, h, z) {
		negate(p, z)
		c.sinceRestart = 0
	}
	c.h, c.p, c.started = append(c.h[:0], h...), append(c.p[:0], p...), true
}

func negate(p, h []float64) {
	copy(p, h)
	dense.Scale(-1, p)
}

// conjugate returns false if it finds no direction of descent.
func (c *CG) conjugate(p, h, z []float64) bool {
	c.y = append(c.y[:0], h...)
	dense.Axpy(-1, c.h, c.y)
	norm, beta := dense.Dot(z, h), dense.Dot(z, c.y)/dense.Dot(c.p, c.y)
	twoTerms := func() {
		negate(p, z)
		dense.Axpy(beta, c.p, p)
	}
	c.sinceRestart++
	if c.sinceRestart > 1 && c.sinceRestart < len(h) && math.Abs(dense.Dot(c.h, z)) < orthogonalityLoss*norm {
		twoTerms()
		dense.Axpy(dense.Dot(z, c.restartY)/dense.Dot(c.restartP, c.restartY), c.restartP, p)
		if math.Abs(dense.Dot(p, h)+norm) <= slopeDeviation*norm {
			return true
		}
	}
	c.restartP, c.restartY, c.sinceRestart = append(c.restartP[:0], c.p...), append(c.restartY[:0], c.y...), 1
	twoTerms()
	slope := dense.Dot(p, h)
	return slope < 0 && !math.IsInf(slope, 0)
}

// LinearCG gives conjugate-gradient directions for a quadratic function, whose
// steps are exact and whose gradient is updated, not recomputed. The zero value is ready.
type LinearCG struct {
	p     []float64
	norm  float64 // ‖h‖² at the last direction
	steps int     // since the last reset
}

// Reset forgets the past, so that the next direction is −h.
func (c *LinearCG) Reset() { c.steps = 0 }

// Direction stores in p the direction at the gradient h, which must come from an
// exact step along the previous direction.
func (c *LinearCG) Direction(p, h []float64) {
	norm := dense.Dot(h, h)
	if negate(p, h); c.steps > 0 {
		dense.Axpy(norm/c.norm, c.p, p)
	}
	c.p, c.norm = append(c.p[:0], p...), norm
	c.steps++
}

// TestDue reports whether it is time for Accurate, as it is every √s steps.
func (c *LinearCG) TestDue() bool {
	return c.steps > 0 && c.steps%max(1, int(math.Ceil(math.Sqrt(float64(len(c.p)))))) == 0
}

// Accurate is the test of Kotel'nikov and Zabinyako: it reports whether the updated
// gradient h is still close enough to the recomputed one. The demand grows with
// the length of the run. If it fails, go on from the recomputed gradient after a Reset.
func (c *LinearCG) Accurate(h, recomputed []float64) bool {
	drift := 0.0
	for k, x := range recomputed {
		drift += (x - h[k]) * (x - h[k])
	}
	cycles := float64(c.steps) / float64(len(h))
	growth := math.Exp(cycles * cycles)
	return !math.IsInf(growth, 0) && dense.Dot(h, h) >= drift*growth
}
