package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// leastUnit is far below the size of anything real, once the model's units are ordinary.
const leastUnit = 1e-60

// goOn asks for another run from the solution, in the given units.
func (d *descent) goOn(units survey.Units) {
	d.out.Status, d.revision = model.Stalled, &units
	if d.round == maxRounds {
		d.revision = nil
	}
	if d.monitor.Halted() {
		d.out.Status, d.revision = d.monitor.Status, nil
	}
	for j, size := range units.Columns {
		if size > 0 && size*d.scaling.Unit(j) < leastUnit {
			d.revision = nil // the objective falls for ever towards a pole
		}
	}
}

// site returns the solution as a place to look around from. It shares its point.
func (d *descent) site() *survey.Site {
	return survey.New(feasible.New(d.model, d.productForm, d.out.Solution, d.monitor), d.objective, d.monitor)
}

// measureUnits returns the units that suit the objective at the site, as far as they also suit the rows.
func (d *descent) measureUnits(site *survey.Site) survey.Units {
	units := site.Measure(d.extent)
	d.scaling.Moderate(d.model, units.Columns, check.At(d.model, slices.Clone(d.out.X)).RowShares())
	return units
}

// reviewStart reports whether the start calls for other units. Differences need
// good ones for all variables; slopes only need an objective that is not tiny.
func (d *descent) reviewStart() bool {
	const tiny = 1e-3
	switch {
	case d.method.isDifferenced():
		if units := d.measureUnits(d.site()); !units.Suit() {
			d.goOn(units)
		}
	case d.cold && d.model.F != nil && d.objective.HasGradient():
		g := make([]float64, len(d.model.Cost))
		f := d.objective.Eval(g, d.out.X)
		if size := max(math.Abs(f-d.model.Constant), dense.NormInf(g)); size > 0 && size < tiny {
			d.goOn(survey.Units{Objective: size})
		}
	}
	return d.out.Status != model.Running
}

// review decides what the end of a method's run is worth, and whether to go on. A
// method's own verdict rests on its tolerances, which hold only in suitable units.
func (d *descent) review() {
	model.Extend(d.extent, d.out.X)
	d.slow = d.slow || d.out.Status == model.Paused
	if d.reviewGrowth() {
		return
	}
	size := 0.0 // of the objective, where that is found out
	switch {
	case d.method == RAlgorithm && !d.model.IsSmooth():
	case d.out.Status == model.Paused && d.provesUnbounded(d.linearRay()):
	case d.method.isDifferenced():
		size = d.reviewDifferences()
	case d.out.Status == model.Paused:
		d.reviewUnits()
	default:
		size = d.reviewSlopes()
	}
	if d.out.Status == model.Stalled && d.revision == nil && d.mayBeAtKink() {
		d.rescue()
	}
	if d.out.Status == model.Optimal {
		d.reviewEdges(size)
	}
	if d.slow && d.revision == nil && d.out.Method != RAlgorithm {
		d.confirm(size)
	}
}

// confirm lets the optimum of a slow descent stand only once a stricter run has gained
// nothing on it. In a long, flat valley small slopes add up to much.
func (d *descent) confirm(size float64) {
	const share = 0.1
	f := d.objective.Eval(nil, d.out.X)
	switch gained := d.claimed - f; {
	case math.Abs(gained) <= share*d.settings.Tolerances.Dual*size:
		if d.out.Status == model.Stalled && d.method.isDifferenced() && !d.objective.HasGradient() {
			d.out.Status = model.Optimal
		}
	case d.out.Status == model.Optimal:
		d.goOn(survey.Units{})
		d.claimed, d.tighten = f, refutedShare
	}
}

// mayBeAtKink reports whether a stall is worth handing to the r-algorithm. For a
// callback that is only a guess, and must be cheap.
func (d *descent) mayBeAtKink() bool {
	const fewVariables = 100
	if d.settings.named || d.method == RAlgorithm || d.model.IsSmooth() {
		return false
	}
	if d.model.F.Compiled {
		return true
	}
	if len(d.model.Cost) > fewVariables {
		return false
	}
	site := d.site()
	site.Measure(d.extent)
	return !site.IsSmooth()
}

// reviewDifferences lets a verdict by differences stand if it was reached in the
// units of its own point, and no lower point is found nearby.
func (d *descent) reviewDifferences() (size float64) {
	site := d.site()
	units := d.measureUnits(site)
	finding := site.Challenge()
	if finding == survey.Lower {
		copy(d.out.State, site.Basis.States())
	}
	switch {
	case finding == survey.Kink:
		d.out.Status = model.Stalled
	case d.monitor.Halted():
		d.out.Status = d.monitor.Status
	case finding == survey.Nothing && units.Vanished && d.out.D != nil:
		d.out.Status = model.Optimal
	case !units.Suit() && !units.Arbitrary:
		d.goOn(units)
	case finding == survey.Lower && d.out.Status == model.Optimal:
		d.goOn(survey.Units{})
		d.tighten = refutedShare
	case finding == survey.Lower, d.out.Status == model.Paused:
		d.goOn(survey.Units{})
	}
	if d.out.Status == model.Optimal && d.objective.HasGradient() {
		d.measureSlopes()
	}
	return site.Size()
}

// refutedShare of its tolerance is what a method is held to after it stopped too soon.
const refutedShare = 0.03

// maxSurveyed is the most variables for which a stall is worth a few values each.
const maxSurveyed = 2000

func (d *descent) reviewSlopes() (size float64) {
	converged := d.out.Status == model.Optimal
	slopes := d.measureSlopes()
	if d.out.Status = cmp.Or(d.monitor.Status, model.Stalled); slopes == nil {
		return 0
	}
	switch excess := slopes.Error(d.settings.Tolerances.Dual) / d.settings.Tolerances.Dual; {
	case excess <= 1:
		d.out.Status = model.Optimal
		d.leavePlateau(slopes)
	case converged && d.method == RAlgorithm:
		if d.round == 0 {
			d.goOn(survey.Units{})
			d.tighten = max(1e-4, 0.1/excess)
		}
	case converged:
		// The method's tolerances have a floor, which a larger objective lowers.
		d.goOn(survey.Units{Objective: max(1e-6, 0.1/excess)})
	case len(d.model.Cost) <= maxSurveyed:
		d.reviewUnits()
	}
	return slopes.Size
}

// reviewUnits goes on in other units if the present ones may be what holds the method back.
func (d *descent) reviewUnits() {
	if units := d.measureUnits(d.site()); !units.Suit() {
		d.goOn(units)
	} else if d.out.Status == model.Paused {
		d.goOn(survey.Units{})
	}
}

// stepBudget returns the steps after which a survey costs little beside them, or 0 for never.
func (d *descent) stepBudget() int {
	const doublings = 4
	n := len(d.model.Cost)
	if n > maxSurveyed || d.keepsStart {
		return 0
	}
	return (100 + 10*n) << min(d.round, doublings)
}

// measureSlopes returns the solution's reduced costs with their scales, or nil if
// it has none. It finds the scales unless the method has.
func (d *descent) measureSlopes() *check.Slopes {
	sol, g := d.out.Solution, make([]float64, len(d.model.Cost))
	if sol.D == nil || d.monitor.Halted() {
		return nil
	}
	if sol.Floor == nil && d.objective.LookInside(sol.X) {
		d.goOn(survey.Units{})
		return nil
	}
	f := d.objective.Eval(g, sol.X)
	if math.IsNaN(f + dense.NormInf(sol.D)) {
		return nil
	}
	slopes := check.At(d.model, slices.Clone(sol.X)).Slopes(f, g, slices.Clone(sol.D), sol.Floor, d.tol.Primal)
	if sol.Floor == nil && slopes.Error(d.settings.Tolerances.Dual) > d.settings.Tolerances.Dual {
		slopes.Probe(d.objective, d.site().Basis, d.extent, d.settings.Tolerances.Dual, sol.Status == model.Stalled)
	}
	sol.Floor = slopes.Scale
	return slopes
}

// reviewEdges lets an optimum stand if keeping a hair inside the bounds costs next to
// nothing, against the objective or the given size of it. Otherwise it asks for a finer hair.
func (d *descent) reviewEdges(size float64) {
	const share, nothing = 0.1, 1e-60
	if d.model.F == nil || !d.model.F.IsOpen() {
		return
	}
	f, excess := d.objective.Land(slices.Clone(d.out.X))
	if excess <= share*d.settings.Tolerances.Dual*max(size, math.Abs(f-d.model.Constant), nothing) {
		return
	}
	d.out.Status = model.Stalled
	if d.model.F.RefineHair() {
		d.goOn(survey.Units{})
	}
}

// leavePlateau goes on from a lower point if F only seems stationary because some of its
// variables have no slope at all: they are on their bounds, or where they began.
func (d *descent) leavePlateau(slopes *check.Slopes) {
	const negligible, worthwhile = 1e-12, 1e-9
	p, sol := d.model, d.out.Solution
	if p.F == nil {
		return
	}
	isLevel := func(j int, slope float64) bool {
		onBound := p.StateAt(j, sol.X[j]) != basis.Superbasic
		return p.Lower[j] < p.Upper[j] && (onBound || sol.X[j] == d.first[j]) && math.Abs(slope) <= negligible*max(1, slopes.Size)
	}
	if !slices.ContainsFunc(p.F.Columns, func(j int32) bool { return isLevel(int(j), slopes.Gradient[j]) }) {
		return
	}
	site := d.site()
	var level []int32
	for j, state := range site.Basis.States() {
		if state != basis.Basic && isLevel(j, sol.D[j]) {
			level = append(level, int32(j))
		}
	}
	if site.LeavePlateau(level, worthwhile*slopes.Size) {
		copy(sol.State, site.Basis.States())
		d.goOn(survey.Units{})
	}
}
