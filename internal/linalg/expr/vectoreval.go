package expr

import "slices"

// VectorEvaluator is the workspace for one goroutine's calls of a Vector. Like an Evaluator it
// keeps what it knows of the last point, and only the first call of each kind allocates.
type VectorEvaluator struct {
	v *Vector
	e *Evaluator // of the weighted sum of the outputs

	slots []float64 // see jacobianPlan
	chain []float64 // by id

	weights []float64 // for which e has its adjoints
	live    []bool    // for e, if it has none of its own
}

// NewEvaluator returns a new workspace.
func (v *Vector) NewEvaluator() *VectorEvaluator {
	return &VectorEvaluator{v: v, e: v.sum.NewEvaluator()}
}

// Eval stores the outputs at u and, unless jacobian is nil, the entries that JacobianPattern lists.
func (w *VectorEvaluator) Eval(outputs, jacobian, u []float64) {
	e, v := w.e, w.v
	w.moveTo(u)
	for r := range v.rows {
		outputs[r] = affine(v.constants[r], v.terms(r), e.value)
	}
	if jacobian == nil {
		return
	}
	if w.slots == nil {
		w.slots, w.chain = make([]float64, len(e.slope)+len(v.jacobian.leaves)), make([]float64, len(e.value))
	}
	e.prune()
	w.sweepRegions()
	w.joinRegions(jacobian)
}

func (w *VectorEvaluator) moveTo(u []float64) {
	e := w.e
	if e.moveTo(u); e.known == nothing {
		e.forward()
		e.known = values
	}
}

// Hessian stores the entries that HessianPattern lists of Σ weights[r]·∇²(output r) at u.
// An output whose weight is zero has no effect, even if its derivatives are undefined.
func (w *VectorEvaluator) Hessian(entries, u, weights []float64) {
	w.e.plan = w.v.hessian()
	w.weighted(entries, u, weights, func() { w.e.Hessian(entries, u) })
}

// HessVec stores in hv the product of that Hessian with v.
func (w *VectorEvaluator) HessVec(hv, u, weights, v []float64) {
	w.weighted(hv, u, weights, func() { w.e.HessVec(hv, u, v) })
}

// weighted runs compute, which fills result, on the weighted sum.
func (w *VectorEvaluator) weighted(result, u, weights []float64, compute func()) {
	w.moveTo(u)
	w.weigh(weights)
	compute()
	if slices.ContainsFunc(result, notFinite) && slices.Contains(weights, 0) {
		w.withoutZeroWeights(compute)
	}
}

func (w *VectorEvaluator) weigh(weights []float64) {
	e, v := w.e, w.v
	if w.weights == nil {
		w.weights, e.terms = make([]float64, 0, len(weights)), slices.Clone(e.terms)
	}
	if slices.Equal(w.weights, weights) {
		return
	}
	w.weights, e.terms, e.known = append(w.weights[:0], weights...), e.terms[:0], values
	for r, weight := range weights {
		for _, term := range v.terms(r) {
			e.terms = append(e.terms, edge{weight * term.coef, term.id})
		}
	}
}

// withoutZeroWeights runs compute with the terms of weight zero pruned like branches that are not
// taken. That destroys local derivatives which other weights need, so the point is forgotten.
func (w *VectorEvaluator) withoutZeroWeights(compute func()) {
	e, own := w.e, w.e.live
	if w.live == nil {
		w.live = make([]bool, len(e.value))
	}
	e.terms = slices.DeleteFunc(e.terms, func(term edge) bool { return term.coef == 0 })
	e.live, e.known = w.live, values
	compute()
	e.terms, e.live, e.known = append(e.terms[:0], e.f.terms...), own, nothing
	w.weights = w.weights[:0]
}
