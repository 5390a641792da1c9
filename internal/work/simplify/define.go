package simplify

import (
	"math"
	"slices"
)

// definer finds the variables that a row only defines: the row is linear in the variable, and
// is an equation or is pressed against a bound by the objective; and the variable is free.
type definer struct {
	*plan
	cost   []float64 // by column: the objective's slope after the substitutions, unless it is curved
	curved []bool    // by column: the objective is not linear in it
	uses   []int32   // by column: the rows that have it and remain

	objective      int32 // the column that is the whole objective, or −1
	nonlinearRows  int   // that remain
	movedObjective bool  // a nonlinear row has gone into the objective
}

// candidate is a row that could define a column.
type candidate struct {
	step
	nonlinear bool // the row is
}

func newDefiner(p *plan) *definer {
	d := &definer{
		plan: p, cost: slices.Clone(p.given.Cost), curved: p.given.Curved(),
		uses: make([]int32, len(p.lower)), objective: p.objectiveColumn(),
	}
	for i := range int32(len(p.removed)) {
		if p.removed[i] {
			continue
		}
		columns, _ := p.byRow.Column(int(i))
		for _, j := range columns {
			d.uses[j]++
		}
		if d.isNonlinear(i) {
			d.nonlinearRows++
		}
	}
	return d
}

// objectiveColumn returns the column that is the whole objective, or −1. Its bounds are seldom
// more than a modeller's precaution, so the model is first solved without them.
func (p *plan) objectiveColumn() int32 {
	hasCost := func(c float64) bool { return c != 0 }
	j := slices.IndexFunc(p.given.Cost, hasCost)
	if p.given.Q != nil || p.given.F != nil || slices.ContainsFunc(p.given.Cost[j+1:], hasCost) {
		return -1
	}
	return int32(j)
}

// isNonlinear reports whether row i is nonlinear in a column that is not fixed.
func (p *plan) isNonlinear(i int32) bool {
	columns, isNonlinear := p.byRow.Column(int(i))
	for k, j := range columns {
		if isNonlinear[k] != 0 && !p.isFixed(j) {
			return true
		}
	}
	return false
}

// reach says which terms of the objective a definition may go into.
type reach int

const (
	linearTerms reach = iota // which adds no derivative
	allTerms
)

// run makes definitions until only linear rows remain, which are left to the presolve.
func (d *definer) run(into reach) {
	var queue []int32
	for j := range int32(len(d.uses)) {
		queue = append(queue, j)
	}
	for k := 0; k < len(queue) && d.nonlinearRows > 0; k++ {
		c, ok := d.candidate(queue[k])
		if !ok || into == linearTerms && d.curved[c.column] {
			continue
		}
		d.define(c)
		columns, _ := d.byRow.Column(int(c.row))
		queue = append(queue, columns...)
	}
}

// candidate returns the row that defines column j, if j is in no other that remains.
func (d *definer) candidate(j int32) (c candidate, ok bool) {
	if !d.isKept(j) || d.uses[j] != 1 {
		return c, false
	}
	rows, isNonlinear := d.byColumn.Column(int(j))
	k := slices.IndexFunc(rows, func(i int32) bool { return !d.removed[i] })
	c.row, c.column, c.pivot = rows[k], j, d.given.A.At(int(rows[k]), int(j))
	if isNonlinear[k] != 0 || c.pivot == 0 || !d.isFree(j) && j != d.objective {
		return c, false
	}
	c.nonlinear = d.isNonlinear(c.row)
	lower, upper := d.rowBounds(c.row)
	switch y := d.cost[j] / c.pivot; {
	case d.curved[j]:
		c.activity = lower
		return c, lower == upper
	case y > 0:
		c.activity = lower
	case y < 0:
		c.activity = upper
	default: // the objective would not keep the row's arguments within its domain
		c.activity = lower
		return c, lower == upper && !c.nonlinear
	}
	return c, isFinite(c.activity)
}

func (d *definer) isFree(j int32) bool {
	return math.IsInf(d.lower[j], -1) && math.IsInf(d.upper[j], 1)
}

func (d *definer) define(c candidate) {
	y, curved := d.cost[c.column]/c.pivot, d.curved[c.column]
	columns, isNonlinear := d.byRow.Column(int(c.row))
	for k, j := range columns {
		d.uses[j]--
		d.curved[j] = d.curved[j] || curved || isNonlinear[k] != 0
	}
	d.linear.AddColumn(d.cost, -y, int(c.row))
	if c.nonlinear {
		d.nonlinearRows--
		d.movedObjective = true
	}
	d.Relaxed = d.Relaxed || !d.isFree(c.column)
	d.removed[c.row], d.defined[c.column] = true, true
	d.definitions = append(d.definitions, c.step)
}
