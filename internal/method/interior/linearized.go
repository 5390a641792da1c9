package interior

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// This file has what the methods for nonlinear rows need of those for linear ones.

// Inside returns a point near start that is on p's rows and strictly inside its bounds, or nil if it finds none.
func Inside(p *model.Model, start []float64, rowTest *RowTest, monitor *model.Monitor) []float64 {
	_, n := p.Size()
	system, err := kkt.New(p.A, sparse.Zero(n, n), monitor.Halted)
	if err != nil {
		return nil
	}
	s := newSolver(p, system, rowTest, monitor)
	s.project(start)
	s.pushInside(s.x, min(huge, s.firstDistance(true)))
	s.sides.SetGaps(s.x)
	if !s.reachRows() {
		return nil
	}
	return s.x
}

// Partition completes the states of sol, an optimum of p with none of them Basic, to a partition.
// It returns the reduced costs that belong to its basis, or nil if it is halted.
func Partition(p *model.Model, sol *model.Solution, curvature []float64, monitor *model.Monitor) []float64 {
	b := p.NewBasis(false, monitor)
	b.Reset(sol.State)
	if work.ChooseBasis(p, b, sol.X, curvature) != nil {
		return nil
	}
	push := newDualPush(p, b, append([]basis.State(nil), sol.State...), &Estimate{D: sol.D, Unit: 1})
	if !push.run(monitor) {
		return nil
	}
	copy(sol.State, b.States())
	return push.d
}
