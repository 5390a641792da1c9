package engine

import (
	"cmp"
	"log/slog"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
)

// stage holds what the solves of one constraint matrix have in common.
type stage struct {
	settings *Settings
	monitor  *model.Monitor

	matrix      *sparse.Matrix
	productForm bool
	scaling     *scale.Scaling
	basis       *basis.Basis // of the scaled matrix; made on first use
	memory      reduced.Memory
}

func (e *Engine) newStage(p *model.Model, scaled bool) *stage {
	s := &stage{settings: &e.settings, monitor: &e.Monitor, matrix: p.A, productForm: e.settings.ProductForm}
	if scaled {
		s.scaling = scale.New(p)
	} else {
		s.scaling = scale.None(p)
	}
	return s
}

func (s *stage) fits(p *model.Model) bool {
	return s.productForm == s.settings.ProductForm && s.matrix.Equal(p.A)
}

// maxRounds limits the revisions of the units. Each follows the objective over many decades.
const maxRounds = 30

// solve runs the method on the scaled form of p, from warm unless that is nil, and
// again whenever the point reached calls for other units. The outcome is in p's
// units and has not been checked.
func (s *stage) solve(p *model.Model, start []float64, warm *model.Solution, tol model.Tolerances) (*Outcome, error) {
	past := history{extent: make([]float64, len(p.Lower)), claimed: nan}
	for {
		r := s.newRun(p, start, warm, tol)
		r.history = past.converted(s.scaling.Point, s.scaling.Objective())
		if err := r.solve(); err != nil {
			return nil, err
		}
		s.scaling.Undo(r.out.Solution)
		r.out.Objective /= s.scaling.Objective()
		if r.revision == nil {
			r.out.spent = r.out.Status == model.Stalled && p.F != nil
			return r.out, nil
		}
		past, warm = r.converted(s.scaling.Original, 1/s.scaling.Objective()), r.out.Solution
		past.round++
		s.revise(p, *r.revision)
		tol.Dual = max(min(tol.Dual, leastTolerance), tol.Dual*cmp.Or(r.tighten, 1))
	}
}

// leastTolerance is as far as runs are tightened; rounding errors hide any more.
const leastTolerance = 1e-11

// history is what one run passes on to the next.
type history struct {
	round  int       // how many runs have gone before
	first  []float64 // the feasible point that they set out from, once there is one
	extent []float64 // the largest magnitude that each variable has had, up to its unit

	slow    bool    // one of them was paused
	claimed float64 // the objective that the last one called optimal, or NaN
}

// converted returns h in other units.
func (h history) converted(point func([]float64) []float64, objective float64) history {
	h.first, h.extent, h.claimed = point(h.first), point(h.extent), objective*h.claimed
	return h
}

func (s *stage) revise(p *model.Model, units survey.Units) {
	if units.Columns == nil && units.Objective == 0 {
		return
	}
	s.log("going on in other units")
	s.scaling, s.basis, s.memory = s.scaling.Revised(p, units.Columns, units.Objective), nil, reduced.Memory{}
}

func (s *stage) newRun(p *model.Model, start []float64, warm *model.Solution, tol model.Tolerances) *run {
	q := s.scaling.Apply(p)
	if s.basis == nil {
		s.basis = q.NewBasis(s.productForm, s.monitor)
	}
	r := &run{stage: s, model: q, tol: tol, cold: warm == nil, out: &Outcome{Method: s.settings.Method, Objective: nan}}
	if r.cold {
		r.start = s.scaling.Point(start)
		r.out.Solution = q.Origin(r.start)
	} else {
		r.out.Solution = &model.Solution{X: s.scaling.Point(warm.X), State: slices.Clone(warm.State)}
	}
	return r
}

func (s *stage) log(message string, attributes ...slog.Attr) {
	s.settings.log(s.monitor, message, attributes...)
}

// run is one solve of a scaled model.
type run struct {
	*stage
	model *model.Model
	tol   model.Tolerances
	cold  bool
	start []float64 // the user's, by column, or nil
	out   *Outcome

	history

	// revision, unless nil, asks for another run from the outcome, which is Stalled
	// meanwhile, in these units. The zero value keeps the present ones.
	revision *survey.Units
	tighten  float64 // unless zero, multiplies the next run's optimality tolerance
}

func (r *run) solve() error {
	unit := r.monitor.Unit
	r.monitor.Unit /= r.scaling.Objective()
	defer func() { r.monitor.Unit = unit }()
	if r.settings.Method.isSimplex() {
		r.linear()
		return nil
	}
	return r.nonlinear()
}
