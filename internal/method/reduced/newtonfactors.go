package reduced

import "github.com/rgsolve/rgsolve/internal/work"

// newtonFactors is the preconditioner of Newton's method. It is whichever of these
// costs the least counted work: a dense factor of the reduced Hessian, updated as
// the partition changes; sparse factors of the KKT matrix; the same for a diagonal
// Hessian, where the exact one is missing or fills too much; or that diagonal alone.
type newtonFactors struct {
	*iterate
	rule      *newtonRule
	equations *work.Equations

	dense    denseHessian
	useDense bool

	face  *faceSolver // nil until needed, or if there is none
	exact bool        // face is for the true Hessian

	own         curvature // the diagonal estimate
	regularized curvature // the shifted Hessian, a little stiffer, as it is factorized
	mul         func(hv, v []float64)

	outdated         bool // the Hessian has changed since the factorization
	untouched        bool // nothing has
	shift, lastShift float64
	debt             float64 // work that a new factorization would have saved
	sparseWork       float64 // spent on sparse factors since there was a dense one
}

const (
	// regularization makes a singular reduced Hessian definite, relative to the
	// variable's own curvature and to the typical one.
	regularization = 1e-10
	// firstShift is the first try, against the typical curvature; later ones start
	// from the last that worked. The factors are empirical.
	firstShift, shiftRise, shiftFall = 1e-3, 8, 3
	// indefinite is the relative pivot below which curvature is truly negative.
	indefinite = -1e-7
)

func (f *newtonFactors) init(rule *newtonRule, equations *work.Equations) {
	size := len(rule.x)
	*f = newtonFactors{
		iterate: rule.iterate, rule: rule, equations: equations, outdated: true,
		own: curvature{diagonal: make([]float64, size)}, regularized: curvature{diagonal: make([]float64, size)},
	}
	f.mul = func(hv, v []float64) { rule.mulBy(&f.regularized, hv, v) }
}

// productWork is the cost of one product with ZᵀHZ.
func (f *newtonFactors) productWork() float64 {
	work := 8*len(f.x) + 4*f.model.A.Nonzeros()
	if h := f.rule.hessian.matrix; h != nil {
		return float64(work + h.Nonzeros())
	}
	return float64(work + 20*f.columns)
}

func (f *newtonFactors) denseWork(columns int) float64 {
	s := float64(len(f.supers))
	return float64(columns) * (f.productWork() + s*s/4)
}

// analysisProducts is what the sparse analysis is reckoned to cost, in products.
const analysisProducts = 30

func (f *newtonFactors) sparseFactorWork() float64 {
	if f.face == nil || !f.exact {
		if !f.equations.IsAnalysed() {
			return analysisProducts * f.productWork()
		}
		f.findFace()
	}
	factor, _ := f.face.system.Work()
	return factor + f.productWork()
}

func (f *newtonFactors) factorWork() float64 {
	if f.useDense {
		return f.denseWork(len(f.supers))
	}
	return f.sparseFactorWork()
}

// prefersDense weighs a new dense factor against the sparse one. For a quadratic
// the dense one lasts, so it pays once the sparse ones have cost as much.
func (f *newtonFactors) prefersDense() bool {
	limit := f.sparseFactorWork()
	if f.model.F == nil {
		limit += f.sparseWork
	}
	return len(f.supers) <= fewSuperbasics && f.denseWork(len(f.supers)) <= limit
}

// prepare brings the preconditioner up to date with the partition, and with the
// Hessian if that is worth its cost.
func (f *newtonFactors) prepare() {
	worthIt := f.outdated && f.factorWork() < f.debt+cheapProducts*f.productWork()
	if f.shift > 0 || worthIt || !f.catchUp() {
		f.factorize()
	}
}

// cheapProducts is about how many more iterations an outdated factor takes.
const cheapProducts = 15

func (f *newtonFactors) catchUp() bool {
	if !f.useDense {
		return f.face != nil && f.face.catchUp()
	}
	if len(f.supers) > fewSuperbasics || f.denseWork(len(f.dense.pending)) > 2*f.sparseFactorWork()+f.sparseWork {
		return false
	}
	pending := f.dense.pending
	f.dense.pending = f.dense.pending[:0]
	return f.extendDense(pending)
}

func (f *newtonFactors) extendDense(variables []int32) (convex bool) {
	for _, j := range variables {
		if f.dense.extend(f.iterate, j, f.mul, f.rule.z, f.rule.hz) < indefinite {
			return false
		}
	}
	return true
}

// factorize finds the least shift, roughly, that makes the face convex.
func (f *newtonFactors) factorize() {
	if f.useDense = f.prefersDense(); f.useDense {
		f.sparseWork = 0
	} else {
		f.findFace()
		f.sparseWork += f.sparseFactorWork()
	}
	f.outdated, f.untouched, f.debt, f.dense.pending = false, true, 0, f.dense.pending[:0]
	f.diagonal.positive(f.own.diagonal)
	for f.setShift(0); !f.tryFactor() && f.shift < 1e40; {
		switch {
		case f.shift > 0:
			f.setShift(shiftRise * f.shift)
		case f.lastShift > 0:
			f.setShift(f.lastShift / shiftFall)
		default:
			f.setShift(firstShift * f.diagonal.typical)
		}
	}
	if f.shift > 0 {
		f.lastShift = f.shift
	}
}

func (f *newtonFactors) findFace() {
	if f.face != nil {
		return
	}
	system := f.equations.Exact()
	if f.exact = system != nil; !f.exact && f.model.A.Rows > 0 {
		system = f.equations.Separable()
	}
	if system != nil {
		f.face = newFaceSolver(f.iterate, system)
	}
}

func (f *newtonFactors) setShift(shift float64) {
	f.shift, f.regularized.matrix = shift, f.rule.hessian.matrix
	for _, j := range f.diagonal.curved {
		f.rule.hessian.diagonal[j] = shift
	}
	for j, own := range f.diagonal.values[:f.columns] {
		f.regularized.diagonal[j] = f.rule.hessian.diagonal[j] + regularization*(own+f.diagonal.typical)
	}
}

func (f *newtonFactors) tryFactor() (convex bool) {
	switch {
	case f.monitor.Halted():
		f.useDense, f.face = false, nil
	case f.useDense:
		f.dense.clear()
		return f.extendDense(f.supers)
	case f.exact:
		return f.face.factor(&f.regularized)
	case f.face != nil:
		f.face.factor(&f.own)
	}
	return true
}

// solve applies the preconditioner to h, which runs over the superbasics.
func (f *newtonFactors) solve(h []float64) {
	switch {
	case f.useDense:
		for k, j := range f.supers {
			f.scratch[j] = h[k]
		}
		own := f.dense.gather(f.scratch)
		f.dense.matrix.Solve(own)
		for k, j := range f.dense.variables {
			f.scratch[j] = own[k]
		}
		gather(h, f.scratch, f.supers)
	case f.face != nil:
		f.face.solve(h)
	default:
		for k, j := range f.supers {
			h[k] /= max(f.own.diagonal[j], 1e-6*f.diagonal.typical)
		}
	}
}

func (f *newtonFactors) isExact() bool { return f.useDense || f.exact }

// isFresh reports whether a new factorization could do no better.
func (f *newtonFactors) isFresh() bool { return f.untouched && !f.outdated || !f.isExact() }

// budget is the number of iterations that the preconditioner is given.
func (f *newtonFactors) budget() int {
	switch {
	case !f.isExact():
		return min(2*len(f.supers)+10, 500)
	case f.isFresh():
		return 30
	}
	return int(min(100, 3+f.factorWork()/f.productWork()))
}

// charge records iterations beyond the first.
func (f *newtonFactors) charge(extra int) { f.debt += float64(extra) * f.productWork() }

// renew factorizes afresh, or returns false if that would not help.
func (f *newtonFactors) renew() bool {
	if f.isFresh() || f.monitor.Halted() {
		return false
	}
	f.factorize()
	return true
}

func (f *newtonFactors) released(j int) {
	if f.untouched = false; f.useDense {
		f.dense.released(j)
	}
}

func (f *newtonFactors) fixed(j int) {
	if f.untouched = false; f.useDense {
		f.dense.fixed(j)
	}
}

func (f *newtonFactors) swapped(j int, alpha []float64) {
	if f.untouched = false; f.useDense && !f.dense.swapped(j, alpha) {
		f.dropDense()
	}
}

func (f *newtonFactors) dropDense() {
	if f.useDense {
		f.forget()
	}
}

func (f *newtonFactors) forget() {
	if f.useDense, f.untouched = false, false; f.face != nil {
		f.face.valid = false
	}
}
