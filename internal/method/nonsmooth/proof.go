package nonsmooth

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// refuting is the share of the tolerance by which a lower value refutes a proof.
	refuting = 0.05
	// resolution is the length of a combination, relative to the objective's whole slope,
	// that a proof aims for. It is the least that a cone.Fit resolves. Along an
	// almost level valley, only so short a combination reveals the descent.
	resolution = 1e-14

	// roundingError is the error of a value, relative to Σ|gⱼxⱼ|: that of x and of a few operations.
	roundingError = 4 * epsilon
	// zeroLevel is the part of Σ|gⱼxⱼ|, or of the whole fall, below which |f| is as good
	// as 0. It is empirical: runs on a minimum of 0 seldom end above it.
	zeroLevel = 1e-13
	// These parts of the sum and of the fall stand in for such an |f|, and coarser multiplies
	// the first for differences. The second serves a smooth minimum. All are empirical.
	zeroShare, fallShare, coarser = 1e-4, 1e-6, 10
	// termGrowth is the most that the sum counts for, against its first size or the whole fall.
	termGrowth = 10
	// faintSlope is the part of the objective's whole slope that one coordinate's is
	// measured against at least. At the default tolerance it allows for rounding only.
	faintSlope = 1e-6
)

// proof is a convex combination of subgradients plus a nonnegative one of normals.
// If that is r and the same combination of the gaps is e, a convex function has
// f(z) ≥ f(0) − e + rᵀz at every feasible z.
type proof struct {
	support []witness

	// residual is the largest component of the combination, each relative to the terms
	// that cancel in it, so that no variable's unit matters. It is +Inf after a refutation.
	residual float64
	refuted  bool // by a clearly better point

	// The objective can fall by at most gap + slopeError within one size of each variable.
	gap        float64 // e + ‖r‖₁
	slopeError float64 // of r, if it comes from differences

	terms float64 // Σ|gⱼxⱼ|, combined
	scale float64 // of the objective
}

// defect returns the larger of the residual and the relative fall that is still possible.
func (p proof) defect() float64 {
	if p.gap+p.slopeError == 0 {
		return p.residual
	}
	return max(p.residual, (p.gap+p.slopeError)/p.scale)
}

// prover collects witnesses around the origin.
type prover struct {
	*space
	tolerance float64
	radius    float64 // within which it takes them
	spacing   float64 // the step of their differences, if any

	value float64 // at the origin
	floor float64 // a value below this refutes the proof
	slope float64 // the scale of subgradients

	// The generators are (subgradient/slope, 1) and (normal, 0), to fit (0, 1).
	fit       *cone.Fit
	witnesses []witness
}

// certify looks for a proof that the origin, the best point, is a minimum. Differences
// try long steps first: only they see the slope of a valley's floor beside that of
// its sides, while only short ones fit between close kinks.
//
// No proof can be relative to an f that is as good as 0. Such a point is judged on a
// coarser scale, but only if the runs have settled and no step finds a better one.
func (s *space) certify(tolerance, radius float64, settled bool) proof {
	steps := []float64{0}
	if s.differences != nil {
		steps = s.sampleSteps()
	}
	best := proof{residual: math.Inf(1)}
	for _, spacing := range steps {
		latest := s.prove(tolerance, radius, spacing)
		if latest.refuted || latest.defect() <= tolerance {
			return latest
		}
		if zero := s.zeroScale(latest.terms); settled && zero > latest.scale {
			latest.scale, latest.slopeError = zero, 0
		}
		if latest.defect() <= best.defect() {
			best = latest
		}
	}
	return best
}

// prove follows Wolfe's method of conjugate subgradients. Against the shortest
// combination so far, the objective must soon stop falling, which gives a witness that
// shortens it; or else there is a clearly better point, which ends the attempt.
func (s *space) prove(tolerance, radius, spacing float64) proof {
	n := len(s.free)
	target, h := make([]float64, n+1), make([]float64, n)
	target[n] = 1
	p := &prover{space: s, tolerance: tolerance, radius: radius, spacing: spacing, fit: cone.NewFit(target, nil)}
	p.value = s.evaluate(h, s.origin())
	best := proof{residual: math.Inf(1), scale: p.scale(s.units.objective)}
	if !(p.value < math.Inf(1)) {
		return best
	}
	p.floor = p.value - max(refuting*tolerance*math.Abs(p.value), roundingError*s.units.objective)
	if !p.includeFirst(h) {
		return best
	}
	shortest := math.Inf(1)
	for range 20*n + 50 {
		p.fit.Solve(s.monitor.Halted)
		length := dense.Norm2(p.fit.Residual[:n]) / (1 - p.fit.Residual[n])
		if s.monitor.Halted() || length == shortest { // the latest witness was of no use
			break
		}
		shortest = length
		latest := p.combine()
		if latest.defect() <= max(best.defect(), tolerance) || best.residual > tolerance {
			best = latest
		}
		if length == 0 || latest.residual <= tolerance && length*p.slope <= resolution*p.wholeSlope() {
			break
		}
		outcome := p.findWitness(-length * p.slope)
		if outcome == refuted {
			best.residual = math.Inf(1)
		}
		if outcome != included {
			break
		}
	}
	if s.bestValue < p.floor {
		best.residual, best.refuted = math.Inf(1), true
		s.followDescent()
	}
	return best
}

// wholeSlope returns the scale of subgradients, which is not 0 at a smooth minimum.
func (p *prover) wholeSlope() float64 { return max(p.slope, math.Abs(p.value)) }

// scale returns the size of the objective, given Σ|gⱼxⱼ|. It is |f|, unless the
// tolerance would then ask for less than the rounding error.
func (p *prover) scale(terms float64) float64 {
	return max(math.Abs(p.value), roundingError*p.limitTerms(terms, p.units.first)/p.tolerance)
}

// limitTerms limits Σ|gⱼxⱼ|, which a drift along a level valley inflates, by a size
// that the objective has had.
func (s *space) limitTerms(terms, seen float64) float64 {
	if seen = max(seen, s.firstValue-s.bestValue); seen > 0 {
		return min(terms, termGrowth*seen)
	}
	return terms
}

// zeroScale returns what stands in for |f| if that is as good as 0, and else 0.
func (s *space) zeroScale(terms float64) float64 {
	f, fall := math.Abs(s.bestValue), s.firstValue-s.bestValue
	scale := 0.0
	if f <= zeroLevel*s.limitTerms(terms, s.units.first) {
		scale = zeroShare * s.limitTerms(terms, math.Abs(s.firstValue))
	}
	if s.differences != nil {
		scale *= coarser
	}
	if f <= zeroLevel*fall {
		scale = max(scale, fallShare*fall)
	}
	return scale
}

func (p *prover) include(w witness) {
	lifted := append(slices.Clone(w.h), 0)
	if w.z != nil {
		dense.Scale(1/p.slope, lifted)
		lifted[len(w.h)] = 1
	}
	p.fit.Include(lifted)
	p.witnesses = append(p.witnesses, w)
}

// combine returns the proof that the fit stands for.
func (p *prover) combine() proof {
	n := len(p.free)
	total := 1 - p.fit.Residual[n]
	var result proof
	sum, magnitude := p.origin(), p.origin()
	for k, i := range p.fit.Support {
		w := p.witnesses[i]
		w.weight = p.fit.Weights[k] / total
		if w.z == nil {
			w.weight *= p.slope
		}
		result.support = append(result.support, w)
		result.gap += w.weight * w.gap
		result.slopeError += w.weight * w.slopeError
		result.terms += w.weight * w.terms
		for j, v := range w.h {
			sum[j] += w.weight * v
			magnitude[j] += w.weight * math.Abs(v)
		}
	}
	result.gap += epsilon * result.terms // the rounding error of the value
	result.scale = p.scale(result.terms)
	least := faintSlope * p.wholeSlope()
	if p.differences != nil {
		// Differences resolve less, so a size's worth of the combination is judged against the objective.
		least = min(p.wholeSlope(), cmp.Or(mostChange*p.units.objective, math.Inf(1)))
	}
	for j, v := range sum {
		result.residual = max(result.residual, math.Abs(v)/(magnitude[j]+least))
		result.gap += max(0, math.Abs(v)-roundingError*magnitude[j]) // less what rounding explains
	}
	if len(result.support) == 0 {
		result.residual = math.Inf(1)
	}
	return result
}
