package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// maxSurveyed is the most variables for which a stall is worth a few values each.
const maxSurveyed = 2000

// stepBudget returns the steps after which a survey costs little beside them, or 0 for never.
func (s *solve) stepBudget() int {
	const doublings = 4
	n := len(s.space.Model.Cost)
	if n > maxSurveyed {
		return 0
	}
	return (100 + 10*n) << min(s.round, doublings)
}

// measureUnits returns the units that suit the objective at the site, as far as they also suit the rows.
func (s *solve) measureUnits(site *survey.Site) survey.Units {
	w := &s.space
	units := site.Measure(w.Extent)
	s.forgetTinyUnits(units.Columns)
	w.Scaling().Moderate(w.Model, units.Columns, check.At(w.Model, slices.Clone(w.Point.X)).RowShares())
	return units
}

// forgetTinyUnits gives its first unit back to a variable that does not change the objective in a
// tiny one. That was measured where the objective was tiny too, and now hides the variable's slope.
func (s *solve) forgetTinyUnits(sizes []float64) {
	const tiny = 1e-9
	w := &s.space
	for j, curved := range w.Model.Curved() {
		if unit := w.Scaling().Unit(j); curved && sizes[j] == 0 && unit < tiny {
			sizes[j] = 1 / unit
		}
	}
}

// reviewUnits goes on in other units if the present ones may be what holds the method back.
func (s *solve) reviewUnits() revision {
	if units := s.measureUnits(survey.At(&s.space)); !units.Suit() {
		return inUnits(units)
	}
	return revision{}
}

// mayNeedUnits reports whether the first feasible point is to be reviewed. Differences
// need good units for all variables; slopes only need an objective that is not tiny.
func (s *solve) mayNeedUnits() bool { return s.Method.isDifferenced() || s.tinyObjective() > 0 }

// tinyObjective returns the size of the objective at a cold start if that is tiny, or else 0.
func (s *solve) tinyObjective() float64 {
	const tiny = 1e-3
	w := &s.space
	if !w.Source.IsCold() || w.Model.F == nil || !w.Objective.HasGradient() {
		return 0
	}
	g := make([]float64, len(w.Model.Cost))
	f := w.Objective.Eval(g, w.Point.X)
	if size := max(math.Abs(f-w.Model.Constant), dense.NormInf(g)); size < tiny {
		return size
	}
	return 0
}

func (s *solve) reviewStart() revision {
	if !s.Method.isDifferenced() {
		return inUnits(survey.Units{Objective: s.tinyObjective()})
	}
	s.leavesPole() // beyond it the objective would suggest absurd units
	next := s.reviewUnits()
	next.goOn = true
	return next
}

// reviewDifferences lets a verdict by differences stand if it was reached in the units of
// its own point, and no lower point is found nearby. It also returns the objective's size.
func (s *solve) reviewDifferences() (next revision, size float64) {
	sol, site := s.space.Point, survey.At(&s.space)
	units := s.measureUnits(site)
	switch finding := site.Challenge(); {
	case finding == survey.Kink || s.Monitor.Halted():
		sol.Status = model.Stalled
	case finding == survey.Nothing && units.Vanished && sol.D != nil:
		sol.Status = model.Optimal
	case !units.Suit() && !units.Arbitrary:
		next = inUnits(units)
	case finding == survey.Lower && sol.Status == model.Optimal:
		next = stricter
	case finding == survey.Lower || sol.Status == model.Paused:
		next = again
	}
	if !next.goOn && sol.Status == model.Optimal && s.space.Objective.HasGradient() {
		s.measureSlopes()
	}
	return next, site.Size()
}
