package check

import (
	"math"
	"math/rand/v2"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
	"github.com/rgsolve/rgsolve/lu"
)

// secant measures curvature by gradients at feasible points near x. A Hessian at
// x would not do: next to a kink or a singular bound it promises curvature that
// is gone after the shortest of steps.
type secant struct {
	*Slopes
	objective *model.Objective
	basis     *basis.Basis

	move, trial   []float64
	change, bent  []float64 // of the gradient and of the reduced costs, along move
	rho, pivotRow *lu.Vector
	variables     []int32 // those outside the basis that make the move
	steps         []float64
}

const (
	// shortStep, relative to its variable, shows a curvature to about ten digits.
	shortStep = 1e-5
	// probeShare of the tolerance is the gain that a probe's step promises. If the
	// slope turns within that step, no more than that was to be had.
	probeShare = 1e-2
	// extentShare of the largest value that a variable has had stands for its size at 0.
	extentShare = 1e-2
	// maxProbes is ample: each one settles the stiffest of the variables that are left.
	maxProbes = 8
)

// Probe raises the scales of the reduced costs that fail the tolerance by the
// curvature along their edges in b. Extent holds the largest magnitude that each
// variable has had. Spent says that iterations have ceased to gain.
func (s *Slopes) Probe(objective *model.Objective, b *basis.Basis, extent []float64, tolerance float64, spent bool) {
	if s.NeedsDigits(tolerance) {
		s.Refine(b)
	}
	if s.model.IsLinear() || s.Error(tolerance) <= tolerance {
		return
	}
	vector := func() []float64 { return make([]float64, len(s.x)) }
	c := &secant{Slopes: s, objective: objective, basis: b, move: vector(), trial: vector(), change: vector(), bent: vector()}
	// The second round has the benefit of the size that the shift has found.
	if !c.clearSuspects(tolerance) && c.shift(extent, spent) && s.Error(tolerance) > tolerance {
		c.clearSuspects(tolerance)
	}
}

// clearSuspects moves the failing variables downhill together, for as long as that
// clears some of them. It reports whether none is left.
func (c *secant) clearSuspects(tolerance float64) bool {
	suspects := c.suspects(tolerance)
	for probes := 0; probes < maxProbes && len(suspects) > 0; probes++ {
		c.variables, c.steps = c.variables[:0], c.steps[:0]
		for _, j := range suspects {
			if c.basis.States()[j] == basis.Basic {
				continue
			}
			step := min(probeShare*tolerance*c.Size/c.wrong[j], shortStep*c.size[j], c.room(int(j))/2)
			c.variables, c.steps = append(c.variables, j), append(c.steps, -math.Copysign(step, c.d[j]))
		}
		if c.evaluate() == 0 {
			break
		}
		c.creditCurvature()
		before := len(suspects)
		if suspects = c.suspects(tolerance); len(suspects) == before {
			break
		}
	}
	return len(suspects) == 0
}

// creditCurvature uses the Cauchy–Schwarz inequality: the curvature along edge j is
// at least bentⱼ² over the curvature along the whole move.
func (c *secant) creditCurvature() {
	energy := 0.0
	for _, j := range c.variables {
		energy += math.Abs(c.move[j] * c.bent[j])
	}
	if energy == 0 {
		return
	}
	for _, j := range c.variables {
		c.allowForCurvature(int(j), math.Abs(c.bent[j])/math.Sqrt(energy))
	}
	c.allowForRows()
}

// shift changes the superbasic variables by a small share of their sizes, and
// reports whether it could. An objective that vanishes with x has no scale of its
// own, so there the variables take their sizes from where they have been.
func (c *secant) shift(extent []float64, spent bool) bool {
	random, vanishing := rand.New(rand.NewPCG(5, 6)), 2*c.value <= c.Size
	size := func(j int) float64 {
		if vanishing {
			return max(math.Abs(c.x[j]), extentShare*min(1, extent[j]))
		}
		return math.Abs(c.x[j])
	}
	c.variables, c.steps = c.variables[:0], c.steps[:0]
	for j, state := range c.basis.States() {
		step := math.Copysign(shortStep*size(j), random.NormFloat64())
		if c.model.Clip(j, c.x[j]+2*step) != c.x[j]+2*step {
			step = -step
		}
		if state == basis.Superbasic && c.model.Clip(j, c.x[j]+2*step) == c.x[j]+2*step {
			c.variables, c.steps = append(c.variables, int32(j)), append(c.steps, step)
		}
	}
	share := c.evaluate() * shortStep
	if share == 0 || c.jumps() {
		return false
	}
	slopes, curvature := 0.0, 0.0
	for j, change := range c.change {
		slopes += c.wrong[j] * size(j)
		curvature += math.Abs(change) / share * size(j)
	}
	excused := excusedShift(c.value, slopes, curvature, spent)
	for j, bent := range c.bent {
		c.raise(j, excused*math.Abs(bent)/share)
	}
	c.setSize(c.Size + excused*excused*curvature)
	return true
}

// jumps reports whether the gradient changes as much over a small part of the last
// move as over all of it. That is a kink, and no curvature.
func (c *secant) jumps() bool {
	const part, much = 1e-2, 0.3
	g := make([]float64, len(c.Gradient))
	copy(c.trial, c.x)
	dense.Axpy(part, c.move, c.trial)
	c.objective.Eval(g, c.trial)
	dense.Axpy(-1, c.Gradient, g)
	return dense.NormInf(g) > much*dense.NormInf(c.change)
}

// excusedShift returns the relative error that x may have, over the tolerance, given
// |f|, Σ|dⱼxⱼ| and Σ|hⱼ|xⱼ². Where f tends to 0, nothing but x's digits can be judged.
func excusedShift(value, slopes, curvature float64, spent bool) float64 {
	// A fall of one value to 0 takes a move of about value/slopes, which must be short.
	const short = 1e-2
	switch {
	case value > short*slopes:
	case value <= 1e-12*curvature && spent:
		return 1e-2 // eight digits: no method finds more of a singular minimum
	case value <= 1e-19*curvature:
		return 1e-5 // eleven
	}
	return roundingShare
}

// evaluate takes as much of the steps as the basic variables allow, and returns
// that share, or 0 if it has learnt nothing.
func (c *secant) evaluate() float64 {
	const leastShare, maxBlockers = 1e-4, 10
	for range maxBlockers {
		if dense.NormInf(c.steps) == 0 {
			return 0
		}
		c.basis.MulZ(c.move, c.variables, c.steps)
		share, blocker := c.longestShare()
		if share < leastShare {
			c.avoid(blocker)
			continue
		}
		dense.Scale(share, c.move)
		copy(c.trial, c.x)
		dense.Axpy(1, c.move, c.trial)
		if math.IsNaN(c.objective.Eval(c.change, c.trial)) {
			return 0
		}
		dense.Axpy(-1, c.Gradient, c.change[:len(c.Gradient)])
		c.basis.ReducedCosts(c.bent, c.change)
		return share
	}
	return 0
}

// longestShare returns the share of the move that takes no basic variable more
// than halfway to its bound, and the variable that limits it.
func (c *secant) longestShare() (share float64, blocker int) {
	const rounding = 1e-13
	test, noise := pivot.NewRatioTest(1), rounding*dense.NormInf(c.move)
	for _, j := range c.basis.Basics() {
		room := pivot.Room(c.model.Lower[j], c.model.Upper[j], c.x[j], c.move[j])
		test.Offer(int(j), room/2+noise, 0, math.Abs(c.move[j]))
	}
	return test.Step, test.Blocker
}

// avoid drops the steps that drive a basic variable to its bound.
func (c *secant) avoid(blocker int) {
	if c.rho == nil {
		c.rho, c.pivotRow = lu.NewVector(c.model.A.Rows), lu.NewVector(len(c.x))
	}
	c.basis.Row(c.basis.Position(blocker), c.rho, c.pivotRow)
	kept := 0
	for k, j := range c.variables {
		if c.pivotRow.Values[j]*c.steps[k]*c.move[blocker] >= 0 {
			c.variables[kept], c.steps[kept] = j, c.steps[k]
			kept++
		}
	}
	c.variables, c.steps = c.variables[:kept], c.steps[:kept]
}
