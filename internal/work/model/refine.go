package model

import "github.com/rgsolve/rgsolve/basis"

// RefineReducedCosts makes d, whose last m entries are nearly the multipliers of b, the reduced costs of b
// for the columns' gradient g. A small one keeps its digits even if it is a difference of huge terms, since the
// residuals are summed in twice the precision, and their correction is never added to the multipliers first.
func (p *Model) RefineReducedCosts(b *basis.Basis, d, g []float64) {
	n := p.A.Cols()
	residual, y := make([]float64, len(d)), d[n:]
	for j, slope := range g[:n] {
		sum := Wide{High: slope}
		rows, values := p.A.Column(j)
		for k, i := range rows {
			sum.AddProduct(-values[k], y[i])
		}
		residual[j] = sum.Value()
	}
	copy(residual[n:], y)
	b.ReducedCosts(d, residual)
}
