package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/ranking"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/lu"
)

// dual is the dual simplex method with steepest-edge pricing, after Forrest and
// Goldfarb, "Steepest-edge simplex algorithms for linear programming", and
// Koberstein, "The dual simplex method, techniques for a fast and stable
// implementation".
type dual struct {
	*tableau
	phase string

	weight  []float64 // by position: ‖row of B⁻¹‖²
	weighed bool      // the weights have had their chance to start exact
	rows    ranking.Ranking
	ratio   flippingRatioTest

	tau, flipped *lu.Vector
	rejected     int // rows set aside since the values were exact

	columnSize    float64 // a running mean of the nonzeros in column
	favoursSparse bool    // in the choice of a row; see merit

	objective float64 // rises as the true one does, from wherever a session has set it
}

// leastWeight keeps rounding errors from making a weight negative.
const leastWeight = 1e-4

// newDual returns the method in its first state, in the memory of its last run.
func (t *tableau) newDual() *dual {
	if t.dual == nil {
		t.dual = &dual{tableau: t, ratio: flippingRatioTest{tableau: t}, tau: new(lu.Vector), flipped: new(lu.Vector)}
	}
	s, m := t.dual, len(t.basics)
	s.weight, s.ratio.sign = reuse.Sized(s.weight, m), reuse.Zeroed(s.ratio.sign, len(t.x))
	s.columnSize, s.favoursSparse = 0, false
	s.rows.Reset(m)
	s.tau.Reset(m)
	s.flipped.Reset(m)
	s.weighed = t.resumed && len(t.edgeWeights) > 0
	if !s.weighed {
		t.edgeWeights = reuse.Zeroed(t.edgeWeights, len(t.x))
	}
	s.loadWeights()
	return s
}

// storeWeights keeps the weights by variable, for when positions have changed.
func (s *dual) storeWeights() {
	for p, j := range s.owners {
		s.edgeWeights[j] = s.weight[p]
	}
}

func (s *dual) loadWeights() {
	for p, j := range s.basis.Basics() {
		s.weight[p] = cmp.Or(s.edgeWeights[j], 1)
	}
}

// unperturbedIterations is how long a resumed run goes on before it perturbs the costs. Most
// end sooner, and are spared the recomputations that a perturbation and its removal take.
const unperturbedIterations = 200

// run starts from current reduced costs.
func (s *dual) run(perturb bool) outcome {
	s.monitor.Begin(Dual.String())
	defer s.storeWeights()
	s.phase = "dual"
	if s.needsPhaseOne() {
		if end := s.phaseOne(perturb); end != optimal {
			return end
		}
	} else if perturb && s.resumed {
		if end := s.iterateBriefly(); end == optimal || end == halted {
			return end
		}
	}
	if perturb {
		s.moveToFeasibleBounds()
		s.perturbCosts()
	}
	return s.iterate()
}

// iterateBriefly takes a few iterations. Its outcome rests on updated values: restore
// confirms an optimum, and iterate anything else.
func (s *dual) iterateBriefly() outcome {
	s.begin()
	for range unperturbedIterations {
		if end := s.step(); end != proceed {
			return end
		}
		if s.basis.Factors().Stale() && !s.rebuild() {
			return halted
		}
	}
	return stalled
}

func (s *dual) begin() {
	s.recompute(true)
	if !s.weighed {
		s.weighRows()
	}
}

func (s *dual) iterate() outcome {
	s.begin()
	for range s.budget() {
		end := s.step()
		if end == proceed && s.isAbandoned() {
			return abandoned
		}
		if end == proceed && !s.basis.Factors().Stale() {
			continue
		}
		if end == halted || end != proceed && s.exact {
			return end
		}
		if end == optimal && !s.basis.Factors().Stale() {
			s.recompute(false)
		} else if !s.rebuild() {
			return halted
		}
	}
	return stalled
}

// step makes one iteration. Any outcome but proceed is only believed when the
// values were exact.
func (s *dual) step() outcome {
	r := s.chooseRow()
	if r < 0 {
		if s.rejected > 0 {
			return stalled
		}
		return optimal
	}
	excess := s.basics[r].excess(0)
	s.alpha.compute(s.basis, s.rho)
	q := s.ratio.choose(excess)
	if q < 0 {
		return s.proveInfeasible(excess)
	}
	if !s.monitor.Step() {
		return halted
	}
	s.report(s.phase)
	s.basis.Column(q, s.column)
	s.tau.Set(s.rho)
	s.basis.Factors().Solve(s.tau)
	s.solveFlips()
	leaving, state := int(s.owners[r]), basis.AtLower
	if excess > 0 {
		state = basis.AtUpper
	}
	if !s.exchange(r, q, state) {
		return s.reject(r)
	}
	s.exact = false
	s.columnSize += (float64(len(s.column.Pattern)) - s.columnSize) / 32
	s.applyFlips()
	slope := s.d[q]
	s.stepDuals(q, leaving)
	s.stepPrimals(r, q, leaving)
	s.objective += slope * (s.basics[r].x - s.x[q])
	return proceed
}

// chooseRow returns the leaving position, with rho solved, or -1. It corrects
// the row's weight, and chooses again if the old one flattered it.
func (s *dual) chooseRow() int {
	for {
		r := s.rows.Best()
		if r < 0 {
			return r
		}
		updated := s.weight[r]
		if s.weigh(r); !(updated < 0.25*s.weight[r]) {
			return r
		}
		s.rank(r)
	}
}

// weigh solves for rho at position p and gives that row its exact weight.
func (s *dual) weigh(p int) {
	s.basis.Factors().SolveLeaving(p, s.rho)
	norm := 0.0
	for _, i := range s.rho.Pattern {
		norm += s.rho.Values[i] * s.rho.Values[i]
	}
	s.weight[p] = max(norm, leastWeight)
}

// Exact first weights pay if one row in infeasibleShare is infeasible, so that the run
// will be long, and as long as B⁻¹ has at most sparseInverse entries to a row. Empirical.
const infeasibleShare, sparseInverse = 50, 16

// weighRows replaces the first weights of 1, which are exact for the slacks alone.
func (s *dual) weighRows() {
	s.weighed = true
	m := len(s.basics)
	if s.infeasibleRows()*infeasibleShare < m || !slices.Contains(s.state[:len(s.model.Cost)], basis.Basic) {
		return
	}
	for p, entries := 0, 0; p < m && entries <= sparseInverse*(p+m/8); p++ {
		if p%1024 == 0 && s.monitor.Halted() {
			return
		}
		s.weigh(p)
		s.rank(p)
		entries += len(s.rho.Pattern)
	}
}

func (s *dual) rank(p int) {
	s.rows.Set(p, s.basics[p].merit(s.weight[p], s.primalTol, s.favoursSparse))
}

// hypersparseShare is the rows to each nonzero of a column from which B⁻¹ counts as very sparse. Empirical.
const hypersparseShare = 30

// merit is that of steepest edge. A very sparse inverse of a matrix of ±1 is mostly ±1 too, so a weight
// also counts the nonzeros that the iteration has to work on. It is then raised to the empirical power 1.5.
func (v *basicValue) merit(weight, tol float64, favoursSparse bool) float64 {
	if favoursSparse {
		weight *= math.Sqrt(weight)
	}
	return merit(-min(v.x-v.lower, v.upper-v.x), weight, tol)
}

// reject answers a pivot that cannot be trusted: with new factors if these are
// old, and otherwise by trying other rows first.
func (s *dual) reject(r int) outcome {
	if !s.isFresh() {
		s.exact = false
		return stalled
	}
	s.tightenPivots()
	s.rows.Set(r, 0)
	s.rejected++
	return proceed
}

func (s *dual) proveInfeasible(excess float64) outcome {
	s.certificate = slices.Clone(s.rho.Values)
	for i := range s.certificate {
		s.certificate[i] *= math.Copysign(1, excess)
	}
	return infeasible
}

func (s *dual) solveFlips() {
	s.flipped.Clear()
	if len(s.ratio.flips) == 0 {
		return
	}
	for _, c := range s.ratio.flips {
		j := int(c.variable)
		s.basis.AddColumn(s.flipped, s.ratio.sign[j]*(s.upper[j]-s.lower[j]), j)
	}
	s.basis.Factors().Solve(s.flipped)
}

func (s *dual) applyFlips() {
	for _, c := range s.ratio.flips {
		j, from := int(c.variable), s.x[c.variable]
		s.moveTo(j, s.state[j] == basis.AtLower)
		s.objective += s.d[j] * (s.x[j] - from)
	}
	for _, p := range s.flipped.Pattern {
		s.basics[p].x -= s.flipped.Values[p]
		s.rank(int(p))
	}
}

// moveTo puts a variable outside the basis on one of its bounds.
func (s *dual) moveTo(j int, upper bool) {
	old := s.x[j]
	if upper {
		s.basis.SetState(j, basis.AtUpper)
		s.x[j], s.ratio.sign[j] = s.upper[j], -1
	} else {
		s.basis.SetState(j, basis.AtLower)
		s.x[j], s.ratio.sign[j] = s.lower[j], 1
	}
	if s.lower[j] == s.upper[j] {
		s.ratio.sign[j] = 0
	}
	s.exact = s.exact && s.x[j] == old
}

// slightShift is the share of the tolerance up to which a shift only takes up the rounding
// error of a reduced cost that is zero, and so need not be undone.
const slightShift = 1e-6

func (s *dual) stepDuals(q, leaving int) {
	step := s.d[q] / s.alpha.Values[q]
	// Harris's test may choose a slightly infeasible d. A shift of its cost
	// keeps the step from going backwards.
	if backwards := (step > 0) != (s.state[leaving] == basis.AtUpper); backwards {
		s.cost[q] -= s.d[q]
		step, s.shifted = 0, s.shifted || math.Abs(s.d[q]) > slightShift*s.dualTol
	}
	if step != 0 {
		s.alpha.subtractFrom(s.d, step)
	}
	s.d[q], s.d[leaving], s.ratio.sign[q] = 0, -step, 0
}

// stepPrimals moves the leaving variable to its bound and updates the weights.
func (s *dual) stepPrimals(r, q, leaving int) {
	s.moveTo(leaving, s.state[leaving] == basis.AtUpper)
	column, tau := s.column.Values, s.tau.Values
	pivot := column[r]
	step := (s.basics[r].x - s.x[leaving]) / pivot
	weight, cross := s.weight[r]/(pivot*pivot), -2/pivot
	basics, weights, tol, favoursSparse := s.basics, s.weight, s.primalTol, s.favoursSparse
	for _, p := range s.column.Pattern {
		a, v := column[p], &basics[p]
		v.x -= step * a
		w := weights[p] + a*(a*weight+cross*tau[p])
		if w < leastWeight {
			w = leastWeight
		}
		weights[p] = w
		s.rows.Set(int(p), v.merit(w, tol, favoursSparse))
	}
	s.basics[r] = basicValue{s.x[q] + step, s.lower[q], s.upper[q]}
	s.weight[r] = max(weight, leastWeight)
	s.rank(r)
}

// rebuild factorizes afresh and recomputes all values. It returns false if halted.
func (s *dual) rebuild() bool {
	s.storeWeights()
	repairs := s.repairs
	if !s.refactor() {
		return false
	}
	s.loadWeights()
	s.recompute(s.repairs > repairs)
	return true
}

// recompute must be told if the partition or the bounds are new to the ratio test.
func (s *dual) recompute(changed bool) {
	if !s.exact {
		s.computeDual()
	}
	if changed {
		s.moveToFeasibleBounds()
	}
	s.mendDuals()
	if !s.exact {
		s.computePrimal()
	}
	s.favoursSparse = s.combinatorial && hypersparseShare*s.columnSize < float64(len(s.basics))
	for p := range s.basics {
		s.rank(p)
	}
	s.exact, s.rejected = true, 0
}
