package nonsmooth

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// The search for a witness goes out from nearest by factors of widen.
const nearest, widen = 1e-11, 8

// witness is a subgradient near the origin, or the unit normal of a bound.
type witness struct {
	h []float64
	z []float64 // where the subgradient was taken; nil for a bound
	bound

	// gap is how far the subgradient's plane passes from the value at the origin,
	// or the bound's distance from the origin.
	gap        float64
	slopeError float64 // of differences
	terms      float64 // Σ|gⱼxⱼ| of a subgradient
	weight     float64 // in a proof
}

// includeFirst starts from the origin's subgradient h, which sets the scale of the rest.
func (p *prover) includeFirst(h []float64) bool {
	w, found := p.subgradientWitness(h, p.origin(), p.value), true
	if p.differences != nil {
		found = false
		for t := p.spacing; !found && t < 1; t *= widen {
			w, found = p.sample(p.origin(), t)
		}
	}
	if !found {
		return false
	}
	p.slope = cmp.Or(dense.Norm2(w.h), 1) // if it is 0 the proof is complete, and any scale will do
	p.include(w)
	return true
}

// subgradientWitness returns the witness for h at z, the latest point, where the value is f.
func (p *prover) subgradientWitness(h, z []float64, f float64) witness {
	return witness{h: h, z: z, gap: math.Abs(p.value - f + dense.Dot(h, z)), terms: p.units.terms(p.g, p.x)}
}

// search is the outcome of a search for a witness.
type search int

const (
	included  search = iota
	refuted          // the objective falls clearly, or for as far as the prover may look
	exhausted        // it is level as far as it is defined, or as the trust region goes
)

// findWitness goes out against the combination until the slope is less than half
// as steep as that promises, or a bound is met.
func (p *prover) findWitness(promised float64) search {
	d := slices.Clone(p.fit.Residual[:len(p.free)])
	dense.Scale(1/dense.Norm2(d), d)
	p.locate(p.origin())
	room, end := p.room(d)
	blocking := witness{h: p.origin(), bound: end}
	if !math.IsInf(room, 1) {
		blocking.gap = max(0, p.slack(end)) / p.reach[end.variable]
	}
	t, previous := float64(nearest), p.value
	if p.differences != nil {
		t = shortestStep // values alone are cheap, and polish what a run has left
	}
	for ; t < room; t *= widen {
		if t > widen*p.radius {
			return refuted
		}
		z := p.origin()
		dense.Axpy(t, d, z)
		w, f, found := p.witnessNear(z, t)
		if !(f < math.Inf(1)) {
			return exhausted
		}
		// Far out, differences may be too coarse for a slope that the values still show.
		misled := w.slopeError > -promised/2 && f < previous-roundingError*w.terms
		if found && !misled && dense.Dot(w.h, d) >= promised/2 {
			return p.admit(w)
		}
		previous = f
	}
	if blocking.gap > p.radius {
		return refuted
	}
	p.normal(blocking.h, end, 1)
	return p.admit(blocking)
}

// witnessNear returns the objective at z, which is t from the origin, and a witness if there is one.
func (p *prover) witnessNear(z []float64, t float64) (w witness, f float64, found bool) {
	if p.differences == nil {
		h := p.origin()
		f = p.evaluate(h, z)
		return p.subgradientWitness(h, z, f), f, true
	}
	f = p.valueAt(z)
	if t >= p.spacing && f < math.Inf(1) {
		// The random move must span many steps, and yet stay near the direction of z.
		w, found = p.sample(z, widen*math.Sqrt(t*p.spacing))
	}
	return w, f, found
}

// followDescent searches the line from the origin through the best point by golden
// sections. A run may be blind to the floor of the valley that this line follows.
func (s *space) followDescent() {
	const golden, sections = 0.381966, 75 // (3 − √5)/2, and enough that 0.618⁷⁵ is about ε
	d := slices.Clone(s.best)
	s.locate(s.origin())
	room, _ := s.room(d)
	low, middle, high := 0.0, 1.0, min(room, widen)
	least := s.bestValue
	for range sections {
		near, away := low, high
		if middle-low > high-middle {
			near, away = high, low
		}
		t, z := middle+golden*(away-middle), s.origin()
		dense.Axpy(t, d, z)
		if f := s.valueAt(z); f < least {
			near, middle, least = middle, t, f
		} else {
			away = t
		}
		low, high = min(near, away), max(near, away)
	}
}

// admit includes w, unless the way to it has passed a clearly better point.
func (p *prover) admit(w witness) search {
	if p.bestValue < p.floor {
		return refuted
	}
	p.include(w)
	return included
}
