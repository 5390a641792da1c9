// Package lptest makes small random linear programs whose answers are known.
// Their entries are small integers, so they are full of ties, and they have the
// short, repeated and dependent lines that presolve looks for.
package lptest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Case is a model with its status and, if that is Optimal, its least value.
type Case struct {
	*model.Model
	Status    model.Status
	Objective float64
}

var inf = math.Inf(1)

type generator struct {
	*rand.Rand
	m, n int
	rows [][]float64
}

// New returns the case of a seed that has the given status, with up to size rows.
func New(seed uint64, size int, status model.Status) Case {
	g := generator{Rand: rand.New(rand.NewPCG(seed, uint64(status)))}
	g.m, g.n = 1+g.IntN(size), 1+g.IntN(size+size/2)
	g.fill()
	c := g.solved()
	switch c.Status = status; status {
	case model.Infeasible:
		g.contradict(c.Model)
	case model.Unbounded:
		g.open(c.Model)
	}
	return c
}

// small returns a nonzero integer of at most the given magnitude.
func (g *generator) small(limit int) float64 {
	return float64((1 + g.IntN(limit)) * (1 - 2*g.IntN(2)))
}

func (g *generator) fill() {
	longest := 2 + g.IntN(6)
	for i := range g.m {
		row := make([]float64, g.n)
		if i > 0 && g.IntN(6) == 0 {
			for range 1 + g.IntN(2) { // a multiple of an earlier row, or a sum of two
				factor, other := g.small(2), g.rows[g.IntN(i)]
				for j := range row {
					row[j] += factor * other[j]
				}
			}
		} else {
			for range g.IntN(longest) + g.IntN(3) {
				row[g.IntN(g.n)] = g.small(4)
			}
		}
		g.rows = append(g.rows, row)
	}
	for range g.n / 8 {
		j, k, factor := g.IntN(g.n), g.IntN(g.n), g.small(2)
		for _, row := range g.rows {
			row[j] = factor * row[k]
		}
	}
}

// solved builds bounds and costs around a point and multipliers that are complementary.
func (g *generator) solved() Case {
	var entries sparse.Triplets
	for i, row := range g.rows {
		for j, a := range row {
			if a != 0 {
				entries.Add(i, j, a)
			}
		}
	}
	size := g.n + g.m
	p := &model.Model{A: entries.Matrix(g.m, g.n), Lower: make([]float64, size), Upper: make([]float64, size)}
	x, d := make([]float64, size), make([]float64, size)
	for j := range g.n {
		x[j] = float64(g.IntN(2)) * g.small(5)
	}
	p.SetActivities(x)
	for v := range x {
		gaps := []float64{0, 0, 1, 3, inf, inf}
		below, above := gaps[g.IntN(len(gaps))], gaps[g.IntN(len(gaps))]
		if v >= g.n && g.IntN(4) == 0 {
			below, above = 0, 0
		}
		p.Lower[v], p.Upper[v] = x[v]-below, x[v]+above
		if price := g.small(4); g.IntN(4) > 0 && (price > 0 && below == 0 || price < 0 && above == 0) {
			d[v] = price
		}
	}
	p.Cost = slices.Clone(d[:g.n])
	p.A.AddMulTrans(p.Cost, 1, d[g.n:])
	c := Case{Model: p}
	for j, cost := range p.Cost {
		c.Objective += cost * x[j]
	}
	return c
}

// contradict sets bounds so that a random combination of the rows misses by 1.
func (g *generator) contradict(p *model.Model) {
	y, weight := make([]float64, g.m), make([]float64, g.n+g.m)
	for range 1 + g.IntN(g.m) {
		y[g.IntN(g.m)] = g.small(3)
	}
	p.ReducedCosts(weight, make([]float64, g.n), y)
	sum, last := 0.0, 0
	hold := func(v int, bound float64) {
		if weight[v] > 0 {
			p.Lower[v], p.Upper[v] = bound, max(bound, p.Upper[v])
		} else {
			p.Lower[v], p.Upper[v] = min(bound, p.Lower[v]), bound
		}
	}
	for v, w := range weight {
		if w != 0 {
			bound := p.Clip(v, math.Copysign(5, -w))
			hold(v, bound)
			sum, last = sum+w*bound, v
		}
	}
	hold(last, p.Clip(last, math.Copysign(inf, -weight[last]))+(1-sum)/weight[last])
}

// open removes the bounds in the way of a random ray, and makes it descend.
func (g *generator) open(p *model.Model) {
	ray, last := make([]float64, g.n+g.m), 0
	for range 1 + g.IntN(3) {
		last = g.IntN(g.n)
		ray[last] = g.small(2)
	}
	p.SetActivities(ray)
	slope := 0.0
	for v, r := range ray {
		if r > 0 {
			p.Upper[v] = inf
		} else if r < 0 {
			p.Lower[v] = -inf
		}
		if v < g.n {
			slope += p.Cost[v] * r
		}
	}
	p.Cost[last] -= (slope + 1) / ray[last]
}

// Rescale changes the unit of every column and row by up to so many powers of ten.
func (c Case) Rescale(seed uint64, decades float64) {
	rng, n := rand.New(rand.NewPCG(seed, 0)), c.A.Cols()
	unit := make([]float64, len(c.Lower))
	for v := range unit {
		unit[v] = math.Pow(10, decades*(2*rng.Float64()-1))
		c.Lower[v] /= unit[v]
		c.Upper[v] /= unit[v]
	}
	for j := range n {
		c.Cost[j] *= unit[j]
		rows, values := c.A.Column(j)
		for k, i := range rows {
			values[k] *= unit[j] / unit[n+int(i)]
		}
	}
}
