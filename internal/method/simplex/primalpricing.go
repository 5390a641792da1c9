package simplex

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/ranking"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/lu"
)

// primalPricing is projected steepest edge (Forrest and Goldfarb, "Steepest-edge
// simplex algorithms for linear programming"): an edge is measured over the
// variables that were outside the basis when the reference framework was set.
type primalPricing struct {
	*tableau
	columns   ranking.Ranking
	weight    []float64
	reference []bool

	edge   float64    // the exact weight of the entering variable
	shadow *lu.Vector // B⁻ᵀ times the reference part of its column
	cross  []float64  // by variable: the product of its column with shadow
}

// weightDrift is the factor by which an updated weight may be off before the framework is reset.
const weightDrift = 4

func (p *primalPricing) reset() {
	size := len(p.x)
	p.weight, p.cross, p.reference = reuse.Sized(p.weight, size), reuse.Sized(p.cross, size), reuse.Sized(p.reference, size)
	p.columns.Reset(size)
	p.shadow.Reset(len(p.basics))
	p.resetFramework()
}

func (p *primalPricing) resetFramework() {
	for j, s := range p.state {
		p.weight[j], p.reference[j] = 1, s != basis.Basic
	}
}

func (p *primalPricing) rank(j int) {
	signs := &gainSigns[p.state[j]&3]
	gain := max(signs[0]*p.d[j], signs[1]*p.d[j])
	if p.lower[j] == p.upper[j] {
		gain = 0
	}
	p.columns.Set(j, merit(gain, p.weight[j], p.dualTol))
}

func (p *primalPricing) rankAll() {
	for j := range p.weight {
		p.rank(j)
	}
}

// prepare does the part of the update that needs the basis before q enters.
func (p *primalPricing) prepare(q int) {
	p.shadow.Clear()
	if p.edge = 0; p.reference[q] {
		p.edge = 1
	}
	for _, i := range p.column.Pattern {
		if a := p.column.Values[i]; p.reference[p.owners[i]] {
			p.edge += a * a
			p.shadow.Add(int(i), a)
		}
	}
	p.basis.Factors().SolveTranspose(p.shadow)
}

// lineCost is the work of starting on a row or a column, in entries. Empirical.
const lineCost = 10

// priceShadow sets cross where the pivot row has nonzeros, by rows or by columns.
func (p *primalPricing) priceShadow() {
	a, shadow := p.model.A, p.shadow.Values
	m, n := p.model.Size()
	byRows := len(p.cross)/4 + len(p.shadow.Pattern)*(lineCost+a.Nonzeros()/max(1, m))
	if byRows < len(p.alpha.Pattern)*(lineCost+a.Nonzeros()/max(1, n)) {
		p.basis.PriceDense(p.cross, p.shadow)
		return
	}
	for _, j := range p.alpha.Pattern {
		if int(j) < n {
			p.cross[j] = a.ColumnDot(int(j), shadow)
		} else {
			p.cross[j] = -shadow[int(j)-n]
		}
	}
}

// update follows the exchange of q for leaving, once the reduced costs are new.
func (p *primalPricing) update(q, leaving int, pivot float64) {
	if old, exact := p.weight[q], max(p.edge, leastWeight); old > weightDrift*exact || exact > weightDrift*old {
		p.resetFramework()
		p.rankAll()
		return
	}
	p.priceShadow()
	alpha, inverse := p.alpha.Values, 1/pivot
	for _, j := range p.alpha.Pattern {
		ratio := alpha[j] * inverse
		w := p.weight[j] + ratio*(ratio*p.edge-2*p.cross[j])
		if w < leastWeight {
			w = leastWeight
		}
		p.weight[j] = w
		p.rank(int(j))
	}
	p.weight[leaving] = max(p.edge/(pivot*pivot), leastWeight)
	p.rank(leaving)
	p.rank(q)
}
