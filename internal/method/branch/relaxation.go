package branch

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// relaxation is an instance without its integrality. The exported methods are those of [simplex.Session].
type relaxation interface {
	Solve(cutoff float64) simplex.End
	Try(cutoff float64, iterations int) simplex.End
	Save()
	Restore()
	Values() []float64
	ReducedCosts() []float64
	Objective() float64
	Bound() float64

	// follow takes over the bounds of the integer columns. Those of the others follow from them.
	follow(d *mip.Domain)
	position() *start
	resume(from *start)
	work() int
}

// linear solves the nodes by the dual simplex method.
type linear struct {
	*simplex.Session
	integers []int32
}

func (r *linear) follow(d *mip.Domain) {
	for _, j := range r.integers {
		r.SetBounds(j, d.Lower[j], d.Upper[j])
	}
}

func (r *linear) position() *start   { return &start{basis: r.Basis()} }
func (r *linear) resume(from *start) { r.SetBasis(from.basis) }
func (r *linear) work() int          { return r.Work }

// continuous solves the nodes as models of their own. Its instance has the given model's columns.
type continuous struct {
	job     *job
	in      *instance
	solver  Solver
	monitor *model.Monitor

	lower, upper []float64
	now, saved   continuousEnd
	spent        int
}

type continuousEnd struct {
	solution  *model.Solution // the last that was optimal, or nil
	x         []float64       // scaled
	objective float64
}

func newContinuous(j *job, in *instance, solver Solver, monitor *model.Monitor) *continuous {
	return &continuous{job: j, in: in, solver: solver, monitor: monitor, lower: slices.Clone(j.Problem.Lower), upper: slices.Clone(j.Problem.Upper)}
}

func (r *continuous) Solve(cutoff float64) simplex.End {
	before := r.monitor.Iterations
	end, objective := r.solver.Relax(r.lower, r.upper, r.now.solution)
	r.spent += (3 + r.monitor.Iterations - before) * r.job.iterationWork()
	switch end.Status {
	case model.Optimal:
		r.now = continuousEnd{end, r.job.fromGiven(end.X[:r.job.Columns]), objective}
		if objective < cutoff {
			return simplex.Solved
		}
		return simplex.Cutoff
	case model.Infeasible, model.LocallyInfeasible:
		r.now.objective = inf
		return simplex.Cutoff
	case model.Unbounded:
		return simplex.Unbounded
	}
	return simplex.Failed
}

// iterationWork is a rough price of one iteration of a continuous solve.
func (j *job) iterationWork() int {
	return 5000 + 100*(len(j.Problem.Cost)+len(j.Problem.Rows))
}

func (r *continuous) Try(cutoff float64, _ int) simplex.End { return r.Solve(cutoff) }

func (r *continuous) Save()              { r.saved = r.now }
func (r *continuous) Restore()           { r.now = r.saved }
func (r *continuous) Values() []float64  { return r.now.x }
func (r *continuous) Objective() float64 { return r.now.objective }
func (r *continuous) Bound() float64     { return r.now.objective }

// ReducedCosts are right for the integer columns, which are not scaled.
func (r *continuous) ReducedCosts() []float64 { return r.now.solution.D }

func (r *continuous) follow(d *mip.Domain) {
	for _, j := range r.in.integers {
		r.lower[j], r.upper[j] = d.Lower[j], d.Upper[j]
	}
}

func (r *continuous) position() *start   { return &start{point: r.now.solution} }
func (r *continuous) resume(from *start) { r.now.solution = from.point }
func (r *continuous) work() int          { return r.spent }

// size returns roughly the bytes that s holds on to.
func (s *start) size() int {
	switch {
	case s == nil:
	case s.basis != nil:
		return s.basis.Size()
	case s.point != nil:
		return 128 + 25*len(s.point.X)
	}
	return 0
}
