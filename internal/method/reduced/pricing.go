package reduced

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/check"
)

// pricing tests for convergence and releases nonbasic variables.
type pricing struct {
	*iterate
	tolerance []float64 // for each reduced cost
	ceiling   []float64 // for each tolerance, once a point has failed the check; nil before

	// As of the last survey.
	gradient, worstGain float64 // the largest reduced costs, of superbasics and of candidates
	stationary          bool    // on the current face
	candidates          []candidate

	block    int     // how many to release at once
	released []int32 // by the latest release, until adaptBlock
	repeats  []uint8 // how often each variable has been released
	share    float64 // how small the reduced gradient must be, against the best reduced cost, for a release
	random   *rand.Rand
}

type candidate struct {
	variable int32
	merit    float64
}

const (
	// margin is the share of the optimality tolerance that the iterations aim for,
	// so that the objective is accurate and the final check has room.
	margin = 0.1
	// The share starts at its greatest and falls while the method zigzags.
	subproblemShare, leastShare = 0.5, 1e-5
	// blockShare is the least merit, against the best, that joins a block.
	blockShare = 1e-4
)

func newPricing(it *iterate) pricing {
	return pricing{iterate: it, tolerance: make([]float64, len(it.x)), block: 1, share: subproblemShare, repeats: make([]uint8, len(it.x)), random: rand.New(rand.NewPCG(1, 2))}
}

// calibrate scales each tolerance to the terms of its reduced cost. An objective
// whose gradient is small from the outset is held to smaller tolerances.
func (p *pricing) calibrate(outset bool) {
	y, largest := p.d[p.columns:], dense.NormInf(p.g)
	if outset {
		p.unit = max(1e-6, min(1, max(largest, math.Abs(p.f))))
	}
	floor := max(p.unit, 1e-6*max(largest, dense.NormInf(y)))
	for j := range p.tolerance {
		terms, own := 0.0, floor
		if j < p.columns {
			rows, values := p.model.A.Column(j)
			for k, i := range rows {
				terms += math.Abs(values[k] * y[i])
			}
			own *= p.smallness(j)
		}
		p.tolerance[j] = margin * p.tol.Dual * max(own, margin*(terms+math.Abs(p.g[j])))
		// On a large variable a small slope can still be worth much.
		if size := math.Abs(p.x[j]); p.state[j] == basis.Superbasic && size > 1 {
			p.tolerance[j] = min(p.tolerance[j], p.tol.Dual*max(1, math.Abs(p.f))/size)
		}
		if p.ceiling != nil {
			p.tolerance[j] = min(p.tolerance[j], p.ceiling[j])
		}
	}
}

// tighten lowers the tolerances to those of the check that the point has just failed.
// A scale that the check could not establish may be far too small, so each
// reduced cost is asked to fall only so far before the next check.
func (p *pricing) tighten(slopes *check.Slopes) {
	const furthest = 1e-4
	if p.ceiling == nil {
		p.ceiling = make([]float64, len(p.x))
	}
	for j, scale := range slopes.Scale {
		p.ceiling[j] = margin * p.tol.Dual * scale
		if p.state[j] == basis.Superbasic || p.gain(j) > 0 {
			p.ceiling[j] = max(p.ceiling[j], furthest*math.Abs(p.d[j]))
		}
	}
	if slopes.Size > 0 {
		p.unit = min(p.unit, slopes.Size)
	}
	p.calibrate(false)
}

// smallness is below 1 for a curved column of little curvature, on which a small
// slope is worth much. Scaling leaves such columns alone, so their units may be tiny.
func (p *pricing) smallness(j int) float64 {
	if curvature := p.diagonal.values[j]; curvature > 0 {
		return max(1e-4, min(1, 10*math.Sqrt(curvature)))
	}
	return 1
}

// gain is the rate at which the objective falls as nonbasic j leaves its bound.
func (p *pricing) gain(j int) float64 {
	if p.model.Lower[j] == p.model.Upper[j] {
		return math.Inf(-1)
	}
	if p.state[j] == basis.AtLower {
		return -p.d[j]
	}
	return p.d[j]
}

// isWeak reports whether nonbasic j could leave its bound at no cost, to first order.
func (p *pricing) isWeak(j int) bool { return p.gain(j) >= -p.tolerance[j] }

// survey measures the reduced costs, holding those of the superbasics to the
// given multiple of their tolerances.
func (p *pricing) survey(share float64) {
	p.gradient, p.worstGain, p.stationary, p.candidates = 0, 0, true, p.candidates[:0]
	for j, s := range p.state {
		size := math.Abs(p.d[j])
		if s == basis.Superbasic && size > p.gradient {
			p.gradient = size
		}
		switch {
		case s == basis.Superbasic:
			p.stationary = p.stationary && size <= share*p.tolerance[j]
		case size > p.tolerance[j] && p.gain(j) > 0:
			p.candidates = append(p.candidates, candidate{int32(j), size * size / p.pivots.weight[j]})
			p.worstGain = max(p.worstGain, size)
		}
	}
}

// acceptable reports whether the tolerances are met without their margin.
func (p *pricing) acceptable() bool {
	for j, s := range p.state {
		if math.Abs(p.d[j]) > max(p.tol.Dual, p.tolerance[j]/margin) && (s == basis.Superbasic || p.gain(j) > 0) {
			return false
		}
	}
	return true
}

func (p *pricing) hasCandidates() bool { return len(p.candidates) > 0 }
func (p *pricing) converged() bool     { return p.stationary && !p.hasCandidates() }

// due reports whether to release. Off a stationary point it waits for a step that
// met no bound, or ever shorter steps could jam between the same bounds.
func (p *pricing) due(unblocked bool) bool {
	return p.hasCandidates() && (p.stationary || unblocked && p.gradient <= p.share*p.worstGain)
}

// release makes the best candidates superbasic or, to break a cycle, one at random.
func (p *pricing) release(atRandom bool) {
	block, best := p.block, 0.0
	for k := range p.candidates {
		if atRandom {
			p.candidates[k].merit *= math.Exp2(-8 * p.random.Float64())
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
		p.free(int(c.variable))
		p.released = append(p.released, c.variable)
	}
	p.listSuperbasics()
	p.watchZigzag()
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
func (p *pricing) adaptBlock() {
	if len(p.released) == 0 {
		return
	}
	left := 0
	for _, j := range p.released {
		if p.model.StateAt(int(j), p.x[j]) == basis.Superbasic {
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
