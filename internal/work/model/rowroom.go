package model

import "math"

// rowRoom shortens the steps of differences until the rows hold, within the feasibility
// tolerance, whichever of the steps are taken together.
type rowRoom struct {
	count  []float64 // of a row's entries that F sees
	hidden []bool    // it has others

	activity, terms, unit, share []float64
}

// stepShare of the tolerance is the relative length of a step.
const stepShare = 0.2

func (r *rowRoom) prepare(d *domain) {
	a := d.given.A
	vector := func() []float64 { return make([]float64, a.Rows) }
	r.count, r.activity, r.terms, r.unit, r.share = vector(), vector(), vector(), vector(), vector()
	all := vector()
	for _, i := range a.Index {
		all[i]++
	}
	for _, j := range d.columns {
		rows, _ := a.Column(int(j))
		for _, i := range rows {
			r.count[i]++
		}
	}
	r.hidden = make([]bool, a.Rows)
	for i, count := range r.count {
		r.hidden[i] = count < all[i]
	}
}

// limit shortens the positive steps from f's arguments u. Each may change a row by
// a share of the tolerance times its own term, or times the row's mean term.
func (r *rowRoom) limit(steps []float64, f *Nonlinear, u []float64, tolerance float64) {
	if r.count == nil {
		r.prepare(&f.domain)
	}
	r.measure(f, u, tolerance)
	for k, j := range f.domain.columns {
		rows, values := f.domain.given.A.Column(int(j))
		for p, i := range rows {
			if a := math.Abs(values[p]); a > 0 {
				steps[k] = min(steps[k], r.share[i]*max(math.Abs(u[k]), r.terms[i]/(r.count[i]*a)))
			}
		}
	}
}

// measure sets each row's terms, at least its unit or 1, and the share of them that a step may take.
// All steps together then change the row by at most twice that share of its terms.
func (r *rowRoom) measure(f *Nonlinear, u []float64, tolerance float64) {
	const margin = 0.4 // of what is left of the tolerance; a half would use it all
	p := f.domain.given
	clear(r.activity)
	clear(r.terms)
	clear(r.unit)
	for k, j := range f.domain.columns {
		rows, values := p.A.Column(int(j))
		for q, i := range rows {
			r.activity[i] += values[q] * u[k]
			r.terms[i] += math.Abs(values[q] * u[k])
			r.unit[i] = max(r.unit[i], math.Abs(values[q])*f.Scale[k])
		}
	}
	for i, activity := range r.activity {
		r.terms[i], r.share[i] = max(r.terms[i], min(1, r.unit[i])), stepShare*tolerance
		if violation := math.Abs(activity - p.Clip(p.A.Cols()+i, activity)); violation > 0 && !r.hidden[i] {
			r.share[i] = min(r.share[i], margin*max(0, tolerance-violation/max(1, r.terms[i])))
		}
	}
}
