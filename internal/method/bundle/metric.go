package bundle

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// All of these are empirical, from fits and minimax problems in units up to 1e4 apart.
const (
	// travelWeight is what a variable's travel counts for in its weight, against its slope alone.
	travelWeight = 3
	// naturalSpread is the variance of log D that the estimates show in a well-scaled model.
	naturalSpread = 2
	// mostDoubt is the factor by which a weight may stay off its estimate.
	mostDoubt = 100
	// A slope that changes the objective by staleSlope times its size, over that of the variable, is from afar.
	staleSlope = 100
	// peakShare of the largest size that the point has had stands for its size at 0.
	peakShare = 1e-3
)

// metric holds the diagonal D of the proximal term, and the sizes of the variables. Its slices go by column.
type metric struct {
	weights []float64 // D, with a geometric mean of about 1
	sizes   []float64

	// The largest magnitude of each slope so far, and each variable's largest distance from the start.
	slopes, travel, start []float64
	observed, due         int // subgradients, and their count at the next revision

	size, peak, first float64 // the mean of |xⱼ|/√Dⱼ, its largest so far, and that at the start
}

// newMetric starts with D = I, at the point x with the subgradient g.
func newMetric(x, g []float64) *metric {
	n := len(g)
	m := &metric{
		weights: slices.Repeat([]float64{1}, n), sizes: make([]float64, n),
		slopes: make([]float64, n), travel: make([]float64, n), start: slices.Clone(x[:n]), due: 4,
	}
	m.recentre(x)
	m.observe(g)
	m.first = max(1, m.size)
	return m
}

// firstLength returns the t at which the subgradient g moves some variable by its size.
func (m *metric) firstLength(g []float64) float64 {
	rate := 0.0
	for j, slope := range g {
		rate = max(rate, math.Abs(slope)*m.weights[j]/m.sizes[j])
	}
	return 1 / cmp.Or(rate, 1)
}

// observe notes a subgradient.
func (m *metric) observe(g []float64) {
	m.observed++
	for j, slope := range g {
		if size := math.Abs(slope); size > m.slopes[j] {
			m.slopes[j] = size
		}
	}
}

// recentre fits the sizes to the centre x.
func (m *metric) recentre(x []float64) {
	mean := 0.0
	for j, weight := range m.weights {
		m.sizes[j] = math.Sqrt(weight)
		m.travel[j] = max(m.travel[j], math.Abs(x[j]-m.start[j]))
		mean += math.Abs(x[j]) / m.sizes[j]
	}
	mean /= float64(len(m.weights))
	m.peak = max(m.peak, mean)
	m.size = cmp.Or(max(mean, peakShare*m.peak), 1)
	for j, root := range m.sizes {
		m.sizes[j] = max(math.Abs(x[j]), root*m.size)
	}
}

// distance returns the largest change of a variable in the step, relative to its size.
func (m *metric) distance(step []float64) (most float64) {
	for j, change := range step {
		if math.Abs(change) > most*m.sizes[j] {
			most = math.Abs(change) / m.sizes[j]
		}
	}
	return most
}

// typicalSlope returns the root mean square of the slopes, in the metric.
func (m *metric) typicalSlope() float64 {
	sum := 0.0
	for j, slope := range m.slopes {
		sum += m.weights[j] * slope * slope
	}
	return math.Sqrt(sum / float64(len(m.slopes)))
}

// slope returns the steepest slope of column j, or what is typical for it if it has had none.
func (m *metric) slope(j int, typical float64) float64 {
	return cmp.Or(m.slopes[j], typical/math.Sqrt(m.weights[j]))
}

// hasGoneFar reports whether the point has grown so much as to suggest a ray.
func (m *metric) hasGoneFar() bool {
	const far = 1e12
	return m.size > far*m.first
}

// revise chooses D anew at ever longer intervals, and reports whether it has. The
// estimates are noisy, so the model's own units stay as far as chance explains the rest.
// Objective is the size of that at the centre x.
func (m *metric) revise(x []float64, objective float64) bool {
	if m.observed < m.due {
		return false
	}
	m.due += max(4, m.due/4)
	for j, size := range m.sizes {
		m.slopes[j] = min(m.slopes[j], staleSlope*objective/size)
	}
	m.estimate()
	spread, count := 0.0, 0.0
	for _, weight := range m.weights {
		if weight > 0 {
			spread += math.Log(weight) * math.Log(weight)
			count++
		}
	}
	trust := 0.0
	if spread > naturalSpread*count {
		trust = 1 - naturalSpread*count/spread
	}
	for j, weight := range m.weights {
		weight = cmp.Or(weight, 1)
		m.weights[j] = max(weight/mostDoubt, min(weight*mostDoubt, math.Pow(weight, trust)))
	}
	m.recentre(x)
	return true
}

// estimate sets weights that do not depend on the units: a mean of 1/slope² and of
// travel/slope, which is the inverse curvature of a smooth term. They are 0 without a slope.
func (m *metric) estimate() {
	const faintest = 1e-100 // of the steepest slope, so that no square overflows
	work := cmp.Or(dense.Dot(m.slopes, m.travel)/float64(len(m.slopes)), 1)
	steepest := dense.NormInf(m.slopes)
	clear(m.weights)
	for j, slope := range m.slopes {
		if share := slope / steepest; share > faintest {
			m.weights[j] = (1 + travelWeight*slope*m.travel[j]/work) / (share * share)
		}
	}
	dense.Scale(1/dense.TypicalSize(m.weights), m.weights)
}
