package rgsolve

import (
	"context"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Changes says which matrices of a problem may differ from those of the last solve.
// Bounds, costs and callbacks need no mention, since every solve reads them.
type Changes struct {
	A, Q bool
}

var everything = Changes{A: true, Q: true}

// Resolve is [Solver.Solve] for a caller who knows what has changed. Solve compares A
// and Q with its own copies; Resolve uses the copy of a matrix that is not among the
// changes without looking at its entries. A matrix of another size is always read.
func (s *Solver) Resolve(ctx context.Context, p *Problem, changed Changes, options *Options) (*Result, error) {
	res, err := s.solve(ctx, p, changed, options, true)
	if res == nil { // the changes may not have been read, and the next call will not name them again
		s.converter.a.Forget()
		s.converter.q.Forget()
	}
	return res, err
}

// RemoveRows says that the next problem lacks these rows of the last one, and that the
// others have closed the gaps, as after [Builder.RemoveRows]. They then keep their places
// in the basis. This affects only where the next solve starts, never what it solves.
// Rows that the last problem did not have are passed over.
func (s *Solver) RemoveRows(rows ...Row) { s.remove(rows, nil) }

// RemoveVars is [Solver.RemoveRows] for variables.
func (s *Solver) RemoveVars(vars ...Var) { s.remove(nil, vars) }

func (s *Solver) remove(rows []Row, vars []Var) {
	last := &s.last
	if last.matrix == nil || len(rows)+len(vars) == 0 {
		return
	}
	rowRemoval, varRemoval := sparse.NewRemoval(len(last.RowStates), rows), sparse.NewRemoval(len(last.ColumnStates), vars)
	last.RowStates = sparse.Without(last.RowStates, rowRemoval)
	last.ColumnStates, last.X = sparse.Without(last.ColumnStates, varRemoval), sparse.Without(last.X, varRemoval)
	if len(last.Y) > 0 {
		last.Y = sparse.Without(last.Y, rowRemoval)
	}
	last.activities = nil
	s.engine.Remove(rowRemoval, varRemoval)
	s.converter.a.Forget()
	if len(vars) > 0 {
		s.converter.q.Forget()
	}
}

// ending is a copy of where a solve ended.
type ending struct {
	WarmStart
	matrix     *sparse.Matrix // nil if there has been no solve
	activities []float64      // of X in matrix, or nil
}

func (e *ending) set(res *Result, q *model.Model) {
	e.ColumnStates, e.RowStates = reuse.Copy(e.ColumnStates, res.ColumnStates), reuse.Copy(e.RowStates, res.RowStates)
	e.X, e.activities, e.matrix = reuse.Copy(e.X, res.X), reuse.Copy(e.activities, res.Activities), q.A
	e.Y = e.Y[:0]
	if q.G != nil {
		e.Y = append(e.Y, res.Y...)
		e.activities = nil
	}
}

// start returns, in sol, the start for q that resumes from e, or nil if there is none.
func (e *ending) start(q *model.Model, sense float64, sol *model.Solution) *model.Solution {
	if e.matrix == nil {
		return nil
	}
	sol.D = e.multipliers(q, sense)
	if e.matrix == q.A {
		return e.solution(q, e.activities, sol)
	}
	return e.solution(q, nil, sol)
}
