package simplex

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Crash changes sol's basis of slacks to a triangular one in which columns stand
// for equations, whose slacks would all have to leave. Columns with few bounds go
// first, as in Bixby, "Implementing the simplex method: the initial basis". For the
// dual method only free columns may have a cost, so the multipliers stay near zero.
func Crash(p *model.Model, b *basis.Basis, sol *model.Solution, method Method) {
	const free, oneSided, boxed, inequality = 4, 2, 1, 5
	weight := make([]float64, len(p.Lower))
	for j := range weight {
		switch noLower, noUpper := math.IsInf(p.Lower[j], 0), math.IsInf(p.Upper[j], 0); {
		case p.Lower[j] == p.Upper[j]:
		case j >= len(p.Cost):
			weight[j] = inequality
		case noLower && noUpper:
			weight[j] = free
		case p.Cost[j] != 0 && method != Primal:
		case noLower || noUpper:
			weight[j] = oneSided - costPenalty(p.Cost[j])
		default:
			weight[j] = boxed - costPenalty(p.Cost[j])
		}
	}
	b.Reset(sol.State)
	b.Crash(weight)
	copy(sol.State, b.States())
}

// costPenalty rises with the cost and stays within (−½, ½).
func costPenalty(cost float64) float64 { return cost / (2 + 2*math.Abs(cost)) }
