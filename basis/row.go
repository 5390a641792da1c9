package basis

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/lu"
)

// Row sets rho to B⁻ᵀe for the unit vector e of a position, and alpha to that
// row of B⁻¹Ā, as Price does.
func (b *Basis) Row(position int, rho, alpha *lu.Vector) {
	b.factors.SolveLeaving(position, rho)
	b.Price(alpha, rho)
}

// Price sets alpha to Āᵀy for the variables that are not basic, and to zero for the rest.
func (b *Basis) Price(alpha, y *lu.Vector) {
	alpha.Clear()
	n := b.columns()
	b.rows.update(&b.matrix, b.state[:n])
	// Tracking the pattern on the way pays only against a scan of all n columns.
	if work := b.rows.entries(y); 2*work < n {
		b.rows.addTracked(alpha, y, work)
	} else {
		b.rows.add(alpha.Values, y)
		alpha.Pattern = appendNonzeros(alpha.Pattern, alpha.Values[:n])
	}
	b.rows.eachBorderTerm(y, b.state, alpha.Add)
	for _, i := range y.Pattern {
		if j := n + int(i); b.state[j] != Basic {
			alpha.Values[j], alpha.Pattern = -y.Values[i], append(alpha.Pattern, int32(j))
		}
	}
}

// PriceDense is Price without the pattern, which is quicker when alpha has many nonzeros.
func (b *Basis) PriceDense(alpha []float64, y *lu.Vector) {
	clear(alpha)
	n := b.columns()
	b.rows.update(&b.matrix, b.state[:n])
	b.rows.add(alpha, y)
	b.rows.eachBorderTerm(y, b.state, func(j int, term float64) { alpha[j] += term })
	for _, i := range y.Pattern {
		if j := n + int(i); b.state[j] != Basic {
			alpha[j] = -y.Values[i]
		}
	}
}

// oneIfNonzero takes no branch, which would be mispredicted half the time.
func oneIfNonzero(x float64) int {
	return int(-(math.Float64bits(x) &^ (1 << 63)) >> 63)
}

func appendNonzeros(pattern []int32, x []float64) []int32 {
	count := len(pattern)
	pattern = slices.Grow(pattern, len(x)+1)[:count+len(x)+1]
	for j, xj := range x {
		pattern[count] = int32(j)
		count += oneIfNonzero(xj)
	}
	return pattern[:count]
}
