package bundle

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/projection"
)

const (
	// masterGap is the duality gap, relative to the predicted fall, at which a subproblem is solved.
	// Where rounding errors prevent that, roughGap has to do.
	masterGap, roughGap = 1e-2, 0.25
	// maxIdle is the number of iterations for which a cut without weight is kept. It is empirical.
	maxIdle = 30
)

// master is the subproblem of an iteration,
//
//	minimize  maxₖ(gₖᵀd − errorₖ) + dᵀD⁻¹d/2t   over the feasible moves d.
//
// Its dual is that of a projection whose gradient is the aggregate Σλₖgₖ. Each Newton
// step on it solves for λ and y together, on the face of the present move.
type master struct {
	cuts
	weights  weights
	monitor  *model.Monitor
	capacity int

	values, q []float64 // by cut
	dg, dy    []float64
}

func newMaster(dual *projection.Dual, columns, capacity int, monitor *model.Monitor) *master {
	return &master{
		cuts: cuts{dual: dual, columns: columns}, monitor: monitor, capacity: capacity,
		dg: make([]float64, columns), dy: make([]float64, len(dual.Y)),
	}
}

// outcome says how a subproblem has ended.
type outcome uint8

const (
	solved   outcome = iota
	unsolved         // t is so large that rounding hides the solution, or the run has been halted
)

// solve sets the projection's move, and returns the fall that the aggregate cut predicts for it.
// A fall below the level is found less accurately.
func (m *master) solve(level float64) (float64, outcome) {
	const maxRefinements = 8 // steps on one face, after which only rounding errors are left
	m.dual.Update()
	refinements := 0
	for range projection.MaxSteps {
		fall, gap := m.measure()
		tolerance := masterGap * max(fall, level)
		if refinements > maxRefinements {
			tolerance = roughGap * max(fall, level)
		}
		if gap <= tolerance && m.dual.OnRows() {
			return fall, solved
		}
		refinements++
		if m.followFace() {
			m.weights.forget()
			refinements = 0
		}
		if refinements > 2*maxRefinements || m.monitor.Halted() {
			break
		}
		// A change of the weights brings new rounding errors to the rows.
		if gap <= tolerance && m.dual.StepToRows() {
			continue
		}
		if !m.step(tolerance / 2) {
			break
		}
	}
	return 0, unsolved
}

// measure sets the values of the cuts at the move, less their weighted mean. It returns
// the predicted fall and the duality gap.
func (m *master) measure() (fall, gap float64) {
	m.values = reuse.Sized(m.values, len(m.all))
	fall = -dense.Dot(m.dual.Reduced, m.dual.Move)
	mean := 0.0
	for i, k := range m.all {
		m.values[i] = dense.Dot(k.g, m.dual.Move[:m.columns]) - k.error()
		mean += k.weight * m.values[i]
		fall += k.weight * k.error()
	}
	for i := range m.values {
		m.values[i] -= mean
	}
	return fall, slices.Max(m.values)
}

// step takes a Newton step on the dual, and reports whether that has gained anything.
func (m *master) step(tolerance float64) bool {
	t := m.dual.Length
	m.dual.SolveRows(m.dy, m.dual.Residual)
	m.q = reuse.Sized(m.q, len(m.all))
	for i, k := range m.all {
		m.q[i] = (m.values[i] - dense.Dot(k.rates, m.dy)) / t
	}
	m.weights.solve(m.all, m.q, tolerance/t)
	change := m.weights.change
	dense.Scale(-1/t, m.dy)
	clear(m.dg)
	for i, k := range m.all {
		if change[i] != 0 {
			dense.Axpy(change[i], k.g, m.dg)
			dense.Axpy(change[i], k.multipliers, m.dy)
		}
	}
	if math.IsNaN(0 * dense.NormInf(change)) {
		return false
	}
	alpha := m.dual.Advance(m.dg, m.dy, dense.Dot(m.values, change))
	for i, k := range m.all {
		k.weight = max(0, k.weight+alpha*change[i])
	}
	return alpha > 0
}

// include adds k, after making room for it.
func (m *master) include(k *cut) {
	var oldest *cut
	for _, l := range slices.Backward(m.all) {
		if l.idle++; l.weight > 0 {
			l.idle = 0
		} else if l.idle > maxIdle {
			m.drop(l)
		} else if oldest == nil || l.idle > oldest.idle {
			oldest = l
		}
	}
	if len(m.all) >= m.capacity && oldest != nil {
		m.drop(oldest)
	} else if len(m.all) >= m.capacity {
		m.weights.forget()
		m.merge(2 + m.capacity/8)
	}
	m.add(k)
}

func (m *master) drop(k *cut) {
	m.weights.release(k)
	m.remove(k)
}

// keep drops all but the wanted cuts. Refresh must follow, once the bundle holds at least one.
func (m *master) keep(wanted func(k *cut) bool) {
	m.weights.forget()
	for _, k := range slices.Backward(m.all) {
		if !wanted(k) {
			m.remove(k)
		}
	}
}

// refresh forms the aggregate anew, with weights that add up to 1.
func (m *master) refresh() {
	sum := 0.0
	for _, k := range m.all {
		sum += k.weight
	}
	if sum == 0 {
		m.all[0].weight, sum = 1, 1
	}
	for _, k := range m.all {
		k.weight /= sum
	}
	m.combine(m.dg)
	m.dual.SetGradient(m.dg)
}
