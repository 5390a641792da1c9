package barrier

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// search is the filter line search. It judges a point by its violation θ = Σ|s − c| and
// its barrier objective φ = f + μ·Σ(damping·gap − log gap), of which it knows differences only.
type search struct {
	filter      []entry
	phi         float64 // of the iterate, from an arbitrary level
	small, most float64 // violations: below which φ must fall, and above which no point is taken

	noise entry

	corrected  bool // the step's aim has a second-order term
	negligible bool // the last step changed nothing

	correction direction
	gapChange  []float64 // from the iterate to the trial point
	rows, side []float64
}

// entry bars the points that are no better in both its measures.
type entry struct {
	violation, phi float64
}

// These are Wächter and Biegler's.
const (
	violationMargin, phiMargin, armijo = 1e-5, 1e-8, 1e-8
	violationPower, phiPower           = 1.1, 2.3
	mostCorrections, correctionFall    = 4, 0.99
)

func (s *solver) newSearch() search {
	return search{correction: s.newDirection(), gapChange: make([]float64, len(s.sides.Gap)), rows: make([]float64, s.m), side: make([]float64, s.m)}
}

func (l *search) begin(violation float64) {
	l.small, l.most = 1e-4*max(1, violation), 1e4*max(1, violation)
}

// forget empties the filter, which holds for one μ only.
func (l *search) forget() { l.filter, l.phi, l.negligible = l.filter[:0], 0, false }

func (l *search) bars(e entry) bool {
	return e.violation > l.most || slices.ContainsFunc(l.filter, func(f entry) bool { return e.violation > f.violation && e.phi >= f.phi })
}

// add bars what is not markedly better than the iterate.
func (l *search) add(violation float64) {
	l.filter = append(l.filter, entry{(1 - violationMargin) * violation, l.phi - phiMargin*violation})
}

// searchLine moves along the step, and reports whether it found a point to take.
func (s *solver) searchLine() bool {
	l, d := &s.search, &s.step
	s.measureNoise()
	if l.corrected {
		if s.try(d, s.longest(d.Primal), s.slope(d)) == taken {
			return true
		}
		for k := range d.Aim {
			d.Aim[k] = s.parameter.mu
		}
		s.refine(d, s.target)
	}
	slope, longest := s.slope(d), s.longest(d.Primal)
	shortest := s.shortest(slope)
	for alpha := longest; (alpha == longest || alpha > shortest) && !s.Monitor.Halted(); alpha /= 2 {
		verdict := s.try(d, alpha, slope)
		if verdict == taken || verdict == moreViolated && alpha == longest && s.correct(alpha, slope) {
			return true
		}
	}
	return false
}

// measureNoise finds the violation that is due to rounding or to the rows' softness, and the
// change of φ that such errors can cause.
func (s *solver) measureNoise() {
	const rounding = 1e-14
	l, terms, softness := &s.search, s.search.side, s.softness()
	clear(terms)
	s.at.J.AddMulWithTerms(l.rows, terms, s.at.X)
	l.noise = entry{phi: rounding * (math.Abs(s.at.F) + s.parameter.mu*float64(len(s.sides.Gap)))}
	for i, y := range s.y {
		slack := rounding*(terms[i]+math.Abs(s.at.C[i])) + 2*softness*(math.Abs(y)+math.Abs(y+s.step.y[i]))
		l.noise.violation += slack
		l.noise.phi += math.Abs(y) * min(slack, max(rounding*terms[i], math.Abs(s.target[i])))
	}
}

// longest returns the step that keeps a share of the way to the boundary.
func (s *solver) longest(toBoundary float64) float64 {
	const leastShare = 0.99
	return min(1, toBoundary*max(leastShare, 1-max(1e-8, s.parameter.mu)))
}

// slope returns φ's derivative along d.
func (s *solver) slope(d *direction) float64 {
	sum := 0.0
	for k, change := range d.Gap {
		sum += change * (damping - s.equations.inverseGap[k])
	}
	return dense.Dot(s.at.G, d.x[:s.n]) + s.parameter.mu*sum
}

// shortest returns the step below which the linear models promise too little.
func (s *solver) shortest(slope float64) float64 {
	const safety, least = 0.05, 1e-12
	violation, limit := s.residual.violation, violationMargin
	if slope < 0 {
		limit = min(limit, phiMargin*violation/-slope)
		if violation <= s.search.small {
			limit = min(limit, math.Pow(violation, violationPower)/math.Pow(-slope, phiPower))
		}
	}
	return max(least, safety*limit)
}

// verdict is what became of a trial point.
type verdict uint8

const (
	taken verdict = iota
	refused
	moreViolated // refused, and no nearer to the rows
)

// try takes the point a step alpha along d, if it is acceptable.
func (s *solver) try(d *direction, alpha, slope float64) verdict {
	return s.judgeTrial(d, alpha, alpha, slope)
}

// judgeTrial is try with the gain that is asked for measured by the step promised.
func (s *solver) judgeTrial(d *direction, alpha, promised, slope float64) verdict {
	l, now := &s.search, max(0, s.residual.violation-s.search.noise.violation)
	if !s.evaluateTrial(d, alpha) {
		return refused
	}
	violation := max(0, s.setRows(l.rows, s.trial)-l.noise.violation)
	change, noise := s.trial.F-s.at.F+s.barrierChange(), l.noise.phi
	seeksDescent := now <= l.small && slope < 0 && promised*math.Pow(-slope, phiPower) > math.Pow(now, violationPower)
	descends := change <= armijo*promised*slope+noise
	acceptable := descends
	if !seeksDescent {
		acceptable = violation <= (1-violationMargin)*now || change <= -phiMargin*now+noise
		acceptable = acceptable && change <= 1e5*max(1, math.Abs(s.at.F))
	}
	l.negligible = alpha == promised && s.isNegligible(d)
	// Close to a minimum, the errors of the equations outweigh what a step can gain.
	isClose := s.errorAt(0) <= near && dense.NormInf(l.rows) <= near && change <= near*max(1, math.Abs(s.at.F))
	if !(l.negligible || isClose || acceptable && !l.bars(entry{violation, l.phi + change - noise})) || !s.Differentiate(s.trial) {
		if violation >= now {
			return moreViolated
		}
		return refused
	}
	if !seeksDescent || !descends {
		l.add(now)
	}
	l.phi += change
	s.progress.noteStep(alpha)
	dense.Axpy(alpha, d.y, s.y)
	s.acceptTrial(d)
	return taken
}

// isNegligible reports whether d is so short that values could not tell it from rounding.
func (s *solver) isNegligible(d *direction) bool {
	const short = 1e-10
	for j, x := range s.at.X {
		if math.Abs(d.x[j]) > short*(1+math.Abs(x)) {
			return false
		}
	}
	return s.residual.primal < 1e-6
}

// evaluateTrial sets the trial point a step alpha along d, and reports whether it has values.
// The slack of a row with one bound then moves to the row's activity if that is further inside,
// which lowers both θ and φ.
func (s *solver) evaluateTrial(d *direction, alpha float64) bool {
	b, t, change := &s.sides, s.trial, s.search.gapChange
	copy(t.X, s.at.X)
	dense.Axpy(alpha, d.x, t.X)
	b.KeepInside(t.X)
	if !s.Evaluate(t) {
		return false
	}
	for k, j := range b.Variable {
		change[k] = alpha * d.Gap[k]
		if i := int(j) - s.n; i >= 0 && s.Nonlinear[i] && math.IsInf(s.Upper[j]-s.Lower[j], 0) {
			if further := b.Sign[k] * (t.C[i] - t.X[j]); further > 0 {
				t.X[j] = t.C[i]
				change[k] += further
			}
		}
	}
	return true
}

// barrierChange returns that of φ − f from the iterate to the trial point.
func (s *solver) barrierChange() float64 {
	widening := 0.0
	for _, change := range s.search.gapChange {
		widening += change
	}
	return s.parameter.mu * (damping*widening - s.sides.LogGrowth(1, s.search.gapChange))
}

// acceptTrial moves to the trial point, and along d's multipliers of the sides as far as
// they may go. It keeps each product within a wide range of μ.
func (s *solver) acceptTrial(d *direction) {
	const spread = 1e10
	b, mu := &s.sides, s.parameter.mu
	s.at, s.trial = s.trial, s.at
	dense.Axpy(1, s.search.gapChange, b.Gap)
	dense.Axpy(s.longest(d.Dual), d.Z, b.Z)
	for k, gap := range b.Gap {
		if product := gap * b.Z[k]; product > spread*mu || product < mu/spread {
			b.Z[k] = max(mu/spread, min(spread*mu, product)) / gap
		}
	}
}

// correct tries second-order corrections of a step that the rows' curvature has spoilt.
func (s *solver) correct(promised, slope float64) bool {
	l, d := &s.search, &s.search.correction
	copy(d.Aim, s.step.Aim)
	copy(l.side, s.target)
	alpha, last := promised, math.Inf(1)
	for range mostCorrections {
		violation := sumOfMagnitudes(l.rows)
		if !(violation < correctionFall*last) {
			return false
		}
		dense.Scale(alpha, l.side)
		dense.Axpy(1, l.rows, l.side)
		s.refine(d, l.side)
		alpha, last = s.longest(d.Primal), violation
		if s.judgeTrial(d, alpha, promised, slope) == taken {
			return true
		}
	}
	return false
}
