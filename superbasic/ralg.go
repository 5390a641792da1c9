package superbasic

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// The constants are empirical, from L1 and minimax fits with binding constraints.
const (
	defaultDilation = 3

	// A search lengthens its step by stepGrowth after every second step, and
	// shortens by stepCut a first step that goes far past the minimum.
	stepGrowth, stepCut = 2, 0.25
	// harmless is the rise past the minimum, relative to the recent promise, at which
	// the cuts end. Without it the steps would vanish on a kink.
	harmless = 1e-3
	// maxCuts limits the shortenings of one step.
	maxCuts = 60

	// The search has converged when it moves x by less than still, or neither finds
	// nor promises to lower f by level, each relative to the larger of itself and 1.
	// Across a steep kink, even a move at the level of rounding counts.
	still, level = 1e-16, 1e-12
	// fading is the share of an old promise that counts one iteration later.
	fading = 0.8

	// thinnest keeps the pivots of H, whose largest is 1, from underflow.
	thinnest = 1e-30
	// horizon is the size of x at which f is taken to have no minimum.
	horizon = 1e20
)

// RAlgorithm is Shor's r-algorithm for functions with kinks. It follows
// subgradients in a space that it dilates along the difference of each two in a
// row. The metric is kept as LDLᵀ, after Kotel'nikov and Zabinyako, "Minimization
// of nonlinear functions with linear restrictions". An iteration costs O(s²) for
// s variables, and some tens of s iterations are usual. The zero value is ready.
type RAlgorithm struct {
	// Dilation must exceed 1, and is best between 2 and 3. The default is 3.
	Dilation float64

	// Step is the first step, ideally the distance to the minimum. The default is 1.
	Step float64

	// Interpolate ends each search with one more point, near the minimum that its
	// last two points enclose.
	Interpolate bool
}

// Minimize overwrites x with the best point that it finds, and returns the value
// there. It reports whether the search converged, which it has not if it was
// stopped, ran out of iterations, or went off to infinity.
//
// The function f returns the value at x and stores any subgradient in h. Outside
// a convex feasible set it returns +Inf and stores the outward normal of a broken
// constraint, a few times as long as a subgradient. NaN means undefined, and shortens
// the step. Unless it is nil, proceed is called with the best value before each
// iteration, and stops the search by returning false.
func (r RAlgorithm) Minimize(f func(h, x []float64) float64, x []float64, proceed func(best float64) bool) (best float64, converged bool) {
	w := r.newWalk(f, x)
	if math.IsNaN(w.at.value) {
		return w.at.value, false
	}
	s := len(x)
	record, scale, since := w.bestValue, math.Inf(1), 0
	for iteration := range 400*s + 2000 {
		if proceed != nil && !proceed(w.bestValue) {
			break
		}
		moved := w.iterate()
		size := dense.NormInf(w.at.x)
		if !(size < horizon) {
			break
		}
		// Near many constraints few points are feasible, and the best value can stand
		// still for long while the search goes on closing in.
		least := level * max(1, math.Abs(w.bestValue))
		if w.bestValue < record-least || w.promise < scale/4 {
			record, scale, since = w.bestValue, w.promise, iteration
		}
		if moved <= still*max(1, size) || w.promise <= least/10 || iteration-since > 30*s+100 {
			return w.bestValue, !math.IsInf(w.bestValue, 1)
		}
	}
	return w.bestValue, false
}

// probe is a point with its value and subgradient.
type probe struct {
	x, h  []float64
	value float64
}

// walk is the state of one minimization. Its values do not fall steadily, so it
// keeps the best point apart.
type walk struct {
	RAlgorithm
	f      func(h, x []float64) float64
	metric factor // H, which multiplies subgradients

	at, next, spare probe
	best            []float64
	bestValue       float64
	promise         float64 // the largest fall that the slope has promised for a step of late

	p, y, z []float64 // the direction, and scratch
}

func (r RAlgorithm) newWalk(f func(h, x []float64) float64, x []float64) *walk {
	if !(r.Dilation > 1) {
		r.Dilation = defaultDilation
	}
	if !(r.Step > 0) {
		r.Step = 1
	}
	vector := func() []float64 { return slices.Clone(x) }
	w := &walk{RAlgorithm: r, f: f, best: x, bestValue: math.Inf(1), p: vector(), y: vector(), z: vector()}
	for _, p := range []*probe{&w.at, &w.next, &w.spare} {
		p.x, p.h = vector(), vector()
	}
	w.metric.reset(len(x), 1)
	w.look(&w.at, x, 0)
	return w
}

// look evaluates the point from + step·p.
func (w *walk) look(into *probe, from []float64, step float64) {
	copy(into.x, from)
	dense.Axpy(step, w.p, into.x)
	clear(into.h)
	if into.value = w.f(into.h, into.x); !(dense.NormInf(into.h) <= math.MaxFloat64) || math.IsInf(into.value, -1) {
		into.value = math.NaN()
	}
	if into.value < w.bestValue {
		w.bestValue = into.value
		copy(w.best, into.x)
	}
}

// iterate searches along −Hh, dilates the space, and returns how far x moved.
func (w *walk) iterate() (moved float64) {
	copy(w.p, w.at.h)
	length := w.halfProduct(w.p)
	if !(length > 0) {
		return 0
	}
	w.metric.mulL(w.p)
	dense.Scale(-1/math.Sqrt(length), w.p)

	copy(w.y, w.at.h)
	w.promise = cmp.Or(w.promise, w.Step*math.Sqrt(length))
	distance := w.search()
	w.promise = max(w.Step*math.Sqrt(length), fading*w.promise)
	dense.Axpy(-1, w.at.h, w.y)
	w.dilate(w.y)
	return distance * dense.NormInf(w.p)
}

// halfProduct overwrites v with DLᵀv and returns vᵀHv.
func (w *walk) halfProduct(v []float64) float64 {
	w.metric.mulLTranspose(v)
	product := 0.0
	for j, d := range w.metric.d {
		product += d * v[j] * v[j]
		v[j] *= d
	}
	return product
}

// search steps along p until the slope turns, and returns the distance covered.
// LineSearch cannot serve: it would end on a kink, and Shor's dilation needs the
// subgradient from beyond it, even where the value there is higher.
func (w *walk) search() (distance float64) {
	for steps, cuts := 1, 0; cuts < maxCuts && dense.NormInf(w.at.x) < horizon; steps++ {
		w.look(&w.next, w.at.x, w.Step)
		if math.IsNaN(w.next.value) {
			w.Step /= 2
			cuts++
			continue
		}
		turned := dense.Dot(w.next.h, w.p) >= 0
		if turned && distance == 0 {
			w.backtrack()
		}
		distance += w.Step
		if turned && w.Interpolate {
			w.interpolate()
		}
		w.at, w.next = w.next, w.at
		if turned {
			break
		}
		if steps%2 == 0 {
			w.Step *= stepGrowth
		}
	}
	return distance
}

// backtrack shortens the step to next for as long as the slope has turned there.
// Where few pieces of f meet, the metric shrinks across them alone and the step
// grows to match. It then goes far past any new piece or constraint, and the way
// back loses what the search had gained.
func (w *walk) backtrack() {
	for range maxCuts {
		if rise := w.Step * dense.Dot(w.next.h, w.p); rise <= harmless*w.promise {
			return
		}
		w.look(&w.spare, w.at.x, stepCut*w.Step)
		if math.IsNaN(w.spare.value) || dense.Dot(w.spare.h, w.p) < 0 {
			return
		}
		w.Step *= stepCut
		w.next, w.spare = w.spare, w.next
	}
}

// interpolate tries a point between at and next, whose slopes differ in sign. It
// lies past the meeting of their tangents, and replaces next if the slope has
// turned there too: the method needs to cross a kink, and would stall on it.
func (w *walk) interpolate() {
	const beyond = 0.25
	before, after := w.Step*dense.Dot(w.at.h, w.p), w.Step*dense.Dot(w.next.h, w.p)
	meeting := (w.at.value - w.next.value + after) / (after - before)
	if !(meeting > 0 && meeting < 1) {
		return
	}
	w.look(&w.spare, w.at.x, w.Step*(meeting+beyond*(1-meeting)))
	if w.spare.value < w.next.value && dense.Dot(w.spare.h, w.p) >= 0 {
		w.next, w.spare = w.spare, w.next
	}
}

// dilate adds (1/α² − 1)·HyyᵀH/yᵀHy to H, and overwrites y. Since H tends to
// zero, its scale then goes into the step.
func (w *walk) dilate(y []float64) {
	length := w.halfProduct(y)
	if !(length > 0 && length <= math.MaxFloat64) {
		return
	}
	dense.Scale(1/math.Sqrt(length), y)
	copy(w.z, y)
	w.metric.mulL(w.z)
	ratio := 1 / (w.Dilation * w.Dilation)
	w.metric.modify(ratio-1, ratio, w.z, y)

	d := w.metric.d
	largest := slices.Max(d)
	for j := range d {
		d[j] = max(d[j]/largest, thinnest)
	}
	w.Step *= math.Sqrt(largest)
}
