package simplex

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// End says how a solve of a session ended.
type End uint8

// The ends.
const (
	Solved     End = iota // at an optimum
	Cutoff                // Bound is at least the cutoff; it is +∞ if no point is feasible
	Unfinished            // the iterations that were allowed are used up
	Unbounded
	Failed // halted by the monitor, or by numerical trouble
)

// Solve finds the optimum, unless it can prove that to be at least the cutoff.
func (s *Session) Solve(cutoff float64) End {
	end := Failed
	if s.warm && !s.monitor.Halted() {
		end = s.resolve(cutoff, s.tableau.budget())
	}
	if end == Solved && !s.certifyOptimum() || end == Failed || end == Unfinished {
		end = s.solveAnew()
	}
	if end == Solved {
		s.age()
	}
	if end == Solved && s.bound >= cutoff {
		return Cutoff
	}
	return end
}

// Try takes at most so many dual iterations from a basis that has been optimal. Only Cutoff comes with a Bound.
func (s *Session) Try(cutoff float64, iterations int) End { return s.resolve(cutoff, iterations) }

func (s *Session) age() {
	for i, state := range s.tableau.state[len(s.lp.Cost)+s.own:] {
		if s.idle[s.own+i]++; state != basis.Basic {
			s.idle[s.own+i] = 0
		}
	}
}

// stallingIterations is how long a re-solve goes on before it perturbs the costs. Empirical.
const stallingIterations = 50

// resolve runs the dual method. It watches the objective, which each iteration raises.
func (s *Session) resolve(cutoff float64, limit int) End {
	t := &s.tableau
	s.bound = noBound
	method, ok := s.resume()
	if !ok {
		return Failed
	}
	defer s.pause(method)
	for iteration := 0; ; iteration++ {
		if method.objective >= cutoff {
			if s.bound = s.dualBound(s.lp.Cost, t.d[len(s.lp.Cost):]); s.bound >= cutoff {
				return Cutoff
			}
			cutoff += 2 * max(method.objective-s.bound, 1e-9*math.Abs(cutoff)) // so as not to try at each iteration
		}
		if iteration == limit {
			return Unfinished
		}
		if iteration == stallingIterations {
			method.perturbCosts()
			method.recompute(true)
			s.measure(method)
		}
		s.Work += s.iterationWork()
		switch end := method.step(); {
		case end == optimal:
			return Solved
		case end == infeasible && s.certifyInfeasible():
			return Cutoff
		case end == halted, end != proceed && t.exact:
			return Failed
		case end != proceed || t.basis.Factors().Stale():
			if s.Work += s.factorizationWork(); !method.rebuild() {
				return Failed
			}
			s.measure(method)
		}
	}
}

// These estimates of work are empirical.
func (s *Session) iterationWork() int {
	return 200 + 3*len(s.rows) + len(s.lp.Cost) + s.lp.A.Nonzeros()/3
}
func (s *Session) factorizationWork() int { return 500 + 30*len(s.rows) + s.lp.A.Nonzeros() }

// resume readies the dual method at the present basis and bounds. It fails if that is far from dual feasible.
func (s *Session) resume() (*dual, bool) {
	t := &s.tableau
	t.resumed, t.owners = true, nil
	s.Work += s.iterationWork() + 5*len(t.x)
	if !t.basis.Reset(t.state) {
		repairs := t.repairs
		if s.Work += s.factorizationWork(); !t.refactor() {
			return nil, false
		}
		s.priced = s.priced && t.repairs == repairs
	}
	if !s.priced || t.dualUpdates > trustedUpdates {
		t.restoreCosts()
		t.computeDual()
	}
	method := t.newDual()
	if s.priced = method.place(); !s.priced {
		return nil, false
	}
	t.computePrimal()
	t.exact = t.isFresh()
	for p := range t.basics {
		method.rank(p)
	}
	method.rejected = 0
	s.measure(method)
	return method, true
}

// measure sets the method's objective, which is dᵀx since Āx = 0.
func (s *Session) measure(method *dual) {
	method.objective = s.lp.Constant + dense.Dot(s.tableau.d, s.tableau.x)
}

func (s *Session) pause(method *dual) {
	t := &s.tableau
	t.storeBasics()
	method.storeWeights()
	s.objective, s.priced = method.objective, !t.shifted && t.owners != nil
}

// greatestShift is the dual infeasibility, in tolerances, that a shift of the cost takes up in place of a phase 1.
const greatestShift = 1000

// place puts each variable outside the basis on the bound that suits its reduced cost. It
// returns false if some bound that is clearly needed is missing.
func (s *dual) place() bool {
	s.ratio.free = s.ratio.free[:0]
	count, misplaced := len(s.state), false
	x, d, lower, upper, signs, tol := s.x[:count], s.d[:count], s.lower[:count], s.upper[:count], s.ratio.sign[:count], s.dualTol
	for j, state := range s.state {
		switch {
		case state == basis.Basic:
		case lower[j] == upper[j] && state != superbasic:
			x[j] = lower[j]
		case state == basis.AtLower && d[j] >= -tol && lower[j] >= -math.MaxFloat64:
			x[j], signs[j] = lower[j], 1
		case state == basis.AtUpper && d[j] <= tol && upper[j] <= math.MaxFloat64:
			x[j], signs[j] = upper[j], -1
		case d[j] > greatestShift*tol && lower[j] < -math.MaxFloat64, d[j] < -greatestShift*tol && upper[j] > math.MaxFloat64:
			return false
		default:
			s.moveToFeasibleBound(j)
			misplaced = true
		}
	}
	if misplaced {
		s.mendDuals()
	}
	return true
}

// certifyOptimum sets the bound, and reports whether it and the point bear the optimum out.
func (s *Session) certifyOptimum() bool {
	t, n := &s.tableau, len(s.lp.Cost)
	if t.shifted || t.dualUpdates > trustedUpdates {
		t.refinePrimal()
		t.restoreCosts()
		t.computeDual()
		s.priced = true
		if t.exact = true; !t.isOptimal() && !s.cleanUp() {
			return false
		}
	}
	s.objective = s.lp.Constant + dense.Dot(s.lp.Cost, t.x[:n])
	s.bound = s.dualBound(s.lp.Cost, t.d[n:])
	const agreement = 1e-6
	return math.Abs(s.objective-s.bound) <= agreement*(1+math.Abs(s.objective-s.lp.Constant))
}

// cleanUp takes the pivots that the removal of a perturbation calls for.
func (s *Session) cleanUp() bool {
	t, before := &s.tableau, s.monitor.Iterations
	method := Primal
	if t.isDualFeasible() {
		method = Dual
	}
	end := t.alternate(method)
	t.storeBasics()
	t.restoreBounds()
	s.Work += (2 + s.monitor.Iterations - before) * s.iterationWork()
	s.priced = end == optimal
	return end == optimal
}

// certifyInfeasible reports whether the tableau's certificate holds with room to spare.
func (s *Session) certifyInfeasible() bool {
	y := s.tableau.certificate
	const margin = 1e-9 // of the multipliers: cuts and bounds are no more accurate
	size := floats.Norm(y, 1)
	if !(s.dualBound(nil, y) > margin*size) {
		return false
	}
	s.bound, s.proved = math.Inf(1), s.proved-margin*size
	return true
}

// certificateNoise is the rounding error of a certificate's sums, relative to its multipliers. It is far
// below the least pivot: beside a big M, a smaller entry can make up the violation over its column's range.
const certificateNoise = 1e-13

// dualBound returns the least value of cᵀx − yᵀ(Ax − s) within the bounds. That is a bound on the
// objective whatever errors y has, and for nil costs a proof of infeasibility if it is positive.
// A reduced cost that is mere rounding error counts at the present point.
func (s *Session) dualBound(cost, y []float64) float64 {
	t, n := &s.tableau, len(s.lp.Cost)
	t.storeBasics()
	d := reuse.Zeroed(s.exact, n)
	copy(d, cost)
	s.exact = d
	lower, upper := s.lp.Lower, s.lp.Upper
	bound, noise := s.lp.Constant, 2*t.dualTol
	if cost == nil {
		bound, noise = 0, certificateNoise*floats.Norm(y, 1)
	}
	for i, yi := range y {
		side := upper[n+i]
		if yi > 0 {
			side = lower[n+i]
		}
		if yi == 0 || math.IsInf(side, 0) && math.Abs(yi) > noise {
			continue
		}
		if math.Abs(yi) <= noise {
			side = t.x[n+i]
		}
		bound += yi * side
		r := s.rows[i]
		value := r.Value[:len(r.Index)]
		for k, j := range r.Index {
			d[j] -= yi * value[k]
		}
		s.Work += len(value)
	}
	for j, dj := range d {
		switch {
		case dj > noise:
			bound += dj * lower[j]
		case dj < -noise:
			bound += dj * upper[j]
		default:
			bound += dj * min(max(t.x[j], lower[j]), upper[j])
			d[j] = 0
		}
	}
	s.proved = bound
	return bound
}

// Proof returns what the last Cutoff rests on. If the columns' bounds change, each that the sign of its
// weight points to adds its move times that weight to the value. The value is a bound on the
// objective or, if Bound is +∞, shows infeasibility for as long as it is positive.
func (s *Session) Proof() (weights []float64, value float64) { return s.exact, s.proved }

// solveAnew runs both methods with all their safeguards: from the present basis if there
// is one, and otherwise or after a failure from a crash.
func (s *Session) solveAnew() End {
	s.bound = noBound
	if s.warm && !s.monitor.Halted() {
		if end := s.solveFrom(&model.Solution{X: s.tableau.x, State: reuse.Copy(s.states, s.tableau.state)}, Auto); end != Failed {
			return end
		}
	}
	s.warm = true
	sol, method := s.lp.Origin(nil), Dual
	switch {
	case s.monitor.Halted():
		return Failed
	case IsWide(&s.lp):
		Sift(&s.lp, s.tableau.basis.Factors().Options, sol, s.tolerances, s.monitor)
		method = Auto
	default:
		Crash(&s.lp, s.tableau.basis, sol, method)
	}
	return s.solveFrom(sol, method)
}

func (s *Session) solveFrom(sol *model.Solution, method Method) End {
	t, n, before := &s.tableau, len(s.lp.Cost), s.monitor.Iterations
	t.resumed, s.bound = false, noBound
	t.solve(&s.lp, t.basis, sol, method, s.tolerances, s.monitor)
	t.restoreBounds()
	s.Work += (2+s.monitor.Iterations-before)*s.iterationWork() + s.factorizationWork()
	s.priced = sol.Status == model.Optimal
	switch sol.Status {
	case model.Optimal:
		t.loadBasics()
		s.objective = s.lp.Constant + dense.Dot(s.lp.Cost, t.x[:n])
		if s.bound = min(s.objective, s.dualBound(s.lp.Cost, t.d[n:])); s.bound > noBound {
			return Solved
		}
	case model.Infeasible:
		if s.dualBound(nil, t.certificate) > 0 {
			s.bound = math.Inf(1)
			return Cutoff
		}
	case model.Unbounded:
		return Unbounded
	}
	return Failed
}
