package nonsmooth

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// startShare is the part of its first value below which a variable is measured
// by that part. A minimum of 0 at x = 0 has no other scale.
const startShare = 1e-7

// rowSpread is the ratio between the terms of a row that passes for natural. It is empirical.
const rowSpread = 100

// units estimates the sizes of the objective and of the variables from the points
// seen so far. Its slices go by column.
type units struct {
	model *model.Model
	byRow *sparse.Matrix // Aᵀ

	objective float64 // max(|f|, Σ|gⱼxⱼ|) at the latest revision
	first     float64 // the same at the start, with the steepest slopes of any revision
	size      []float64
	start     []float64
	gradient  []float64 // the latest
	slope     []float64 // the latest |gⱼ| that was not zero
	steepest  []float64 // the greatest |gⱼ| so far
	guess     []float64 // the first sizes
}

// newUnits starts at x from a guess of the sizes, which it keeps and changes.
func newUnits(p *model.Model, x, guess []float64) *units {
	_, n := p.Size()
	u := &units{
		model: p, byRow: p.A.Transpose(), size: guess, start: slices.Clone(x[:n]),
		gradient: make([]float64, n), slope: make([]float64, n), steepest: make([]float64, n), guess: slices.Clone(guess),
	}
	u.revise(x, 0)
	return u
}

// observe notes a subgradient by the variables.
func (u *units) observe(g []float64) {
	copy(u.gradient, g)
	for j, slope := range u.gradient {
		if slope != 0 {
			u.slope[j], u.steepest[j] = math.Abs(slope), max(u.steepest[j], math.Abs(slope))
		}
	}
}

// terms returns Σ|gⱼxⱼ|, the change in the objective if each variable changed by
// its own value. It may include the slacks.
func (u *units) terms(g, x []float64) float64 {
	sum := 0.0
	for j, slope := range g {
		value := math.Abs(x[j])
		if j < len(u.start) {
			value = max(value, startShare*math.Abs(u.start[j]))
		}
		sum += math.Abs(slope) * value
	}
	return sum
}

// revise fits the sizes to x, the point last observed, where the objective is f.
// A size is at least |xⱼ|, and at most the distance over which the variable's
// slope changes the objective by its own size. Either limit can be far off, by a
// value or a slope near 0, so between them a size stays as it was. One that
// has shrunk with the objective, as at the tip of a norm, grows again with it.
func (u *units) revise(x []float64, f float64) {
	const leastEffect = 1e-3 // of a size at the steepest slope, relative to the objective
	u.objective = max(math.Abs(f), u.terms(u.gradient, x))
	u.first = max(cmp.Or(u.first, u.objective), min(u.objective, u.terms(u.gradient, u.start)))
	for j, size := range u.size {
		if distance := u.objective / u.slope[j]; distance > 0 {
			size = max(min(size, distance), min(u.guess[j], leastEffect*u.objective/u.steepest[j]))
		}
		u.size[j] = max(size, math.Abs(x[j]))
	}
	u.spreadAlongRows(x)
}

// spreadAlongRows sizes the columns that have shown no slope, so that their terms
// in the rows are within a factor of rowSpread of those of columns already sized.
// It goes breadth first, and reads each row once.
func (u *units) spreadAlongRows(x []float64) {
	reached, largest := make([]bool, len(u.size)), make([]float64, u.model.A.Rows)
	var level []int32
	for j, slope := range u.slope {
		if slope > 0 {
			reached[j], level = true, append(level, int32(j))
		}
	}
	for len(level) > 0 {
		level = u.newColumns(u.raiseRows(largest, level), reached)
		for _, j := range level {
			u.matchRows(int(j), x[j], largest)
		}
	}
}

// raiseRows takes the columns' terms into each row's largest, and lists the rows that had none.
func (u *units) raiseRows(largest []float64, columns []int32) (first []int32) {
	for _, j := range columns {
		rows, values := u.model.A.Column(int(j))
		for k, i := range rows {
			term := math.Abs(values[k]) * u.columnSize(int(j))
			if largest[i] == 0 && term > 0 {
				first = append(first, i)
			}
			largest[i] = max(largest[i], term)
		}
	}
	return first
}

// newColumns marks and lists the columns of the rows that have not been reached yet.
func (u *units) newColumns(rows []int32, reached []bool) (list []int32) {
	for _, i := range rows {
		columns, values := u.byRow.Column(int(i))
		for k, j := range columns {
			if !reached[j] && values[k] != 0 {
				reached[j], list = true, append(list, j)
			}
		}
	}
	return list
}

// matchRows fits the size of column j, whose value is x, to the largest terms of its rows.
func (u *units) matchRows(j int, x float64, largest []float64) {
	least, most := math.Inf(1), 0.0
	rows, values := u.model.A.Column(j)
	for k, i := range rows {
		if largest[i] > 0 && values[k] != 0 {
			match := largest[i] / math.Abs(values[k])
			least, most = min(least, match), max(most, match)
		}
	}
	u.size[j] = max(min(u.size[j], most*rowSpread), least/rowSpread, math.Abs(x))
}

func (u *units) columnSize(j int) float64 {
	return min(u.size[j], u.model.Upper[j]-u.model.Lower[j])
}

// sizes returns the sizes of all variables, none above its range. That of a slack
// is the length of its row in the sizes of the columns.
func (u *units) sizes() []float64 {
	p := u.model
	m, n := p.Size()
	size := append(slices.Clone(u.size), make([]float64, m)...)
	for j := range size {
		size[j] = min(size[j], p.Upper[j]-p.Lower[j])
		if j >= n {
			continue
		}
		rows, values := p.A.Column(j)
		for k, i := range rows {
			size[n+int(i)] = math.Hypot(size[n+int(i)], values[k]*size[j])
		}
	}
	return size
}
