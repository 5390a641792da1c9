package engine

import (
	"log/slog"

	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var simplexMethods = map[Method]simplex.Method{Primal: simplex.Primal, Dual: simplex.Dual, eitherSimplex: simplex.Auto}

// runLinear solves a linear program by the simplex method. Under Auto a cold start gives
// way to interior-point steps once they promise to be quicker, and the simplex method finishes.
func (s *solve) runLinear(method simplex.Method) {
	w := &s.space
	options := simplex.Options{Method: method, Dualize: s.Presolve}
	if !s.named && !s.tookInteriorSteps && w.Source.IsCold() {
		options.GiveUp = s.prefersInterior
	}
	s.result.Method = Dual
	if s.simplex.Run(w, options) == simplex.Primal {
		s.result.Method = Primal
	}
	if w.Point.Status != model.TooManyChanges {
		return
	}
	s.tookInteriorSteps = true
	if interior.Run(w, nil, s.Tolerances.Primal, s.hasLinearRay) {
		s.result.Method, s.leftSimplex = Interior, true
		s.simplex.Run(w, simplex.Options{})
		return
	}
	if !s.Monitor.Halted() {
		s.Monitor.Log("the interior-point steps found no optimum; going on with the dual method")
	}
	w.Source = work.Resumed // the point still has the basis that was given up
	s.simplex.Run(w, simplex.Options{Method: simplex.Dual})
}

// prefersInterior reports whether interior-point steps are likely to end before the dual
// method does. The Newton equations are analysed only if sparse factors would win.
func (s *solve) prefersInterior(f simplex.Forecast) bool {
	const leastFill = 3 // times the work without any; empirical
	w := &s.space
	variables, entries := float64(len(w.Model.Lower)), float64(w.Model.A.Nonzeros())
	if !isWorthLeaving(f, leastFill*interiorWork(3*entries+5*variables, 2*entries+5*variables, variables)) {
		return false
	}
	system := w.Equations.Exact()
	if system == nil {
		return false
	}
	factor, solve := system.Work()
	rival := interiorWork(factor, solve, variables)
	if !isWorthLeaving(f, rival) {
		return false
	}
	s.Monitor.Log("interior-point steps promise to be quicker", slog.Float64("ratio", rival/max(f.Spent, f.Remaining)))
	return true
}

// interiorWork predicts the work of all the interior-point steps and the crossover, in the unit of
// a forecast, from that of one factorization and one solve. The weights are fitted like the forecast's.
func interiorWork(factor, solve, variables float64) float64 {
	return 1e6 + 26*factor + 80*solve + 2400*variables
}

// isWorthLeaving compares the dual method with a rival that needs the given work. A forecast is
// believed once it rests on a share of that. Whatever it says, the method spends no more than a multiple.
func isWorthLeaving(f simplex.Forecast, rival float64) bool {
	const leastShare, greatestMultiple = 0.05, 2
	return f.Spent >= leastShare*rival && f.Remaining >= rival || f.Spent >= greatestMultiple*rival
}
