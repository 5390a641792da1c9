// Package minor minimizes a function of a few variables under linear
// constraints, by four dense active-set methods. They are the kernels for the
// minor iterations of package rgsolve, and whole solvers for small problems:
// memory grows with the square of the number of variables, and so does the work
// of an iteration.
//
// Every point at which the objective is evaluated lies inside the bounds, and
// on the rows to within rounding.
package minor

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Problem describes
//
//	minimize    Costᵀx + ½xᵀQx + Func(x)
//	subject to  RowLower ≤ Ax ≤ RowUpper,  Lower ≤ x ≤ Upper.
//
// Every field is optional.
type Problem struct {
	A mat.Matrix

	// A nil slice means no bounds on that side. A magnitude of 1e20 or more is infinite.
	RowLower, RowUpper []float64
	Lower, Upper       []float64

	Cost []float64
	Q    mat.Symmetric // may be indefinite

	// Func and Grad are as in gonum's optimize.Problem. They may give NaN or Inf,
	// which shortens the step, and must not keep their arguments. Grad is only
	// called at the point of the latest call of Func.
	Func func(x []float64) float64
	Grad func(grad, x []float64)
}

// Method names an algorithm.
type Method int

// The methods.
const (
	// Auto is BestRitter without Func, Luksan with Grad, and DiscreteQN otherwise.
	Auto Method = iota

	// Luksan is the product-form quasi-Newton method of L. Lukšan, "Quasi-Newton
	// methods without projections for linearly constrained minimization". It needs
	// the gradient.
	Luksan

	// BestRitter is the conjugate-direction method of M. J. Best and K. Ritter, "An
	// effective algorithm for quadratic minimization problems". It takes no Func,
	// and ends after finitely many steps.
	BestRitter

	// DiscreteQN is the method of N. I. Đuranović-Miličić, "A discrete projection
	// quasi-Newton method for linearly constrained problems". It never calls Grad:
	// a gradient costs one or two values for each degree of freedom.
	DiscreteQN

	// ValuesOnly is the same author's "A projection method for linearly constrained
	// problems which only uses function values". It never calls Grad, and builds a
	// Hessian from r(r+1)/2 line searches for r degrees of freedom.
	ValuesOnly
)

// Update chooses the parameter φ of Lukšan's family of updates. Where the choice
// would not keep the matrix positive definite, a step uses RankOne or plain BFGS.
type Update int

// The updates. Those named after a classical one equal it when the method has
// no memory of the step before.
const (
	OptimallyConditioned Update = iota // the change of least condition number
	RankOne                            // symmetric rank one
	DFPLike
	BFGSLike
	HoshinoLike
	UnitDeterminant // leaves the determinant as it is
)

// DropRule says when Lukšan's method leaves a constraint whose multiplier has
// the wrong sign.
type DropRule int

// The rules.
const (
	DropEarly     DropRule = iota // without waiting, which usually saves steps
	DropAtMinimum                 // only at a minimum on the present face
)

// Options adjusts a solve. The zero value, or nil, gives the defaults.
type Options struct {
	Method Method

	// Update and Drop apply to Luksan.
	Update Update
	Drop   DropRule

	// Tolerance is the steepest slope downhill that a minimum may have, along its
	// face or away from one of its constraints. Zero chooses it by the size of
	// the gradient.
	Tolerance float64

	// IterationLimit is, if zero, 1000 plus 100 for each variable and constraint.
	IterationLimit int

	// InverseHessian is an estimate for Luksan and DiscreteQN to start from, such
	// as that of an earlier Result. Where it is singular they fill it in.
	InverseHessian mat.Symmetric

	// Progress is called before every iteration. Returning false ends the solve
	// as Interrupted.
	Progress func(Progress) bool
}

// Progress is the state of a running solve.
type Progress struct {
	Iteration         int
	Objective         float64
	ProjectedGradient float64 // its length on the present face
	Freedom           int     // the dimension of that face
}

// Status says how a solve ended.
type Status string

// The statuses.
const (
	Optimal         Status = "optimal" // meets the first-order conditions, so may be only a local minimum
	Infeasible      Status = "infeasible"
	Unbounded       Status = "unbounded" // the objective falls without limit along Result.Ray
	IterationLimit  Status = "iteration-limit"
	Interrupted     Status = "interrupted"      // by the context or Options.Progress
	Stalled         Status = "stalled"          // no further progress, short of the tolerance
	EvaluationError Status = "evaluation-error" // the objective or its slopes are undefined at Result.X
)

// Result is the outcome of a solve.
type Result struct {
	Status    Status
	X         []float64 // the last point; nil if no feasible one was found
	Objective float64   // NaN without X

	// At an optimum, gradient = AᵀY + ReducedCosts; otherwise both are nil. Feasible
	// points reveal nothing of the multipliers of equalities, stated or implied, so
	// the methods without a gradient give NaN for those.
	Y, ReducedCosts []float64

	Ray []float64 // if Unbounded

	// InverseHessian estimates the inverse of the Hessian on the last face, and is
	// zero across it. It is nil for BestRitter, and once the context has ended.
	InverseHessian *mat.SymDense

	Iterations          int
	FunctionEvaluations int // calls of Func
	GradientEvaluations int // calls of Grad
}

// Solve minimizes p from the feasible point nearest to start, whose length is
// the number of variables. It changes none of its arguments. An error means that
// they are not valid, or that the method cannot take the problem.
func Solve(ctx context.Context, p *Problem, start []float64, opts *Options) (*Result, error) {
	if opts == nil {
		opts = &Options{}
	}
	if err := validate(p, start, opts); err != nil {
		return nil, err
	}
	r := &run{ctx: ctx, opts: opts, objective: newObjective(p, len(start)), f: math.NaN()}
	status := r.enter(p, slices.Clone(start))
	if status == running {
		status = r.minimize(opts.Method.resolve(p))
	}
	return r.result(p, status), nil
}

func (m Method) resolve(p *Problem) Method {
	switch {
	case m != Auto:
		return m
	case p.Func == nil:
		return BestRitter
	case p.Grad != nil:
		return Luksan
	}
	return DiscreteQN
}
