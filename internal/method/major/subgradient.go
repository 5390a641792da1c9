package major

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/work"
)

// scatter is how far, in its own size, each variable is moved before the differences are
// taken. It is some tens of their steps, so that they seldom straddle a kink through the point.
const scatter = 1e-6

// Subgradients is an objective with kinks whose subgradients are estimated from values at
// feasible points. Each costs a value for every degree of freedom that moves Q or F.
type Subgradients struct {
	solver *solver
	rng    *rand.Rand
}

// NewSubgradients starts from the workspace's point, which is feasible. It has a basis of its own.
func NewSubgradients(w *work.Space) *Subgradients {
	own := *w.Point
	own.X = slices.Clone(own.X)
	s := newSolver(w, feasible.New(w.Model, w.ProductForm(), &own, w.Monitor), DiscreteQN)
	s.preparePartition()
	return &Subgradients{solver: s, rng: rand.New(rand.NewPCG(1, 1))}
}

// Eval returns the objective at the feasible point x. Unless g is nil, it stores the slopes at a
// point nearby, by column. They are right along every feasible move, and only along those.
func (e *Subgradients) Eval(g, x []float64) float64 {
	s := e.solver
	f := s.objective.total(x)
	if g == nil || math.IsNaN(f) {
		return f
	}
	copy(s.X, x)
	s.Tidy()
	movable := append(s.Superbasics(), s.nonbasics()...)
	e.leaveKinks(movable)
	clear(s.prices.d)
	if !s.currentSite().measureEdges(movable) {
		return math.NaN()
	}
	n := copy(g[:len(s.objective.cost)], s.prices.d)
	s.Model.A.AddMulTrans(g, 1, s.prices.d[n:])
	return f
}

// leaveKinks takes a short random step along the edge of each of the variables, as far as it has room.
func (e *Subgradients) leaveKinks(variables []int32) {
	s := e.solver
	for _, j := range variables {
		if s.monitor.Halted() {
			return
		}
		edge, step := s.edgeOf(j), scatter*s.size(int(j))*(2*e.rng.Float64()-1)
		if s.Room(edge, math.Copysign(1, step)) < 2*math.Abs(step) {
			continue
		}
		for k, i := range edge.Index {
			s.X[i] += step * edge.Value[k]
		}
	}
}
