package trial

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// discrete is a small integer model: a linear one, with convex terms added to its objective and its rows.
type discrete struct {
	*mip.Problem
	terms []convexTerm
}

// convexTerm is weight·φ(aᵀx + shift), in a row that has only an upper bound or, for the row −1, in the objective.
type convexTerm struct {
	row           int
	isExp         bool // φ is exp, or else the square
	weight, shift float64
	form          mip.Row
}

func (c convexTerm) at(x []float64) float64 {
	z := c.form.Activity(x) + c.shift
	if c.isExp {
		return c.weight * math.Exp(z)
	}
	return c.weight * z * z
}

// denseDiscrete returns a bounded problem with full rows, which presolve and cuts leave to the tree.
func denseDiscrete(rng *rand.Rand, mostPoints float64) (d *discrete, planted []float64) {
	p := new(mip.Problem)
	add := func(lower, width float64, isInteger bool) {
		p.Lower, p.Upper, p.Integer = append(p.Lower, lower), append(p.Upper, lower+width), append(p.Integer, isInteger)
		p.Cost, planted = append(p.Cost, math.Round(40*rng.NormFloat64())/4), append(planted, lower+math.Round(width*rng.Float64()))
	}
	for points, wide := 2.0, rng.IntN(3); points < mostPoints; {
		width := float64(1 + wide*rng.IntN(3))
		add(-float64(wide*rng.IntN(2)), width, true)
		points *= width + 1
	}
	for range max(0, rng.IntN(6)-2) {
		add(-float64(rng.IntN(3)), float64(1+rng.IntN(6)), false)
	}
	for range 1 + rng.IntN(5) {
		row := randomForm(rng, len(planted), 0.8, 20)
		at := row.Activity(planted)
		row.Lower, row.Upper = math.Inf(-1), at+float64(rng.IntN(8))
		if rng.IntN(4) == 0 {
			row.Lower = at - float64(rng.IntN(3))
		}
		p.Rows = append(p.Rows, &row)
	}
	return &discrete{Problem: p}, planted
}

// narrowDiscrete returns binaries between close bounds on a few rows, which takes hundreds of nodes.
func narrowDiscrete(rng *rand.Rand) *discrete {
	n := 12 + rng.IntN(6)
	p, planted := &mip.Problem{Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n), Integer: slices.Repeat([]bool{true}, n)}, make([]float64, n)
	grain := []float64{1, 1e6}[rng.IntN(2)]
	for j := range planted {
		planted[j], p.Cost = float64(rng.IntN(2)), append(p.Cost, math.Round(grain*10*rng.NormFloat64())/grain)
	}
	for range 2 + rng.IntN(3) {
		row := randomForm(rng, n, 0.9, 99)
		at := row.Activity(planted) + float64(rng.IntN(3))
		row.Lower, row.Upper = at-float64(rng.IntN(12)), at
		p.Rows = append(p.Rows, &row)
	}
	return &discrete{Problem: p}
}

func randomForm(rng *rand.Rand, n int, density float64, reach int) (form mip.Row) {
	sure := rng.IntN(n)
	for j := range n {
		if j == sure || rng.Float64() < density {
			form.Index, form.Value = append(form.Index, int32(j)), append(form.Value, float64((1+rng.IntN(reach))*(2*rng.IntN(2)-1)))
		}
	}
	return form
}

// addTerms gives the objective squares and, unless it is to be quadratic, exponentials and nonlinear rows too.
func (d *discrete) addTerms(rng *rand.Rand, planted []float64, quadratic bool) {
	density := []float64{0, 0.3, 1}[rng.IntN(3)]
	for range 1 + rng.IntN(len(planted)+2) {
		c := convexTerm{row: -1, weight: 0.1 + rng.Float64(), form: randomForm(rng, len(planted), density, 3), isExp: !quadratic && rng.IntN(2) == 0}
		if c.isExp {
			for k := range c.form.Value {
				c.form.Value[k] /= 6
			}
		}
		c.shift = 2*rng.NormFloat64() - c.form.Activity(planted)
		if i := rng.IntN(len(d.Rows)); !quadratic && rng.IntN(2) == 0 && math.IsInf(d.Rows[i].Lower, -1) {
			c.row = i
			d.Rows[i].Upper += c.at(planted) * (0.9 + rng.Float64()/2)
		}
		d.terms = append(d.terms, c)
	}
}

// addSwitches lets a binary column switch each continuous one off, by a constant that is far larger than it need be.
func (d *discrete) addSwitches(rng *rand.Rand) {
	for j, isInteger := range d.Integer {
		if y := int32(rng.IntN(len(d.Cost))); !isInteger && d.IsBinary(y) {
			big := math.Pow(10, float64(1+rng.IntN(7)))
			row := &mip.Row{Index: []int32{y, int32(j)}, Value: []float64{-big, 1}, Lower: math.Inf(-1)}
			if rng.IntN(2) == 0 {
				row.Value[0], row.Upper = big, big
			}
			d.Rows = append(d.Rows, row)
		}
	}
}

// discreteUnits are the factors by which a model is stated. That of the objective is negative for a maximum.
type discreteUnits struct {
	columns, rows []float64
	objective     float64
}

func (d *discrete) randomUnits(rng *rand.Rand, decades float64) discreteUnits {
	factor := func() float64 { return math.Pow(10, decades*(2*rng.Float64()-1)) }
	u := discreteUnits{objective: factor()}
	for _, isInteger := range d.Integer {
		u.columns = append(u.columns, choose(isInteger, 1, factor()))
	}
	for range d.Rows {
		u.rows = append(u.rows, factor())
	}
	return u
}

func (d *discrete) problem(t *testing.T, u discreteUnits) *rgsolve.Problem {
	var b rgsolve.Builder
	for j, unit := range u.columns {
		b.Var("", unit*d.Lower[j], unit*d.Upper[j], u.objective*d.Cost[j]/unit)
	}
	sum := func(form *mip.Row, shift float64) expr.Expr {
		return expr.Add(shift, expr.Sum(expr.Each(len(form.Index), func(k int) expr.Expr {
			return expr.Mul(form.Value[k]/u.columns[form.Index[k]], rgsolve.Var(form.Index[k]))
		})))
	}
	withTerms := func(row int, e expr.Expr) expr.Expr {
		for _, c := range d.terms {
			if c.row == row && c.isExp {
				e = expr.Add(e, expr.Mul(c.weight, expr.Exp(sum(&c.form, c.shift))))
			} else if c.row == row {
				e = expr.Add(e, expr.Mul(c.weight, expr.Pow(sum(&c.form, c.shift), 2)))
			}
		}
		return e
	}
	b.AddObjective(expr.Mul(u.objective, withTerms(-1, expr.Of(d.Constant))))
	for i, row := range d.Rows {
		b.Constrain("", u.rows[i]*row.Lower, u.rows[i]*row.Upper, expr.Mul(u.rows[i], withTerms(i, sum(row, 0))))
	}
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	p.Integer, p.Maximize = d.Integer, u.objective < 0
	return p
}

// measure returns the objective at x, and the largest violation of a bound or a row.
func (d *discrete) measure(x []float64) (objective, violation float64) {
	objective, extra := d.Objective(x), make([]float64, len(d.Rows))
	for _, c := range d.terms {
		if c.row < 0 {
			objective += c.at(x)
		} else {
			extra[c.row] += c.at(x)
		}
	}
	for j, v := range x {
		violation = max(violation, d.Lower[j]-v, v-d.Upper[j])
	}
	for i, row := range d.Rows {
		sum, size := row.Activity(x)+extra[i], 1+extra[i]
		for k, j := range row.Index {
			size += choose(d.Integer[j], 0, math.Abs(row.Value[k]*x[j]))
		}
		violation = max(violation, (row.Lower-sum)/size, (sum-row.Upper)/size)
	}
	return objective, violation
}

// optimum tries every choice of the integers. It returns NaN if some continuous solve does not settle its choice.
func (d *discrete) optimum(t *testing.T) float64 {
	if len(d.terms) == 0 {
		best, _ := miptest.Optimum(d.Problem)
		return best
	}
	best, x := math.Inf(1), slices.Clone(d.Lower)
	p := d.problem(t, d.randomUnits(rand.New(rand.NewPCG(0, 0)), 0))
	p.Integer = nil
	for ok := true; ok; ok = d.nextChoice(x) {
		best = min(best, d.bestWith(t, p, x))
	}
	return best
}

func (d *discrete) nextChoice(x []float64) bool {
	for j, isInteger := range d.Integer {
		if isInteger && x[j] < d.Upper[j] {
			x[j]++
			return true
		}
		x[j] = d.Lower[j]
	}
	return false
}

func (d *discrete) bestWith(t *testing.T, p *rgsolve.Problem, x []float64) float64 {
	if !slices.Contains(d.Integer, false) {
		objective, violation := d.measure(x)
		return choose(violation <= 1e-12, objective, math.Inf(1))
	}
	for j, isInteger := range d.Integer {
		if isInteger {
			p.Lower[j], p.Upper[j] = x[j], x[j]
		}
	}
	switch res := SolvedBy(t, p, rgsolve.Options{FeasibilityTolerance: 1e-9}); res.Status {
	case rgsolve.Optimal:
		return res.Objective
	case rgsolve.Infeasible, rgsolve.LocallyInfeasible:
		return math.Inf(1)
	}
	return math.NaN()
}
