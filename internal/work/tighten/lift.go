package tighten

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// leastLift is the least change that probing makes to a coefficient, relative to the largest in its row. Empirical.
const leastLift = 0.01

// liftRows tightens the inequalities of l's column that cannot bind while l is true, as it now is
// in the domain: l's coefficient takes up their least slack.
func (p *prober) liftRows(l mip.Literal) {
	for _, e := range p.column(l.Column()) {
		r := &p.rows[e.row]
		d, ok := r.onlySide()
		if !ok {
			continue
		}
		slack := p.leastSlack(e.row, d)
		if slack < max(leastLift*r.largest, leastExcess) {
			continue
		}
		change := d.sign() * slack // the signed sum gains slack·x for the literal x, and slack·(1 − x) for its complement
		if !l.IsOne() {
			change, r.limit[d] = -change, sumOrZero(r.limit[d], -slack)
		}
		value := e.value + change
		if math.Abs(value) <= negligible {
			value = 0
		}
		p.setValue(e, value)
		p.changes++
	}
}

// leastSlack returns how near row i can come to its side d within the domain, or −∞ if that is not known accurately.
func (p *prober) leastSlack(i int32, d side) float64 {
	var opposite activity
	for _, e := range p.row(i) {
		opposite.add(e, p.limitAt(e.column, e.toward(d)), 1)
	}
	if opposite.noise() > negligible {
		return -inf
	}
	return p.rows[i].limit[d] + opposite.value()
}
