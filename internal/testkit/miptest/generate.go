// Package miptest makes small random mixed integer programs, and solves them by enumeration.
// They are rich in what presolve and cuts look for: knapsacks, packings, variable bounds, big-M rows,
// equations, and lines that repeat. Most have an optimum; some are infeasible, and a few unbounded.
package miptest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

var inf = math.Inf(1)

// generator builds rows around a planted point, which most of them admit.
type generator struct {
	*rand.Rand
	p                         *mip.Problem
	planted                   []float64
	all, binaries, continuous []int32
	integers                  []int32 // the binaries among them
}

// New returns the problem of a seed. Its integer columns are bounded, and it has no Terms.
func New(seed uint64) *mip.Problem {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 15)), p: new(mip.Problem)}
	g.addColumns()
	families := []func(){g.knapsack, g.packing, g.variableBound, g.integerRow, g.mixedRow, g.shortEquation, g.parallelRow, g.slackRow}
	favourite := families[g.IntN(len(families))]
	for range 1 + g.IntN(len(g.all)+1) {
		if g.oneIn(3) {
			favourite()
		} else {
			families[g.IntN(len(families))]()
		}
	}
	if g.oneIn(4) {
		g.parallelColumn()
	}
	g.p.Constant = g.between(-3, 3)
	return g.p
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// between returns a whole number from low to high.
func (g *generator) between(low, high int) float64 { return float64(low + g.IntN(high-low+1)) }

func (g *generator) sign() float64 { return 2*g.between(0, 1) - 1 }

// pick returns up to count different members of a list.
func (g *generator) pick(from []int32, count int) []int32 {
	list := slices.Clone(from)
	g.Shuffle(len(list), func(a, b int) { list[a], list[b] = list[b], list[a] })
	return list[:min(count, len(list))]
}

func (g *generator) addColumns() {
	for range 2 + g.IntN(6) {
		g.addColumn(0, 1, g.between(0, 1), true)
	}
	for range g.IntN(3) {
		lower, width := g.between(-2, 1), 1+g.IntN(4)
		g.addColumn(lower, lower+float64(width), lower+g.between(0, width), true)
	}
	for range max(0, g.IntN(7)-2) {
		g.addContinuous()
	}
}

func (g *generator) addContinuous() int32 {
	at := g.between(0, 8) / 2
	lower := []float64{0, 0, 0, -2, at, -inf}[g.IntN(6)]
	upper := []float64{at, at + 1.5, 5, 10, inf, inf}[g.IntN(6)]
	return g.addColumn(lower, upper, at, false)
}

func (g *generator) addColumn(lower, upper, at float64, integer bool) int32 {
	p, j, cost := g.p, int32(len(g.all)), g.between(-6, 6)
	if g.oneIn(6) || cost > 0 && lower == -inf && !g.oneIn(4) {
		cost = 0
	} else if cost < 0 && upper == inf && lower > -inf && !g.oneIn(4) {
		cost = -cost
	}
	p.Lower, p.Upper, p.Cost, p.Integer = append(p.Lower, lower), append(p.Upper, upper), append(p.Cost, cost), append(p.Integer, integer)
	g.planted, g.all = append(g.planted, at), append(g.all, j)
	if integer {
		g.integers = append(g.integers, j)
	} else {
		g.continuous = append(g.continuous, j)
	}
	if p.IsBinary(j) {
		g.binaries = append(g.binaries, j)
	}
	return j
}

// newRow returns a row without bounds on the given columns.
func newRow(index []int32, value func() float64) *mip.Row {
	slices.Sort(index)
	row := &mip.Row{Index: index, Value: make([]float64, len(index)), Lower: -inf, Upper: inf}
	for k := range index {
		row.Value[k] = value()
	}
	return row
}

// add adds a row, unless it cuts off the planted point, and now and then even so.
func (g *generator) add(row *mip.Row) {
	if row.Violation(g.planted) <= 0 || g.oneIn(12) {
		g.p.Rows = append(g.p.Rows, row)
	}
}

// addAround adds a row with bounds of any kind near its activity at the planted point.
func (g *generator) addAround(row *mip.Row) {
	at := row.Activity(g.planted)
	if g.oneIn(40) {
		at += g.between(-4, 4) / 2
	}
	kind := g.IntN(6)
	if kind < 3 {
		row.Upper = at + g.between(0, 6)/2
	}
	if kind >= 2 {
		row.Lower = at - g.between(0, 6)/2
	}
	if kind == 5 {
		row.Lower, row.Upper = at, at
	}
	g.p.Rows = append(g.p.Rows, row)
}

func (g *generator) entry() float64 { return g.sign() * []float64{1, 1, 1, 2, 2, 3, 5, 0.5}[g.IntN(8)] }

func (g *generator) knapsack() {
	row := newRow(g.pick(g.binaries, 2+g.IntN(6)), func() float64 { return g.between(1, 12) })
	if g.oneIn(3) {
		row.Value[0] *= -1
	}
	if g.oneIn(4) {
		row.Lower = row.Activity(g.planted) - g.between(0, 6)
	} else {
		row.Upper = row.Activity(g.planted) + g.between(0, 6)
	}
	g.add(row)
}

// packing adds a set packing, partitioning or covering row, in which some columns may be complemented.
func (g *generator) packing() {
	row, side := newRow(g.pick(g.binaries, 2+g.IntN(3)), func() float64 { return 1 }), 1.0
	for k, j := range row.Index {
		if g.oneIn(6) || k > 0 && g.planted[j] == 1 {
			row.Value[k], side = -1, side-1
		}
	}
	kind := g.IntN(6)
	if kind < 5 {
		row.Upper = side
	}
	if kind > 3 {
		row.Lower = side
	}
	g.add(row)
}

// variableBound adds Σ x ≤ M·y or Σ x ≥ M·y, for a binary y.
func (g *generator) variableBound() {
	y, from := g.pick(g.binaries, 1)[0], g.continuous
	if len(from) == 0 || g.oneIn(5) {
		from = slices.DeleteFunc(slices.Clone(g.all), func(j int32) bool { return j == y })
	}
	row := newRow(append(g.pick(from, 1+g.IntN(3)/2), y), func() float64 { return 1 })
	if k := slices.Index(row.Index, y); g.oneIn(4) {
		row.Value[k], row.Lower = -g.between(1, 3), 0
	} else {
		row.Value[k], row.Upper = -[]float64{2, 4, 7, 20, 100}[g.IntN(5)], 0
	}
	g.add(row)
}

func (g *generator) integerRow() {
	factor := []float64{1, 1, 2, 3, 0.25}[g.IntN(5)]
	g.addAround(newRow(g.pick(g.integers, 1+g.IntN(5)), func() float64 { return factor * g.entry() }))
}

func (g *generator) mixedRow() { g.addAround(newRow(g.pick(g.all, 1+g.IntN(6)), g.entry)) }

func (g *generator) shortEquation() {
	row := newRow(g.pick(g.all, 2+g.IntN(2)), g.entry)
	row.Lower = row.Activity(g.planted)
	row.Upper = row.Lower
	g.add(row)
}

// parallelRow adds a multiple of a row, at times with one entry changed.
func (g *generator) parallelRow() {
	if len(g.p.Rows) == 0 {
		return
	}
	old, factor := g.p.Rows[g.IntN(len(g.p.Rows))], g.entry()
	row := newRow(slices.Clone(old.Index), g.entry)
	for k := g.IntN(3) / 2; k < len(old.Value); k++ {
		row.Value[k] = factor * old.Value[k]
	}
	g.addAround(row)
}

// slackRow adds a row with a new continuous column.
func (g *generator) slackRow() {
	if len(g.continuous) < 6 {
		index := g.pick(g.all, 1+g.IntN(4))
		g.addAround(newRow(append(index, g.addContinuous()), g.entry))
	}
}

// parallelColumn adds a multiple of a column, whose planted value is 0.
func (g *generator) parallelColumn() {
	old, factor := g.pick(g.all, 1)[0], []float64{1, 1, 1, -1, 2}[g.IntN(5)]
	upper := g.between(1, 2)
	if !g.p.Integer[old] && g.oneIn(2) {
		upper = inf
	}
	j := g.addColumn(0, upper, 0, upper < inf && !g.oneIn(4))
	for _, row := range g.p.Rows {
		if k := slices.Index(row.Index, old); k >= 0 {
			row.Index, row.Value = append(row.Index, j), append(row.Value, factor*row.Value[k])
		}
	}
}
