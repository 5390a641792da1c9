package interior

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
	"github.com/rgsolve/rgsolve/lu"
)

// crossover turns an estimate into a partition with a basis. It follows Megiddo, "On
// finding primal- and dual-optimal bases", except that superbasic variables stay
// where they are. It puts the variables that the estimate takes for nonbasic on their
// bounds and picks a basis for b, with the help of each variable's own curvature.
// The point is left to be made feasible. It returns nil if halted.
func crossover(p *model.Model, b *basis.Basis, estimate *Estimate, curvature []float64, monitor *model.Monitor) *model.Solution {
	sol := &model.Solution{X: slices.Clone(estimate.X), State: slices.Clone(estimate.State)}
	p.Place(sol.X, sol.State)
	b.Reset(sol.State)
	if work.ChooseBasis(p, b, sol.X, curvature) != nil {
		return nil
	}
	if estimate.Converged && !newDualPush(p, b, sol.State, estimate).run(monitor) {
		return nil
	}
	copy(sol.State, b.States())
	p.Place(sol.X, sol.State)
	return sol
}

// dualPush moves the multipliers to those of a basis. Where the superbasics do not
// span all rows, variables at their bounds complete the basis; their reduced costs
// must go to zero without any other changing sign.
type dualPush struct {
	model  *model.Model
	basis  *basis.Basis
	target []basis.State // the states that the estimate points to
	d      []float64     // over the estimate's unit

	column, rho, alpha *lu.Vector
}

const (
	leastPivot    = 1e-7
	dualTolerance = 1e-9 // Harris's tolerance on a reduced cost
)

func newDualPush(p *model.Model, b *basis.Basis, target []basis.State, estimate *Estimate) *dualPush {
	d := slices.Clone(estimate.D)
	dense.Scale(1/estimate.Unit, d)
	return &dualPush{model: p, basis: b, target: target, d: d}
}

// run takes the variables in blocks, which grow for as long as they need no pivot.
func (p *dualPush) run(monitor *model.Monitor) bool {
	const leastBlock = 4 // so that pivots in quick succession waste no solves
	var pending []int32
	for j, state := range p.basis.States() {
		if state == basis.Basic && p.target[j] != basis.Superbasic && math.Abs(p.d[j]) > dualTolerance {
			pending = append(pending, int32(j))
		}
	}
	if m, n := p.model.Size(); pending != nil {
		p.column, p.rho, p.alpha = lu.NewVector(m), lu.NewVector(m), lu.NewVector(n+m)
	}
	for size := 1; len(pending) > 0 && !monitor.Halted(); {
		block := pending[:min(size, len(pending))]
		switch {
		case len(block) < leastBlock:
			size++
			if p.clear(int(block[0]), monitor) {
				size = 1
			}
			pending = pending[1:]
		case p.clearAll(block):
			pending, size = pending[len(block):], 2*len(block)
		default:
			size = len(block) / 4
		}
	}
	return !monitor.Halted()
}

// clearAll takes the reduced costs of some basic variables to zero by one solve, unless
// another would change sign. It reports whether it has.
func (p *dualPush) clearAll(block []int32) bool {
	largest := dualTolerance
	for _, j := range block {
		largest = max(largest, math.Abs(p.d[j]))
	}
	p.rho.Clear()
	for _, j := range block {
		if position := p.basis.Position(int(j)); position >= 0 {
			p.rho.Add(position, p.d[j]/largest)
		}
	}
	p.basis.Factors().SolveTranspose(p.rho)
	p.basis.Price(p.alpha, p.rho)
	for _, k := range p.alpha.Pattern {
		if room, rate := p.approach(k, largest); rate > room+dualTolerance {
			return false
		}
	}
	for _, k := range p.alpha.Pattern {
		p.d[k] -= largest * p.alpha.Values[k]
	}
	for _, j := range block {
		p.d[j] = 0
	}
	return true
}

// clear takes the reduced cost of basic j to zero, or j out of the basis. It reports whether it has pivoted.
func (p *dualPush) clear(j int, monitor *model.Monitor) bool {
	if p.basis.Position(j) < 0 {
		return false // a repair of the basis has taken it out
	}
	p.basis.Row(p.basis.Position(j), p.rho, p.alpha)
	step, entering := p.ratioTest(p.d[j])
	for _, k := range p.alpha.Pattern {
		p.d[k] -= step * p.alpha.Values[k]
	}
	p.d[j] -= step
	if entering < 0 || !countPivot(monitor) {
		return false
	}
	p.d[entering] = 0
	p.basis.Column(entering, p.column)
	pivot.Exchange(p.basis, j, entering, p.column, p.target[j]) // the monitor keeps a halt
	return true
}

// ratioTest returns how much of the wanted step keeps the signs of the reduced
// costs, and the variable that stops it, if any.
func (p *dualPush) ratioTest(wanted float64) (step float64, entering int) {
	way, bound := math.Copysign(1, wanted), math.Abs(wanted)
	for _, k := range p.alpha.Pattern {
		if room, rate := p.approach(k, way); rate > leastPivot {
			bound = min(bound, (room+dualTolerance)/rate)
		}
	}
	if bound == math.Abs(wanted) {
		return wanted, -1
	}
	largest := leastPivot
	for _, k := range p.alpha.Pattern {
		if room, rate := p.approach(k, way); rate > largest && room <= bound*rate*(1+1e-15) {
			largest, step, entering = rate, way*room/rate, int(k)
		}
	}
	return step, entering
}

// approach returns how far k's reduced cost is from the wrong sign, and how fast it gets there.
func (p *dualPush) approach(k int32, way float64) (room, rate float64) {
	rate = way * p.alpha.Values[k]
	switch state := p.basis.States()[k]; {
	case p.model.Lower[k] == p.model.Upper[k]:
		return 0, 0
	case state == basis.AtLower:
		return max(0, p.d[k]), rate
	case state == basis.AtUpper:
		return max(0, -p.d[k]), -rate
	}
	return 0, math.Abs(rate)
}
