package nlp

import (
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// hessian is the storage for the second derivatives of the Lagrangian.
type hessian struct {
	assembly
	objective []int32 // where each entry of the objective's Hessian goes
	weights   []float64
}

// HasHessian reports whether Hessian is complete. It leaves out a part that has no second derivatives.
func (p *Problem) HasHessian() bool { return p.HasRowHessian() && p.HasObjectiveHessian() }

// HasRowHessian reports whether the nonlinear rows have second derivatives.
func (p *Problem) HasRowHessian() bool { return p.given.G.Hessian != nil }

// HasObjectiveHessian reports whether the objective has.
func (p *Problem) HasObjectiveHessian() bool { return p.objective.HasHessian() }

// HessianPattern returns the matrix that Hessian fills, without any evaluation.
func (p *Problem) HessianPattern() *sparse.Matrix {
	h, g := &p.hessian, p.given.G
	if h.matrix != nil {
		return h.matrix
	}
	own := p.objective.HessianPattern()
	h.assembly = newAssembly(own, len(g.HessianRows), true, func(e int) (i, j int32) {
		return g.Columns[g.HessianRows[e]], g.Columns[g.HessianCols[e]]
	})
	h.objective, h.weights = make([]int32, 0, own.Nonzeros()), make([]float64, len(g.Rows))
	for j := range own.Cols() {
		rows, _ := own.Column(j)
		for _, i := range rows {
			h.objective = append(h.objective, int32(h.matrix.Find(int(i), j)))
		}
	}
	return h.matrix
}

// Hessian returns weight·∇²f − Σ yᵢ∇²cᵢ at a point x where Differentiate has succeeded, with
// both triangles. Every call returns the same matrix with new values. Entries that are not finite are taken as zero.
func (p *Problem) Hessian(x []float64, weight float64, y []float64) *sparse.Matrix {
	matrix, h, g := p.HessianPattern(), &p.hessian, p.given.G
	n, calls := matrix.Cols(), p.Monitor.Hessians+1
	p.moveTo(x)
	clear(matrix.Value)
	if weight != 0 && p.HasObjectiveHessian() {
		for e, v := range p.objective.Hessian(p.x).Value {
			matrix.Value[h.objective[e]] = weight * p.factor * v
		}
	}
	if p.HasRowHessian() {
		p.Monitor.Hessians = calls
	}
	for r, i := range g.Rows {
		h.weights[r] = -y[i] / p.unit[n+int(i)]
	}
	clear(h.entries)
	if p.Monitor.Err == nil && p.HasRowHessian() {
		p.Monitor.Guarded("Hessian of the nonlinear rows", func() error {
			g.Hessian(h.entries, p.u, h.weights)
			return nil
		})
	}
	for e, v := range h.entries {
		if !isFinite(v) {
			h.entries[e] = 0
		}
	}
	h.addTo(matrix)
	for j, unit := range p.unit[:n] {
		rows, values := matrix.Column(j)
		for k, i := range rows {
			values[k] *= unit * p.unit[i]
		}
	}
	return matrix
}
