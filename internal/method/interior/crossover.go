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
	m, n := p.Size()
	d := slices.Clone(estimate.D)
	dense.Scale(1/estimate.Unit, d)
	return &dualPush{p, b, target, d, lu.NewVector(m), lu.NewVector(m), lu.NewVector(n + m)}
}

func (p *dualPush) run(monitor *model.Monitor) bool {
	for j, state := range p.basis.States() {
		if state != basis.Basic || p.target[j] == basis.Superbasic || math.Abs(p.d[j]) <= dualTolerance {
			continue
		}
		if monitor.Halted() {
			return false
		}
		p.clear(j, monitor)
	}
	return !monitor.Halted()
}

// clear takes the reduced cost of basic j to zero, or j out of the basis.
func (p *dualPush) clear(j int, monitor *model.Monitor) {
	p.basis.Row(p.basis.Position(j), p.rho, p.alpha)
	step, entering := p.ratioTest(p.d[j])
	for _, k := range p.alpha.Pattern {
		p.d[k] -= step * p.alpha.Values[k]
	}
	p.d[j] -= step
	if entering < 0 || !countPivot(monitor) {
		return
	}
	p.d[entering] = 0
	p.basis.Column(entering, p.column)
	pivot.Exchange(p.basis, j, entering, p.column, p.target[j]) // the monitor keeps a halt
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
