package reduced

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/lu"
)

// pricing tests for convergence and chooses the nonbasic variables to release, by their
// Devex weights (Harris, "Pivot selection methods of the Devex LP code").
type pricing struct {
	tolerance []float64 // for each reduced cost
	ceiling   []float64 // for each tolerance, if tightened
	tightened bool      // some point has failed the check
	refines   bool      // and that needed more digits of the reduced costs
	weight    []float64

	candidates []candidate // as of the last survey

	block    int     // how many to release at once
	released []int32 // by the latest release, until adaptBlock
	repeats  []uint8 // how often each variable has been released
	share    float64 // how small the reduced gradient must be, against the best reduced cost, for a release
	random   rand.PCG
}

type candidate struct {
	variable int32
	merit    float64
}

// prices is a summary of the reduced costs.
type prices struct {
	gradient, bestGain float64 // the largest, of superbasics and of candidates
	candidates         int     // nonbasic variables that promise a gain
	stationary         bool    // on the current face
}

func (p prices) converged() bool { return p.stationary && p.candidates == 0 }

const (
	// margin is the share of the optimality tolerance that the iterations aim for,
	// so that the objective is accurate and the final check has room.
	margin = 0.1
	// The share starts at its greatest and falls while the method zigzags.
	subproblemShare, leastShare = 0.5, 1e-5
	// blockShare is the least merit, against the best, that joins a block.
	blockShare = 1e-4
	// heaviestWeight is where the Devex framework is reset.
	heaviestWeight = 1e6
)

// reset keeps the size of the block.
func (p *pricing) reset() {
	const usualCandidates = 16
	size := len(p.weight)
	p.resetWeights()
	p.repeats = reuse.Zeroed(p.repeats, size)
	p.candidates = slices.Grow(p.candidates[:0], min(size, usualCandidates))
	p.released = slices.Grow(p.released[:0], min(size, usualCandidates))
	p.tightened, p.share = false, subproblemShare
	p.random.Seed(1, 2)
}

func (p *pricing) resetWeights() {
	for j := range p.weight {
		p.weight[j] = 1
	}
}

// updateWeights follows an exchange whose pivot row is alpha.
func (p *pricing) updateWeights(alpha *lu.Vector, leaving, entering int) {
	pivot := alpha.Values[entering]
	base := p.weight[entering] / (pivot * pivot)
	if base > heaviestWeight {
		p.resetWeights()
		return
	}
	for _, j := range alpha.Pattern {
		if w := alpha.Values[j] * alpha.Values[j] * base; w > p.weight[j] {
			p.weight[j] = w
		}
	}
	p.weight[leaving] = max(1, base)
}

// calibrate scales each tolerance to the terms of its reduced cost.
func (p *pricing) calibrate(at *point) {
	y := at.d[at.columns:]
	floor := max(at.unit, 1e-6*max(dense.NormInf(at.g), dense.NormInf(y)))
	aim, gain := margin*at.tol.Dual, at.tol.Dual*max(1, math.Abs(at.f))
	for j, own := range at.diagonal.Values[:at.columns] {
		terms := 0.0
		rows, values := at.model.A.Column(j)
		for k, i := range rows {
			terms += math.Abs(values[k] * y[i])
		}
		p.tolerance[j] = aim * max(floor*smallness(own), margin*(terms+math.Abs(at.g[j])))
	}
	for i := range y {
		p.tolerance[at.columns+i] = aim * floor
	}
	// On a large variable a small slope can still be worth much.
	for _, j := range at.supers {
		if size := math.Abs(at.x[j]); size > 1 {
			p.tolerance[j] = min(p.tolerance[j], gain/size)
		}
	}
	for j := 0; p.tightened && j < len(p.ceiling); j++ {
		p.tolerance[j] = min(p.tolerance[j], p.ceiling[j])
	}
}

// smallness is below 1 for a curved column of little curvature, on which a small
// slope is worth much. Scaling leaves such columns alone, so their units may be tiny.
func smallness(curvature float64) float64 {
	if curvature > 0 && curvature < 0.01 {
		return max(1e-4, 10*math.Sqrt(curvature))
	}
	return 1
}

// tighten lowers the tolerances to the scales of a check that the point has failed.
// A scale that the check could not establish may be far too small, so each
// reduced cost is asked to fall only so far before the next check.
func (p *pricing) tighten(at *point, scales []float64) {
	const furthest = 1e-4
	for j, scale := range scales {
		p.ceiling[j] = margin * at.tol.Dual * scale
		if at.state[j] == basis.Superbasic || at.gain(j) > 0 {
			p.ceiling[j] = max(p.ceiling[j], furthest*math.Abs(at.d[j]))
		}
	}
	p.tightened = true
	p.calibrate(at)
}

// isWeak reports whether nonbasic j could leave its bound at no cost, to first order.
func (p *pricing) isWeak(at *point, j int) bool { return at.gain(j) >= -p.tolerance[j] }

// survey measures the reduced costs, holding those of the superbasics to the
// given multiple of their tolerances.
func (p *pricing) survey(at *point, strictness float64) prices {
	found, candidates := prices{stationary: true}, p.candidates[:0]
	d, tolerance := at.d[:len(at.state)], p.tolerance[:len(at.state)]
	for j, s := range at.state {
		switch size := math.Abs(d[j]); {
		case s == basis.Superbasic:
			if size > found.gradient {
				found.gradient = size
			}
			found.stationary = found.stationary && size <= strictness*tolerance[j]
		case size > tolerance[j] && at.gain(j) > 0:
			candidates = append(candidates, candidate{int32(j), size * size / p.weight[j]})
			found.bestGain = max(found.bestGain, size)
		}
	}
	p.candidates, found.candidates = candidates, len(candidates)
	return found
}

// acceptable reports whether the tolerances are met without their margin.
func (p *pricing) acceptable(at *point) bool {
	for j, s := range at.state {
		if math.Abs(at.d[j]) > max(at.tol.Dual, p.tolerance[j]/margin) && (s == basis.Superbasic || at.gain(j) > 0) {
			return false
		}
	}
	return true
}

// due reports whether to release. Off a stationary point, single variables wait for a step that met
// no bound, or ever shorter steps could jam between the same bounds. A large block cannot wait
// for that, since some variable of a large model meets its bound in nearly every step.
func (p *pricing) due(found prices, unblocked bool, leastBlock int) bool {
	mayLeave := unblocked || leastBlock > 1
	return found.candidates > 0 && (found.stationary || mayLeave && found.gradient <= p.share*found.bestGain)
}

// choose returns the best candidates or, to break a cycle, one at random.
func (p *pricing) choose(leastBlock int, atRandom bool) []int32 {
	block, best := max(p.block, leastBlock), 0.0
	for k := range p.candidates {
		if atRandom {
			p.candidates[k].merit *= math.Exp2(-8 * rand.New(&p.random).Float64())
			block = 1
		}
		best = max(best, p.candidates[k].merit)
	}
	least := blockShare * best
	if block == 1 {
		least = best
	}
	chosen := slices.DeleteFunc(p.candidates, func(c candidate) bool { return c.merit < least })
	if len(chosen) > block {
		slices.SortFunc(chosen, func(a, b candidate) int {
			return cmp.Or(cmp.Compare(b.merit, a.merit), cmp.Compare(a.variable, b.variable))
		})
		chosen = chosen[:block]
	}
	p.released = p.released[:0]
	for _, c := range chosen {
		p.released = append(p.released, c.variable)
	}
	p.watchZigzag()
	return p.released
}

// watchZigzag asks for better solved subproblems when the same variables are
// released time and again, and relents when they are new.
func (p *pricing) watchZigzag() {
	old := 0
	for _, j := range p.released {
		if p.repeats[j] < 2 {
			p.repeats[j]++
		} else {
			old++
		}
	}
	if 2*old > len(p.released) {
		p.share = max(leastShare, p.share/2)
	} else {
		p.share = min(subproblemShare, p.share*2)
	}
}

// adaptBlock doubles the block while most of those released stay off their
// bounds, and halves it otherwise.
func (p *pricing) adaptBlock(at *point) {
	if len(p.released) == 0 {
		return
	}
	left := 0
	for _, j := range p.released {
		if at.model.StateAt(int(j), at.x[j]) == basis.Superbasic {
			left++
		}
	}
	if 2*left > len(p.released) {
		p.block = max(p.block, 2*len(p.released))
	} else {
		p.block = max(1, len(p.released)/2)
	}
	p.released = p.released[:0]
}
