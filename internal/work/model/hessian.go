package model

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// hessian is the storage for the objective's second derivatives.
type hessian struct {
	matrix        *sparse.Matrix
	constant      []float64 // Q in the pattern of matrix
	values        []float64 // the oracle's entries
	listed        []int32   // their rows, by which a new pattern is noticed
	place, mirror []int32   // their positions in matrix
	current       bool      // matrix belongs to the present arguments

	lowRank lowRank

	v, hv []float64 // the oracle's side of a product
}

// HasHessian reports whether Hessian may be called.
func (o *Objective) HasHessian() bool {
	return o.model.F == nil || o.model.F.Hessian != nil || o.model.F.IsEstimated()
}

// HasHessVec reports whether HessVec may be called.
func (o *Objective) HasHessVec() bool { return o.HasHessian() || o.model.F.HessVec != nil }

// HessianPattern returns the matrix that Hessian fills, without calling F.
func (o *Objective) HessianPattern() *sparse.Matrix {
	if fn := o.model.F; o.hessian.matrix == nil || fn != nil && !reuse.Same(o.hessian.listed, fn.HessianRows) {
		o.hessian.build(o.model)
	}
	return o.hessian.matrix
}

// Hessian returns Q + ∇²F(x), n×n with both triangles. Until FitPattern finds a new one, every
// call returns the same matrix with new values; the caller must not change it.
// Second derivatives that are not finite are taken as zero. The terms of LowRank are left out.
func (o *Objective) Hessian(x []float64) *sparse.Matrix {
	h, fn := &o.hessian, o.model.F
	if o.HessianPattern(); fn == nil {
		return h.matrix
	}
	if o.moveTo(x); h.current {
		return h.matrix
	}
	if fn.IsEstimated() {
		copy(h.values, o.estimateHessian(x))
	} else {
		o.callHessian()
		h.lowRank.place(fn)
	}
	copy(h.matrix.Value, h.constant)
	for e, v := range h.values {
		k, l := fn.HessianRows[e], fn.HessianCols[e]
		if v *= fn.Weight * fn.Scale[k] * fn.Scale[l]; !isFinite(v) || fn.lacksSlope(int(k)) || fn.lacksSlope(int(l)) {
			continue
		}
		h.matrix.Value[h.place[e]] += v
		if k != l {
			h.matrix.Value[h.mirror[e]] += v
		}
	}
	h.current = true
	return h.matrix
}

func (o *Objective) callHessian() {
	defer o.monitor.catch("Hessian")
	h, fn := &o.hessian, o.model.F
	clear(h.values)
	h.lowRank.reset(o.model)
	if !o.mayDifferentiate() {
		return
	}
	o.monitor.Hessians++
	fn.Hessian(h.values, o.arguments(o.u))
	if fn.LowRank != nil {
		fn.LowRank(h.lowRank.weights, h.lowRank.vectors, o.arguments(o.u))
	}
}

func (h *hessian) build(p *Model) {
	_, n := p.Size()
	if h.matrix = p.Q; p.Q == nil {
		h.matrix = sparse.Zero(n, n)
	}
	fn := p.F
	if fn == nil {
		return
	}
	var entries sparse.Triplets
	entries.AddMatrix(p.Q, 1)
	pair := func(e int) (i, j int) {
		return int(fn.Columns[fn.HessianRows[e]]), int(fn.Columns[fn.HessianCols[e]])
	}
	count := len(fn.HessianRows)
	h.listed, h.current = fn.HessianRows, false
	entries.Reserve(2 * count)
	for e := range count {
		i, j := pair(e)
		if entries.Add(i, j, 0); i != j {
			entries.Add(j, i, 0)
		}
	}
	h.matrix = entries.Matrix(n, n)
	h.constant = slices.Clone(h.matrix.Value)
	h.values, h.place, h.mirror = make([]float64, count), make([]int32, count), make([]int32, count)
	for e := range count {
		i, j := pair(e)
		h.place[e], h.mirror[e] = int32(h.matrix.Find(i, j)), int32(h.matrix.Find(j, i))
	}
}

// HessVec stores (Q + ∇²F(x))·v in hv[:n].
func (o *Objective) HessVec(hv, x, v []float64) {
	p, h := o.model, &o.hessian
	clear(hv[:len(p.Cost)])
	if o.HasHessian() {
		o.Hessian(x).AddMul(hv, 1, v)
		o.LowRank().AddMul(hv, v)
		return
	}
	if p.Q != nil {
		p.Q.AddMul(hv, 1, v)
	}
	if h.v == nil {
		h.v, h.hv = make([]float64, len(o.u)), make([]float64, len(o.u))
	}
	o.moveTo(x)
	for k, j := range p.F.Columns {
		h.v[k] = p.F.Scale[k] * v[j]
	}
	o.callHessVec()
	for k, j := range p.F.Columns {
		if isFinite(h.hv[k]) && !p.F.lacksSlope(k) {
			hv[j] += p.F.Weight * p.F.Scale[k] * h.hv[k]
		}
	}
}

func (o *Objective) callHessVec() {
	defer o.monitor.catch("Hessian-vector product")
	if clear(o.hessian.hv); o.mayDifferentiate() {
		o.monitor.Hessians++
		o.model.F.HessVec(o.hessian.hv, o.arguments(o.u), o.hessian.v)
	}
}

// mayDifferentiate reports whether second derivatives may be asked for at the present arguments.
func (o *Objective) mayDifferentiate() bool {
	return o.monitor.Err == nil && (o.hasValue && isFinite(o.value) || o.model.F.guard.allows(o.u))
}
