package nlp

import (
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Rescale divides each variable by a further unit, and multiplies the objective by a further
// factor. All are powers of two. It converts sol, and outdates every Iterate.
func (p *Problem) Rescale(unit []float64, factor float64, sol *model.Solution) {
	for j, u := range unit {
		p.unit[j] *= u
		p.Lower[j] /= u
		p.Upper[j] /= u
		sol.X[j] /= u
		if sol.D != nil {
			sol.D[j] *= u * factor
		}
	}
	p.factor *= factor
	p.Monitor.Factor = p.factor
}

// Unscale goes back to the given units, and converts sol.
func (p *Problem) Unscale(sol *model.Solution) {
	inverse := make([]float64, len(p.unit))
	for j, u := range p.unit {
		inverse[j] = 1 / u
	}
	p.Rescale(inverse, 1/p.factor, sol)
}

// Unit returns what a scaled value of variable j must be multiplied by.
func (p *Problem) Unit(j int) float64 { return p.unit[j] }

// Factor returns what the objective has been multiplied by.
func (p *Problem) Factor() float64 { return p.factor }
