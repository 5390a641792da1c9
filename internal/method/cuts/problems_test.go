package cuts

import (
	"math"
	"math/rand/v2"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// builder writes small problems.
type builder struct{ mip.Problem }

func (b *builder) column(cost, lower, upper float64, integer bool) int32 {
	b.Cost, b.Lower, b.Upper, b.Integer = append(b.Cost, cost), append(b.Lower, lower), append(b.Upper, upper), append(b.Integer, integer)
	return int32(len(b.Cost) - 1)
}

func (b *builder) binaries(costs ...float64) {
	for _, cost := range costs {
		b.column(cost, 0, 1, true)
	}
}

// dense adds a row given by all its coefficients.
func (b *builder) dense(lower, upper float64, values ...float64) {
	row := &mip.Row{Lower: lower, Upper: upper}
	for j, a := range values {
		if a != 0 {
			row.Index, row.Value = append(row.Index, int32(j)), append(row.Value, a)
		}
	}
	b.Rows = append(b.Rows, row)
}

func (b *builder) sparse(lower, upper float64, index []int32, values ...float64) {
	b.Rows = append(b.Rows, &mip.Row{Index: index, Value: values, Lower: lower, Upper: upper})
}

// packingProblem has short packing and covering rows and a knapsack, all of binaries.
func packingProblem(seed uint64) *mip.Problem {
	r, b := rand.New(rand.NewPCG(seed, 2)), new(builder)
	n := 5 + r.IntN(5)
	weights := make([]float64, n)
	for j := range n {
		b.binaries(-1 - r.Float64())
		weights[j] = float64(r.IntN(25) - 4)
	}
	b.dense(-inf, float64(10+r.IntN(40)), weights...)
	for range r.IntN(2 * n) {
		values := make([]float64, n)
		for range 2 + r.IntN(2) {
			values[r.IntN(n)] = 1
		}
		if r.IntN(5) == 0 {
			b.dense(1, inf, values...)
		} else {
			b.dense(-inf, 1, values...)
		}
	}
	return &b.Problem
}

// lotSizingProblem meets demands from stock or from production, which has setups or comes in batches.
func lotSizingProblem(seed uint64) *mip.Problem {
	r, b := rand.New(rand.NewPCG(seed, 3)), new(builder)
	stock := b.column(5*r.Float64(), 0, float64(r.IntN(3)), false)
	for range 2 + r.IntN(3) {
		demand, capacity := float64(r.IntN(12))/2, float64(2+r.IntN(16))
		if r.IntN(8) == 0 {
			capacity *= math.Pow(10, float64(1+r.IntN(5))) // a big M
		}
		x, y, next := b.column(r.Float64(), 0, inf, false), b.column(10*r.Float64(), 0, float64(1+r.IntN(5)/4), true), b.column(2*r.Float64(), 0, inf, false)
		b.sparse(-inf, 0, []int32{x, y}, 1, -capacity)
		if r.IntN(4) == 0 {
			b.sparse(0, inf, []int32{y, x}, -capacity/3, 1)
		}
		if r.IntN(4) == 0 {
			b.sparse(demand, demand, []int32{stock, x, next, b.column(4, 0, 2, false)}, 1, 1, -1, 1)
		} else {
			b.sparse(demand, demand, []int32{stock, x, next}, 1, 1, -1)
		}
		stock = next
	}
	return &b.Problem
}

// unevenProblem has coefficients that are not round and span some decades, and bounds far from zero.
func unevenProblem(seed uint64) *mip.Problem {
	r, b := rand.New(rand.NewPCG(seed, 4)), new(builder)
	var planted []float64
	for j := range 4 + r.IntN(3) {
		lower := []float64{0, 0, -1, 1000}[r.IntN(4)]
		b.column(r.NormFloat64(), lower, lower+float64(1+r.IntN(2)), j < 4)
		planted = append(planted, lower+float64(r.IntN(2)))
	}
	for range 2 + r.IntN(3) {
		values := make([]float64, len(planted))
		for range 2 + r.IntN(4) {
			values[r.IntN(len(values))] = float64(r.IntN(19)-9) / 7 * math.Pow(10, -float64(r.IntN(6)/2))
		}
		b.dense(-inf, 0, values...)
		row := b.Rows[len(b.Rows)-1]
		if row.Upper = row.Activity(planted) + float64(r.IntN(3))*r.Float64()/2; r.IntN(4) == 0 {
			row.Lower = row.Activity(planted)
		}
	}
	return &b.Problem
}
