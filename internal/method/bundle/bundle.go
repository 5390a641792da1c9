// Package bundle minimizes an objective with kinks by a proximal bundle method with
// aggregation (Kiwiel, "Proximity control in bundle methods for convex nondifferentiable
// minimization"). Its subproblem keeps the rows and bounds, so every trial point is
// feasible, and its memory grows with the variables, not with their square.
package bundle

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/projection"
)

// The bundle has room for maxEntries numbers, in between these counts of cuts.
const maxEntries, fewestCuts, mostCuts = 2_000_000, 30, 600

var errFactorsTooLarge = errors.New("the factors of its subproblem would be too large")

// Options adjusts a run.
type Options struct {
	// Budget, unless zero, is the number of iterations after which the run ends as Stalled.
	Budget int

	// Estimates, unless nil, stands in for an objective without a gradient. Estimates prove
	// nothing, so the run then ends as Stalled where it would begin a proof.
	Estimates difference.Function
}

// solver is the state of a run.
type solver struct {
	model     *model.Model
	objective difference.Function
	estimated bool
	monitor   *model.Monitor
	tolerance float64

	x, first  []float64 // the centre, which is the latest point with a serious fall, and the start
	f, firstF float64
	terms     float64 // Σ|gⱼxⱼ| there

	proof []float64 // the reduced costs of a fair proof at the centre, or nil
	// concavity is the most that a cut has lately passed above the centre, over its distance squared.
	concavity float64

	dual      *projection.Dual
	master    *master
	metric    *metric
	proximity proximity
	progress  progress
	polish    polish

	iterations, budget int
	// settled says that the run has ceased to gain at an f that is as good as 0.
	settled bool

	trial, step []float64
}

// Run minimizes from the workspace's point, which is feasible and at which the objective
// is finite. An optimum has the multipliers of the combination of subgradients that
// proves it. The ray of an Unbounded status is only a candidate. The error is a refusal.
func Run(w *work.Space, options Options) error {
	sol := w.Point
	sol.D, sol.Certificate = nil, nil
	system := w.Equations.Separable()
	if system == nil && !w.Monitor.Halted() {
		return errFactorsTooLarge
	}
	if system != nil {
		s := newSolver(w, projection.New(w.Model, system, w.Monitor), options)
		s.store(w, s.run(w))
	}
	if w.Monitor.Status != model.Running {
		sol.Status, sol.D, sol.Certificate = w.Monitor.Status, nil, nil
	}
	return nil
}

func newSolver(w *work.Space, dual *projection.Dual, options Options) *solver {
	x, n := w.Point.X, len(w.Model.Cost)
	capacity := max(fewestCuts, min(mostCuts, maxEntries/max(1, len(x))))
	s := &solver{
		model: w.Model, objective: w.Objective, monitor: w.Monitor, tolerance: w.Tolerances.Dual,
		x: x, first: slices.Clone(x), dual: dual, master: newMaster(dual, n, capacity, w.Monitor),
		budget: options.Budget,
		trial:  make([]float64, len(x)), step: make([]float64, n),
	}
	if options.Estimates != nil {
		s.objective, s.estimated = options.Estimates, true
	}
	return s
}

// run iterates to the end. It goes on once more if the start only seems a minimum
// because it is a saddle, or if a proof needs the coarser scale of an f of 0.
func (s *solver) run(w *work.Space) model.Status {
	if !s.begin() {
		return model.Stalled
	}
	status := s.minimize()
	if status == model.Optimal && s.f == s.firstF && s.leaveSaddle(w) {
		if !s.begin() {
			return model.Stalled
		}
		status = s.minimize()
	}
	if status == model.Stalled && !s.estimated && s.isAsGoodAsZero() && !s.isSpent() && !s.monitor.Halted() {
		s.settled = true
		status = s.minimize()
	}
	return status
}

// begin takes the centre for the start, and reports whether the objective has a subgradient there.
func (s *solver) begin() bool {
	g := s.step
	s.f = s.objective.Eval(g, s.x)
	s.firstF, s.terms = s.f, s.termsOf(g)
	s.metric = newMetric(s.x, g)
	s.dual.SetMetric(s.metric.weights)
	s.dual.SetPoint(s.x)
	return !math.IsNaN(s.f)
}

// minimize iterates from a bundle that holds the centre's subgradient alone.
func (s *solver) minimize() model.Status {
	k := s.cutAtCentre()
	s.master.keep(func(*cut) bool { return false })
	s.master.add(k)
	s.master.refresh()
	s.dual.Length = s.metric.firstLength(k.g)
	s.proximity, s.concavity = proximity{levelled: s.settled}, 0
	s.polish, s.proof = polish{ended: s.settled}, nil
	s.progress = newProgress(s.f, min(len(k.g), s.master.capacity))
	status := model.Running
	for status == model.Running {
		status = s.iterate()
	}
	return status
}

// leaveSaddle moves to a clearly lower point, if there is one along the edges.
func (s *solver) leaveSaddle(w *work.Space) bool {
	// Where the objective has no size, any fall is clear.
	unit := cmp.Or(max(math.Abs(s.f), s.terms), math.SmallestNonzeroFloat64)
	return feasible.On(w).LeaveSaddle(func(x []float64) float64 { return (s.objective.Eval(nil, x) - s.f) / unit })
}

// store fits the partition to the centre, and gives the point its status and what goes with that.
func (s *solver) store(w *work.Space, status model.Status) {
	sol := w.Point
	switch sol.Status = status; status {
	case model.Optimal:
		sol.D = s.proof
	case model.Unbounded:
		sol.Certificate = slices.Clone(s.x[:len(s.step)])
		dense.Axpy(-1, s.first[:len(s.step)], sol.Certificate)
	}
	at := feasible.On(w)
	at.Tidy()
	copy(sol.State, at.Basis.States())
}
