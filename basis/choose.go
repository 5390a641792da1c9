package basis

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/lu"
)

// crashPivotShare is the least size of a crash pivot against its column.
const crashPivotShare = 0.3

// Crash improves a basis of slacks without any elimination. Each variable has a
// weight, which says how much it is wanted in the basis. Columns, the heaviest
// first, replace lighter slacks as long as B stays triangular; those slacks
// become Superbasic. Call Factorize afterwards.
func (b *Basis) Crash(weight []float64) {
	n := b.columns()
	var order []int32
	for j, w := range weight[:n] {
		if w > 0 {
			order = append(order, int32(j))
		}
	}
	length := func(j int32) int32 { return b.matrix.Start[j+1] - b.matrix.Start[j] }
	slices.SortFunc(order, func(j, k int32) int {
		return cmp.Or(cmp.Compare(weight[k], weight[j]), cmp.Compare(length(j), length(k)), cmp.Compare(j, k))
	})
	covered := make([]bool, b.matrix.Rows)
	for _, j := range order {
		rows, values := b.matrix.Column(int(j))
		slack, size := -1, crashPivotShare*dense.NormInf(values)
		for k, i := range rows {
			if x := math.Abs(values[k]); x > size && !covered[i] && weight[n+int(i)] < weight[j] {
				slack, size = n+int(i), x
			}
		}
		if slack < 0 {
			continue
		}
		b.state[j], b.state[slack] = Basic, Superbasic
		for _, i := range rows {
			covered[i] = true
		}
	}
}

const (
	// choiceThreshold bounds the multipliers by 1/0.8. A looser bound lets the
	// entries of Z grow geometrically along chains of rows.
	choiceThreshold = 0.8
	// choiceRankTolerance keeps nearly dependent columns out of the basis.
	choiceRankTolerance = 1e-9
)

// Choose picks B afresh from the variables of positive weight, so that Z is
// well conditioned when each variable is measured in units of its weight. It
// takes the pivot rows of an LU of their weighted columns, transposed, as in Gill,
// Murray and Saunders, "SNOPT: an SQP algorithm for large-scale constrained
// optimization". Slacks cover the rows that are left. Variables that lose their
// place become Superbasic. Call Factorize afterwards.
func (b *Basis) Choose(weight []float64) error {
	p := newPeeling(&b.matrix, weight)
	p.run()
	if rest, rows, candidates := p.rest(); rest != nil {
		pivots, err := lu.ChooseRows((*lu.Matrix)(rest), lu.Options{
			PivotThreshold: choiceThreshold, RankTolerance: choiceRankTolerance, Interrupt: b.factors.Options.Interrupt,
		})
		if err != nil {
			return err
		}
		for k, pivot := range pivots {
			if pivot >= 0 {
				p.chosen[rows[k]] = candidates[pivot]
			}
		}
	}
	for j, s := range b.state {
		if s == Basic {
			b.state[j] = Superbasic
		}
	}
	for i, j := range p.chosen {
		if j >= 0 {
			b.state[j] = Basic
		} else {
			b.state[b.columns()+i] = Basic
		}
	}
	return nil
}
