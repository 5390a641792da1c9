package superbasic

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// LBFGS is the limited-memory BFGS matrix of Nocedal, "Updating quasi-Newton
// matrices with limited storage". The zero value is ready.
type LBFGS struct {
	// Memory is the number of steps that it remembers; the default is 12. Beyond the default
	// it keeps a step only while the function's curvature along it seems unchanged.
	Memory int

	pairs  []pair // the oldest first
	layout layout // of their vectors
	work   []float64
}

// pair is a step and the change of gradient along it, scaled so that their product is 1.
type pair struct {
	step, change []float64
	weight       float64 // scratch for Solve
}

const defaultMemory = 12

// Reset forgets all steps, and frees all variables.
func (b *LBFGS) Reset() {
	b.pairs = b.pairs[:0]
	b.layout.reset(0)
}

// Update remembers a step and the change of gradient along it. It returns false
// if they show no positive curvature. The secant equation H·step = change then holds
// exactly for a quadratic, and nearly for any other function.
func (b *LBFGS) Update(step, change []float64) bool {
	curvature, ok := showsCurvature(step, change)
	if !ok {
		return false
	}
	b.layout.fit(len(step))
	b.pairs = slices.Grow(b.pairs, 1)[:len(b.pairs)+1]
	last := &b.pairs[len(b.pairs)-1]
	last.step = dense.Gather(last.step, step, b.layout.variables)
	last.change = dense.Gather(last.change, change, b.layout.variables)
	last.normalize(curvature)
	memory := cmp.Or(max(0, b.Memory), defaultMemory)
	if min(len(b.pairs), memory) > 1 { // the conjugate pair stands for the step only together with the previous one
		last.conjugate(&b.pairs[len(b.pairs)-2])
	}
	for len(b.pairs) > memory || b.isOldestStale() {
		b.drop(0)
	}
	return true
}

// isOldestStale tests the symmetry s₀ᵀyₖ = sₖᵀy₀, which holds for a quadratic.
func (b *LBFGS) isOldestStale() bool {
	if len(b.pairs) <= defaultMemory {
		return false
	}
	sy, ys := b.pairs[len(b.pairs)-1].overlap(&b.pairs[0])
	return math.Abs(sy-ys) > asymmetry
}

// overlap returns the product of p's step with the other's change, and the reverse.
func (p *pair) overlap(other *pair) (sy, ys float64) {
	return dense.Dot(p.step, other.change), dense.Dot(p.change, other.step)
}

func (p *pair) normalize(curvature float64) {
	unit := 1 / math.Sqrt(curvature)
	dense.Scale(unit, p.step)
	dense.Scale(unit, p.change)
}

// These shares of a pair's curvature are empirical.
const (
	// leastRemainder is what must be left of it after another pair is taken out.
	leastRemainder = 1e-3
	// asymmetry is how far two pairs may be from having come from one quadratic.
	asymmetry = 0.1
)

// conjugate makes p conjugate to the previous pair, as an exact line search would have, if one
// quadratic explains both. The update then keeps the previous secant equation too.
func (p *pair) conjugate(previous *pair) {
	sy, ys := p.overlap(previous)
	remainder := 1 - sy*ys
	if remainder > leastRemainder && (sy-ys)*(sy-ys) <= asymmetry*asymmetry*remainder {
		dense.Axpy(-sy, previous.step, p.step)
		dense.Axpy(-sy, previous.change, p.change)
		p.normalize(remainder)
	}
}

// drop keeps the pair's storage just beyond the end of the list.
func (b *LBFGS) drop(k int) {
	dropped, last := b.pairs[k], len(b.pairs)-1
	copy(b.pairs[k:], b.pairs[k+1:])
	b.pairs[last] = dropped
	b.pairs = b.pairs[:last]
}

// Fix makes later directions leave variable k alone if the first guess does. It combines the
// steps that moved k into ones that do not, and so forgets only one of them as a rule.
func (b *LBFGS) Fix(k int) {
	if len(b.pairs) > 0 {
		b.eliminate(int(b.layout.place[k]))
	}
}

// eliminate rotates the steps' entries at a place into ever older pairs, and drops the last of those.
func (b *LBFGS) eliminate(place int) {
	carrier := -1
	for i := len(b.pairs) - 1; i >= 0; i-- {
		if b.pairs[i].step[place] == 0 {
			continue
		}
		if carrier >= 0 && !b.pairs[carrier].rotate(&b.pairs[i], place) {
			b.drop(carrier)
		}
		carrier = i
	}
	if carrier >= 0 {
		b.drop(carrier)
	}
}

// rotate zeroes p's step at a place by a plane rotation with an older pair. For a quadratic any
// combination of pairs is a pair. It reports whether p is still one, and not what cancellation has left.
func (p *pair) rotate(older *pair, place int) bool {
	const leastCurvature = 0.1
	r := math.Hypot(older.step[place], p.step[place])
	c, s := older.step[place]/r, p.step[place]/r
	dense.Rotate(older.step, p.step, c, s)
	dense.Rotate(older.change, p.change, c, s)
	p.step[place] = 0
	curvature := dense.Dot(p.step, p.change)
	if !(curvature > leastCurvature) {
		return false
	}
	p.normalize(curvature)
	return true
}

// Confine fixes each of the n variables for which isFixed holds, and frees the others. Until
// the next call the steps must not move a fixed variable, and Solve costs nothing for them.
func (b *LBFGS) Confine(n int, isFixed func(k int) bool) {
	l := &b.layout
	l.fit(n)
	wasFree := l.free
	for place := l.free - 1; place >= 0; place-- {
		if isFixed(int(l.variables[place])) {
			l.free--
			b.swap(place, l.free)
		}
	}
	b.eliminateAll(l.free, wasFree)
	for place := wasFree; place < n; place++ {
		if !isFixed(int(l.variables[place])) {
			b.swap(place, l.free)
			l.free++
		}
	}
}

// eliminateAll eliminates a range of places, but first drops the pairs that would not survive that.
func (b *LBFGS) eliminateAll(from, to int) {
	for i := len(b.pairs) - 1; i >= 0; i-- {
		moved := 0
		for _, s := range b.pairs[i].step[from:to] {
			if s != 0 {
				moved++
			}
		}
		if moved > len(b.pairs) {
			b.drop(i)
		}
	}
	for place := from; place < to; place++ {
		b.eliminate(place)
	}
}

func (b *LBFGS) swap(i, k int) {
	b.layout.swap(i, k)
	for _, p := range b.pairs {
		p.step[i], p.step[k] = p.step[k], p.step[i]
		p.change[i], p.change[k] = p.change[k], p.change[i]
	}
}

// Solve overwrites x with H⁻¹x. The steps correct a first guess at H⁻¹, which
// guess applies in place; nil takes a multiple of I that fits the latest step.
func (b *LBFGS) Solve(x []float64, guess func(x []float64)) {
	if len(b.pairs) == 0 {
		if guess != nil {
			guess(x)
		}
		return
	}
	free := b.layout.variables[:b.layout.free]
	b.work = reuse.Sized(b.work, len(x))
	q := dense.Gather(b.work, x, free)
	for i := len(b.pairs) - 1; i >= 0; i-- {
		p := &b.pairs[i]
		p.weight = dense.Dot(p.step[:len(q)], q)
		dense.Axpy(-p.weight, p.change[:len(q)], q)
	}
	if guess != nil {
		dense.Scatter(x, q, free)
		guess(x)
		dense.Gather(q, x, free)
	} else {
		y := b.pairs[len(b.pairs)-1].change[:len(q)]
		dense.Scale(1/dense.Dot(y, y), q)
	}
	for _, p := range b.pairs {
		dense.Axpy(p.weight-dense.Dot(p.change[:len(q)], q), p.step[:len(q)], q)
	}
	dense.Scatter(x, q, free)
}
