package major

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	// Shares of the dual tolerance that a reduced cost may have. What a nonbasic
	// variable leaves undone is of first order in its reduced cost, and BestRitter
	// has accuracy to spare.
	superbasicShare, nonbasicShare, exactShare = 0.2, 0.01, 0.002

	// multiplierFloor is the share of the largest multiplier that any reduced cost is measured against.
	multiplierFloor = 1e-6

	// A nonbasic variable is released if its fall is this share of the steepest.
	worthReleasing = 0.05
	// When nothing lowers the objective any more, a point without a gradient may be
	// off by so many tolerances, or by so many errors of its differences.
	stallLeeway, noiseLeeway = 100, 10
)

// prices holds, by variable, the reduced costs and the falls below which they count as zero.
type prices struct {
	d, threshold []float64

	complete bool // differences have been taken for the nonbasics too
	spent    int  // the superbasics priced since then, by limited-memory steps
}

func newPrices(size int) prices {
	return prices{d: make([]float64, size), threshold: make([]float64, size)}
}

// price finds the reduced costs, and changes a degenerate basis until the best
// nonbasic variable can move. It returns false if the run cannot go on.
func (s *solver) price(superbasics []int32) bool {
	if s.limited != nil {
		return s.priceSparingly(superbasics)
	}
	if s.differenced() {
		return s.priceByDifferences(superbasics)
	}
	return s.priceByGradient(false) && !s.monitor.Halted()
}

// priceByGradient reports whether the gradient is defined. It unblocks the best
// nonbasic variable, or all of them.
func (s *solver) priceByGradient(all bool) bool {
	d, g := s.prices.d, s.scratch
	clear(g)
	if math.IsNaN(s.objective.gradient(g, s.X)) {
		return false
	}
	s.Basis.ReducedCosts(d, g)
	s.setThresholds(g)
	s.Unblock(d, g, s.prices.threshold, all)
	s.setThresholds(g)
	return true
}

// setThresholds measures each reduced cost against the terms that make it up, and
// a row's against those of the columns that it enters. These only say when to stop, and
// the engine judges the point by check.Slopes. With its scales here, which vanish with
// the objective, Luksan took more values and stalled on exact fits and products.
func (s *solver) setThresholds(g []float64) {
	a, terms := s.Model.A, s.prices.threshold
	n := a.Cols()
	y := s.prices.d[n:]
	floor := max(1, multiplierFloor*dense.NormInf(y))
	for i := range y {
		terms[n+i] = floor / multiplierFloor
	}
	for j := range n {
		rows, values := a.Column(j)
		sum := math.Abs(g[j])
		for k, i := range rows {
			sum += math.Abs(values[k] * y[i])
		}
		terms[j] = max(floor, sum)
		for k, i := range rows {
			terms[n+int(i)] = min(terms[n+int(i)], terms[j]/math.Abs(values[k]))
		}
	}
	for j := range terms {
		terms[j] *= s.allowance(j)
	}
}

// allowance returns the relative reduced cost that variable j may keep.
func (s *solver) allowance(j int) float64 {
	switch {
	case s.method == BestRitter:
		return exactShare * s.tol.Dual
	case s.Basis.States()[j] == basis.Superbasic:
		return superbasicShare * s.tol.Dual
	}
	return nonbasicShare * s.tol.Dual
}

// excess returns the largest fall as a multiple of its threshold.
func (s *solver) excess() float64 {
	worst := 0.0
	for j, d := range s.prices.d {
		if fall := s.Fall(j, d); fall > 0 {
			worst = max(worst, fall/s.prices.threshold[j])
		}
	}
	return worst
}

// size returns the unit in which a subproblem measures variable j.
func (s *solver) size(j int) float64 { return max(1, math.Abs(s.X[j])) }

// verdictAtRest judges a point at which no fall is above its threshold. That
// shows nothing if the noise of differences has raised the thresholds too far.
func (s *solver) verdictAtRest(f float64) model.Status {
	if s.differenced() && s.noise > difference.TooNoisy*max(1, math.Abs(f), math.Abs(f-s.objective.linear(s.X))) {
		return model.Stalled
	}
	return model.Optimal
}

// verdictAtStall judges a point that cannot be improved. With a gradient that is
// left to the final check. Without one, differences may be too noisy to show more.
func (s *solver) verdictAtStall(f float64) model.Status {
	if s.objective.curved.HasGradient() {
		return model.Stalled
	}
	for j, d := range s.prices.d {
		allowed := max(noiseLeeway*s.prices.threshold[j], stallLeeway*s.accuracy()*max(1, math.Abs(f)/s.size(j)))
		if !(s.Fall(j, d) <= allowed) && !s.isTrace(j) {
			return model.Stalled
		}
	}
	return s.verdictAtRest(f)
}

// isTrace reports whether variable j is too near a bound for differences to follow a
// slope that changes over that distance, as that of x·log x does. Its edge must have
// room downhill, for the caller's search by values then has the last word.
func (s *solver) isTrace(j int) bool {
	gap := min(s.Gap(j, 1), s.Gap(j, -1))
	return gap < difference.Reach*s.size(j) && s.Room(s.edgeOf(int32(j)), -s.prices.d[j]) > gap/2
}

// released returns the most nonbasics that a subproblem takes besides its superbasics.
func released(superbasics int) int { return 20 + superbasics/2 }

// choose returns the variables of the next subproblem: the superbasics, and the
// most promising nonbasics that have room to move.
func (s *solver) choose(superbasics []int32) []int32 {
	d := s.prices.d
	fall := func(j int32) float64 { return s.Fall(int(j), d[j]) }
	var candidates []int32
	steepest := 0.0
	for j, state := range s.Basis.States() {
		if fall := fall(int32(j)); fall > s.prices.threshold[j] {
			steepest = max(steepest, fall)
			if state != basis.Superbasic {
				candidates = append(candidates, int32(j))
			}
		}
	}
	slices.SortStableFunc(candidates, func(j, k int32) int { return cmp.Compare(fall(k), fall(j)) })

	wanted := released(len(superbasics))
	if s.method == ValuesOnly {
		wanted = 3 + len(superbasics)/4
	}
	wanted = min(wanted, s.limit()+1-len(superbasics))
	chosen := superbasics
	for _, j := range candidates[:min(len(candidates), 4*wanted)] {
		count := len(chosen) - len(superbasics)
		if count == wanted || count > 0 && fall(j) < worthReleasing*steepest {
			break
		}
		if s.Room(s.edgeOf(j), -d[j]) > 0 {
			chosen = append(chosen, j)
		}
	}
	return chosen
}
