package nonsmooth

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/cone"
	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/partition"
)

// The search for a new subgradient goes out from nearest to farthest by factors of widen.
const nearest, farthest, widen = 1e-11, 1, 8

// margin is the share of the tolerance that a proof aims for.
const margin = 0.05

// witness is a subgradient near the origin, or the normal of a bound.
type witness struct {
	z []float64 // where the subgradient was taken; nil for a bound
	bound

	// gap is how far the subgradient's plane passes from the value at the origin,
	// or the bound's distance from the origin times the scale of subgradients.
	gap float64
}

// proof is a convex combination of subgradients plus a nonnegative one of
// normals. If that is zero, no feasible point of a convex function is lower than
// the origin by more than the same combination of the gaps.
type proof struct {
	*space
	value float64
	floor float64 // a value below this refutes it
	scale float64 // of subgradients

	// The generators are (subgradient/scale, 1) and (unit normal, 0), to fit (0, 1).
	fit       *cone.Fit
	witnesses []witness

	residual float64 // the length of the combination, relative to scale
	defect   float64 // the larger of that and the combined gap, relative to the value
}

// certify looks for a proof that the origin, the best point, is a minimum, after Wolfe's
// method of conjugate subgradients. Against the shortest combination so far, the
// objective must soon stop falling, which gives a witness that shortens it; or
// else there is a clearly better point, which ends the attempt.
func (s *space) certify(tolerance float64) *proof {
	n := len(s.free)
	target, h := make([]float64, n+1), make([]float64, n)
	target[n] = 1
	p := &proof{space: s, fit: cone.NewFit(target, nil), defect: math.Inf(1)}
	if p.value = s.evaluate(h, s.origin()); !(p.value < math.Inf(1)) {
		return p
	}
	p.scale, p.floor = max(1, dense.Norm2(h)), p.value-margin*tolerance*max(1, math.Abs(p.value))
	p.includeSubgradient(h, s.origin(), 0)
	for range 20*n + 50 {
		p.fit.Solve(s.monitor.Halted)
		d := slices.Clone(p.fit.Residual[:n])
		length := dense.Norm2(d)
		if p.residual = length / (1 - p.fit.Residual[n]); p.residual <= margin*tolerance {
			break
		}
		if dense.Scale(1/length, d); !p.findWitness(d) {
			break
		}
	}
	gap := 0.0
	for weight, w := range p.support {
		gap += weight * w.gap
	}
	if s.bestValue >= p.floor {
		p.defect = max(p.residual, gap/max(1, math.Abs(p.value)))
	}
	return p
}

// support yields the witnesses that take part, with their weights.
func (p *proof) support(yield func(weight float64, w witness) bool) {
	total := 1 - p.fit.Residual[len(p.free)]
	for k, i := range p.fit.Support {
		if !yield(p.fit.Weights[k]/total, p.witnesses[i]) {
			return
		}
	}
}

// findWitness goes out along the unit vector d until the slope is less than half
// as steep as the combination promises, or a bound is met.
func (p *proof) findWitness(d []float64) bool {
	p.locate(p.origin())
	room, end := p.room(d)
	distance := 0.0
	if !math.IsInf(room, 1) {
		distance = max(0, p.slack(end)) / p.reach[end.variable]
	}
	h := make([]float64, len(d))
	for t := float64(nearest); t < room; t *= widen {
		z := p.origin()
		dense.Axpy(t, d, z)
		f := p.evaluate(h, z)
		if !(f < math.Inf(1)) || t > farthest || f < p.floor {
			return false
		}
		if slope := dense.Dot(h, d); slope >= -p.residual*p.scale/2 {
			p.includeSubgradient(h, z, math.Abs(p.value-f+t*slope))
			return true
		}
	}
	p.normal(h, end, 1)
	p.fit.Include(append(h, 0))
	p.witnesses = append(p.witnesses, witness{bound: end, gap: p.scale * distance})
	return true
}

func (p *proof) includeSubgradient(h, z []float64, gap float64) {
	lifted := slices.Concat(h, []float64{p.scale})
	dense.Scale(1/p.scale, lifted)
	p.fit.Include(lifted)
	p.witnesses = append(p.witnesses, witness{z: z, gap: gap})
}

// multipliers returns the reduced costs of the combined subgradient, for the
// bounds of the original model.
func (p *proof) multipliers(interior *partition.Interior) []float64 {
	rest, ofBounds := make([]float64, len(p.X)), make([]float64, len(p.X))
	for weight, w := range p.support {
		if w.z == nil {
			ofBounds[w.variable] -= w.sign * weight * p.scale / p.reach[w.variable]
			continue
		}
		p.locate(w.z)
		p.objective.Eval(p.g, p.x)
		dense.Axpy(weight, p.g, rest)
	}
	dense.Axpy(-1, ofBounds, rest)
	d := make([]float64, len(p.X))
	p.Basis.ReducedCosts(d, rest)
	dense.Axpy(1, ofBounds, d)
	if interior != nil {
		// A variable that was only treated as fixed needs a multiplier of the right sign.
		enough := 0.0
		for _, j := range interior.Stuck {
			if math.Abs(interior.Proof[j]) > 0.5 {
				enough = max(enough, -d[j]/interior.Proof[j])
			}
		}
		dense.Axpy(enough, interior.Proof, d)
	}
	return d
}

// landOnBounds moves the best point exactly onto the bounds that the proof uses,
// which the r-algorithm only approaches, if that costs next to nothing.
func (p *proof) landOnBounds() {
	const near, negligible = 1e-7, 1e-11
	n := len(p.free)
	span, h := cone.NewSpan(n), make([]float64, n)
	var distances []float64
	p.locate(p.best)
	for _, w := range p.support {
		if w.z != nil || w.gap > near*p.scale || p.monitor.Halted() {
			continue
		}
		if p.normal(h, w.bound, 1); span.Add(h) {
			distances = append(distances, p.slack(w.bound)/p.reach[w.variable])
		}
	}
	z := slices.Clone(p.best)
	for k, distance := range distances {
		dense.Axpy(distance, span.Dual(k), z)
	}
	if f := p.bestValue; distances != nil && p.evaluate(h, z) <= f+negligible*max(1, math.Abs(f)) {
		p.best = z
	}
}
