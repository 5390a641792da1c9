package engine

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// A variable may be huge because of its origin, not its unit, as a time in seconds since 1970 is. In the
// unit of its size, the differences that the rows are about then fall below the feasibility tolerance.

// These are relative to a row's terms. Rounding errors stay below the first, and data that
// were rounded on their way to a file below the second.
const beyondRounding, beyondData = 1e-12, 1e-10

// resolveOffsets goes on in the given units from an optimum that was found in others, if it
// visibly breaks a row. It returns the outcome that is to stand.
func (e *Engine) resolveOffsets(p *model.Model, settings Settings, first *Outcome) *Outcome {
	violation := visibleViolation(p, first.X, settings.Tolerances.Primal)
	if violation <= beyondRounding {
		return first
	}
	e.Monitor.Log("a row is broken in the model's own units; going on in those")
	settings.Start, settings.keepsUnits = nil, true
	settings.Warm = &model.Solution{X: first.X, State: first.State}
	switch second, err := e.Solve(p, settings); {
	case err != nil:
	case second.Status == model.Optimal, second.Status == model.Infeasible && violation > beyondData:
		return second
	}
	return first
}

// visibleViolation returns the largest violation, relative to its terms, of a row that x breaks by more than the tolerance.
func visibleViolation(p *model.Model, x []float64, tolerance float64) (worst float64) {
	m, n := p.Size()
	activity, terms := make([]float64, m), make([]float64, m)
	p.A.AddMulWithTerms(activity, terms, x)
	for i, sum := range activity {
		if violation := math.Abs(sum - p.Clip(n+i, sum)); violation > tolerance {
			worst = max(worst, violation/terms[i])
		}
	}
	return worst
}
