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
	// leastPolledChoice is the variables from which taking the singletons lasts a millisecond.
	leastPolledChoice = 1 << 15
)

// Choose picks B afresh from the variables of positive weight, so that Z is
// well conditioned when each variable is measured in units of its weight. It
// takes the pivot rows of an LU of their weighted columns, transposed, as in Gill,
// Murray and Saunders, "SNOPT: an SQP algorithm for large-scale constrained
// optimization". Slacks cover the rows that are left. Variables that lose their
// place become Superbasic. Call Factorize afterwards, unless Reset finds the factors current.
// The only error is lu.ErrInterrupted.
func (b *Basis) Choose(weight []float64) error {
	if missing := len(b.state) - len(weight); missing > 0 {
		weight = slices.Concat(weight, make([]float64, missing))
	}
	b.factored = false
	if len(weight) >= leastPolledChoice && b.interrupted() {
		return lu.ErrInterrupted
	}
	p := newPeeling(&b.matrix, weight)
	p.run()
	rest := p.rest()
	if rest == nil {
		b.adopt(p.chosen)
		return nil
	}
	if pivots := rest.evidentPivots(weight); pivots != nil {
		before := slices.Clone(b.state)
		b.adopt(rest.complete(p.chosen, pivots))
		if done, err := b.exchangeSlacks(rest, weight, before); done || err != nil {
			return err
		}
		copy(b.state, before)
		b.factored = false
	}
	pivots, err := rest.eliminate(b.factors.Options.Interrupt)
	if err != nil {
		return err
	}
	b.adopt(rest.complete(p.chosen, pivots))
	if rest.isMesh() {
		_, err = b.factorizeStrictly()
	}
	return err
}

func (b *Basis) interrupted() bool {
	interrupt := b.factors.Options.Interrupt
	return interrupt != nil && interrupt()
}

// factorizeStrictly is Factorize with the threshold of the choice. On a mesh that keeps to the
// dominant entries, and so to the fill of a symmetric pattern, which is several times less.
func (b *Basis) factorizeStrictly() (changed int, err error) {
	options := b.factors.Options
	b.factors.Options.PivotThreshold = max(options.PivotThreshold, choiceThreshold)
	changed, err = b.Factorize()
	b.factors.Options = options
	return changed, err
}

// adopt makes the variables chosen for the rows the basic ones, with slacks where there is -1.
func (b *Basis) adopt(chosen []int32) {
	for j, s := range b.state {
		if s == Basic {
			b.state[j] = Superbasic
		}
	}
	for i, j := range chosen {
		if j >= 0 {
			b.state[j] = Basic
		} else {
			b.state[b.columns()+i] = Basic
		}
	}
}
