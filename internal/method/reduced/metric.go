package reduced

import (
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
)

// metric preconditions the rules that have no matrix of their own. It applies
// (ZᵀDZ)⁻¹ for the diagonal estimate D, so that their directions do not
// depend on which variables are basic.
type metric struct {
	own  curvature.Hessian // D
	face curvature.Face    // without a system where the superbasics' own curvature has to do
	age  int               // steps since D was taken from the estimate
}

// diagonalLifetime is the most steps for which the metric keeps one diagonal.
const diagonalLifetime = 5

func (m *metric) reset(equations *curvature.Equations, at *point) {
	var system *kkt.System
	if at.model.A.Rows > 0 {
		system = equations.Separable()
	}
	m.face.Use(system, len(at.x))
	m.own.Diagonal = reuse.Sized(m.own.Diagonal, len(at.x))
	m.expire()
}

func (m *metric) expire() { m.age = diagonalLifetime }

// prepare brings the factors up to date with the partition, and with the estimate if they are old.
func (m *metric) prepare(at *point) {
	if m.age < diagonalLifetime && m.face.CatchUp(at.state) {
		return
	}
	at.diagonal.Positive(m.own.Diagonal)
	m.age = 0
	if m.face.System != nil {
		m.face.Factor(&m.own, at.state)
	}
}

// solve overwrites h, which runs over the superbasics, with (ZᵀDZ)⁻¹h.
func (m *metric) solve(at *point, h []float64) {
	if m.face.System != nil {
		m.face.Solve(h, at.supers)
		return
	}
	for k, j := range at.supers {
		h[k] /= max(m.own.Diagonal[j], 1e-3*at.diagonal.Typical)
	}
}

func (m *metric) learn(at *point, step, change []float64) {
	m.age++
	if at.diagonal.Learn(step, change) != 1 {
		m.expire()
	}
}

// plan returns the proposal for a direction that the metric has shaped.
func (m *metric) plan(first float64) proposal {
	return proposal{first: first, bend: &m.own, system: m.face.System}
}

// squaredLength returns pᵀDp.
func (m *metric) squaredLength(p []float64) (sum float64) {
	for j, d := range m.own.Diagonal {
		sum += d * p[j] * p[j]
	}
	return sum
}
