package simplex

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/ranking"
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
}

// weightDrift is the factor by which an updated weight may be off before the framework is reset.
const weightDrift = 4

func newPrimalPricing(t *tableau) primalPricing {
	size := len(t.x)
	p := primalPricing{
		tableau: t, columns: ranking.New(size), weight: make([]float64, size),
		reference: make([]bool, size), shadow: lu.NewVector(len(t.basics)),
	}
	p.resetFramework()
	return p
}

func (p *primalPricing) resetFramework() {
	for j, s := range p.state {
		p.weight[j], p.reference[j] = 1, s != basis.Basic
	}
}

func (p *primalPricing) rank(j int) {
	merit := 0.0
	if gain := p.gain(j); gain > p.dualTol {
		merit = gain * gain / p.weight[j]
	}
	p.columns.Set(j, merit)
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

// update follows the exchange of q for leaving, once the reduced costs are new.
func (p *primalPricing) update(q, leaving int, pivot float64) {
	if old, exact := p.weight[q], max(p.edge, leastWeight); old > weightDrift*exact || exact > weightDrift*old {
		p.resetFramework()
		p.rankAll()
		return
	}
	a, shadow := p.model.A, p.shadow.Values
	n := a.Cols()
	for _, j := range p.alpha.Pattern {
		if p.lower[j] == p.upper[j] {
			continue
		}
		ratio, cross := p.alpha.Values[j]/pivot, 0.0
		if int(j) < n {
			cross = a.ColumnDot(int(j), shadow)
		} else {
			cross = -shadow[int(j)-n]
		}
		p.weight[j] = max(p.weight[j]+ratio*(ratio*p.edge-2*cross), leastWeight)
		p.rank(int(j))
	}
	p.weight[leaving] = max(p.edge/(pivot*pivot), leastWeight)
	p.rank(leaving)
	p.rank(q)
}
