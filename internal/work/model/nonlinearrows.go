package model

import (
	"fmt"
	"math"
	"slices"
)

// NonlinearRows is the nonlinear part G of some rows of a model, in the user's units. Row
// Rows[r] has the activity Ax + G_r(u), where u[k] = x[Columns[k]]. Only package nlp calls it.
type NonlinearRows struct {
	Rows, Columns []int32 // each without repeats

	// Eval stores G(u) in values and, unless jacobian is nil, the first derivatives that
	// JacobianRows and JacobianCols list, by their places in Rows and Columns. Repeats add
	// up. Both slices arrive zeroed. What is undefined is NaN or Inf.
	Eval                       func(values, jacobian, u []float64) error
	JacobianRows, JacobianCols []int32

	// Hessian, unless nil, stores the listed entries of Σ weights[r]·∇²G_r(u): each pair
	// off the diagonal once, repeats adding up. values arrives zeroed.
	Hessian                  func(values, u, weights []float64)
	HessianRows, HessianCols []int32

	// HessVec, unless nil, stores the product of that Hessian with v. It may be there when Hessian is not.
	HessVec func(hv, u, weights, v []float64)

	// OffRows says that G may be evaluated anywhere within the bounds. Otherwise the linear rows must hold.
	OffRows bool
	// Smooth says that G is known to have no kink, jump or branch.
	Smooth bool
}

// Guarded runs call, which calls the user's code, and turns an error or a panic into the monitor's failure.
func (m *Monitor) Guarded(callback string, call func() error) {
	defer m.catch(callback)
	if err := call(); err != nil {
		m.Fail(fmt.Errorf("%s: %w", callback, err))
	}
}

// LinearRows returns p if its rows are linear, and otherwise its constraints with the nonlinear
// rows left free. One whose bounds cross keeps them, since no function satisfies those.
func (p *Model) LinearRows() *Model {
	if p.G == nil {
		return p
	}
	q, n := p.Constraints(), p.A.Cols()
	q.Lower, q.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	for _, i := range p.G.Rows {
		lower, upper := &q.Lower[n+int(i)], &q.Upper[n+int(i)]
		if *lower <= *upper && !math.IsInf(*lower, 1) && !math.IsInf(*upper, -1) {
			*lower, *upper = math.Inf(-1), math.Inf(1)
		}
	}
	return q
}
