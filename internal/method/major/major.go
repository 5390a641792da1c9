// Package major runs the dense methods of package minor inside the sparse
// reduced-gradient method. Each major iteration prices, hands the method the
// problem in the superbasics and a few promising nonbasics, with the bounds of
// the basics as rows, takes the point back, and fits the partition to it.
// Where differences are taken for many superbasics, a limited-memory step replaces that.
package major

import (
	"context"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/minor"
)

// Method names a kernel.
type Method = minor.Method

// The kernels. BestRitter needs a model without F, and Luksan one with a gradient.
const (
	Luksan     = minor.Luksan
	BestRitter = minor.BestRitter
	DiscreteQN = minor.DiscreteQN
	ValuesOnly = minor.ValuesOnly
)

const (
	// MaxSuperbasics is the most that a kernel takes: its iterations cost the square.
	MaxSuperbasics = 1000
	// MaxSampled is the same for ValuesOnly, whose Hessian costs the square in line searches.
	MaxSampled = 150

	// maxIdle is the number of major iterations in a row that may gain nothing.
	maxIdle = 4
	// gain is the relative fall of the objective that counts as progress.
	gain = 1e-11
)

// solver is one run of major iterations.
type solver struct {
	*feasible.Point
	original *model.Model
	method   Method
	tol      model.Tolerances
	monitor  *model.Monitor

	memory    Memory
	equations *curvature.Equations
	limited   *limited // unless nil, takes the steps in place of the kernel

	objective *objective
	prices    prices
	central   bool        // pricing differences are of second order
	noise     float64     // of a value, once measured
	steps     int         // minor iterations so far
	last      *subproblem // its curvature starts the next

	// Storage that every major iteration uses again.
	site    site
	edge    feasible.Direction
	scratch []float64 // by variable
}

// edgeOf returns the edge of variable j, which holds until the next call.
func (s *solver) edgeOf(j int32) feasible.Direction {
	s.edge = s.EdgeTo(s.edge, int(j))
	return s.edge
}

// Run minimizes from the workspace's point, which is feasible and at which the
// objective is finite. The caller checks the result, and a ray too. An error
// is a refusal, in plain words. Run reports whether it ended with limited-memory steps.
//
// Differences are only as good as the units of the variables, so the methods that
// take them pause now and then, with the status Paused, for those to be revised.
func Run(w *work.Space, method Method, memory Memory) (endedLimited bool, err error) {
	p, sol, monitor := w.Model, w.Point, w.Monitor
	s := newSolver(w, feasible.On(w), method)
	s.memory = memory
	sol.D, sol.Certificate = nil, nil
	ctx, cancel := contextOf(monitor)
	defer cancel()

	status, ray, err := s.iterate(ctx, cancel)
	if err != nil {
		return false, err
	}
	if status == model.Unbounded {
		sol.Certificate = ray
	} else if !monitor.Halted() {
		sol.D = s.multipliers()
	}
	s.Model = p
	s.Place()
	copy(sol.State, s.Basis.States())
	sol.Status = status
	if monitor.Status != model.Running {
		sol.Status, sol.D, sol.Certificate = monitor.Status, nil, nil
	}
	return s.limited != nil, nil
}

func newSolver(w *work.Space, at *feasible.Point, method Method) *solver {
	return &solver{
		Point: at, original: w.Model, method: method, tol: w.Tolerances, monitor: w.Monitor, equations: &w.Equations,
		objective: newObjective(w.Model, w.Monitor), prices: newPrices(len(at.X)), scratch: make([]float64, len(at.X)),
	}
}

// contextOf returns a context that ends when the monitor's own or its time does.
func contextOf(monitor *model.Monitor) (context.Context, context.CancelFunc) {
	ctx := monitor.Context
	if ctx == nil {
		ctx = context.Background()
	}
	if monitor.Deadline.IsZero() {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, monitor.Deadline)
}

// iterate takes major iterations.
func (s *solver) iterate(ctx context.Context, cancel func()) (status model.Status, ray []float64, err error) {
	s.preparePartition()
	bestValue, bestExcess, idle := math.MaxFloat64, math.Inf(1), 0
	for s.Tidy(); !s.monitor.Halted(); s.Tidy() {
		superbasics := s.Superbasics()
		if err := s.admit(len(superbasics)); err != nil {
			return 0, nil, err
		}
		s.removeDrift()
		if !s.price(superbasics) {
			break
		}
		f, excess := s.objective.total(s.X), s.excess()
		if excess <= 1 {
			// The survey does not do this: it moves all level variables at once, and only for F.
			if s.steps == 0 && s.LeaveSaddle(s.objective.total) {
				s.steps++
				continue
			}
			return s.verdictAtRest(f), nil, nil
		}
		idle++
		if f < bestValue-gain*max(1, math.Abs(f)) {
			bestValue, bestExcess, idle = f, excess, 0
		} else if excess < bestExcess/2 {
			bestExcess, idle = excess, 0
		} else if idle > maxIdle {
			return s.verdictAtStall(f), nil, nil
		} else if idle > 1 {
			s.forget()
		}
		if s.stepsLeft(len(superbasics)) <= 0 {
			return model.Paused, nil, nil
		}
		s.central = s.central || idle > 0
		ray, ok, err := s.descend(ctx, cancel, f, superbasics)
		if err != nil || ray != nil {
			return model.Unbounded, ray, err
		}
		if !ok {
			break
		}
	}
	return model.Stalled, nil, nil
}

// preparePartition takes out of the basis what would block every edge.
func (s *solver) preparePartition() {
	s.Tidy()
	s.EvictFixed()
	if s.differenced() && s.degenerate() {
		s.FixImplied()
	}
}

// descend moves the point, where the objective is f, by a subproblem or a limited-memory
// step. It returns a ray if it finds one, and false if it could not start.
func (s *solver) descend(ctx context.Context, cancel func(), f float64, superbasics []int32) (ray []float64, ok bool, err error) {
	if err := s.suitMemory(len(superbasics) + s.attractive(len(superbasics))); err != nil {
		return nil, false, err
	}
	if s.limited != nil {
		ray, ok = s.stepLimited(f, len(superbasics))
		return ray, ok, nil
	}
	sub, err := s.newSubproblem(s.choose(superbasics))
	if err != nil {
		return nil, false, err
	}
	ray, ok = sub.solve(ctx, cancel)
	return ray, ok, nil
}

// forget drops the curvature that has been learnt.
func (s *solver) forget() {
	s.last = nil
	if s.limited != nil {
		s.limited.forget()
	}
}

// stepsLeft returns the minor iterations until a pause. A quasi-Newton method in
// suitable units seldom needs as many.
func (s *solver) stepsLeft(superbasics int) int {
	if !s.differenced() {
		return math.MaxInt
	}
	if s.limited != nil {
		return limitedSteps + 2*superbasics - s.steps
	}
	return 50 + 10*superbasics + 2*len(s.X) - s.steps
}

func (s *solver) differenced() bool { return s.method == DiscreteQN || s.method == ValuesOnly }

// degenerate reports whether a basic variable that could move is on a bound.
func (s *solver) degenerate() bool {
	return slices.ContainsFunc(s.Basis.Basics(), func(j int32) bool {
		return !s.Fixed(int(j)) && min(s.Gap(int(j), 1), s.Gap(int(j), -1)) == 0
	})
}

func (s *solver) limit() int {
	if s.method == ValuesOnly {
		return MaxSampled
	}
	return MaxSuperbasics
}

func (s *solver) advice() string {
	switch {
	case s.objective.curved.HasGradient():
		return "use auto or lbfgs"
	case s.method == ValuesOnly:
		return "use discrete-qn"
	}
	return "give a gradient, or use auto"
}

// removeDrift puts the point back on the rows, unless that would take the basics
// further across their bounds than they may go.
func (s *solver) removeDrift() {
	const noticeable = 1e-12
	x := s.scratch
	copy(x, s.X)
	s.Basis.Refine(x)
	drift := 0.0
	for j := range x {
		drift = max(drift, math.Abs(x[j]-s.X[j])/max(1, math.Abs(x[j])))
	}
	if drift > noticeable && s.Model.Violation(x) <= max(s.tol.Primal/10, s.Model.Violation(s.X)) && !math.IsNaN(s.objective.curved.Eval(nil, x)) {
		copy(s.X, x)
	}
}

// multipliers returns the reduced costs. It first puts the nonbasic variables exactly
// on their bounds, unless the objective is undefined there or falls away from them.
// The slope of x·log x can change its sign within the distance that counts as contact.
func (s *solver) multipliers() []float64 {
	for j, state := range s.Basis.States() {
		if !s.objective.curved.HasGradient() && state != basis.Basic && s.Fixed(j) {
			s.prices.d[j] = math.NaN() // differences cannot move it
		}
	}
	s.Model = s.original
	s.Place()
	near := slices.Clone(s.X)
	s.Model.Place(s.X, slices.Clone(s.Basis.States()))
	if s.priceAtEnd() && (!s.objective.curved.HasGradient() || s.excess() <= 1 || slices.Equal(near, s.X)) {
		return s.prices.d
	}
	copy(s.X, near)
	if !s.priceAtEnd() {
		return nil
	}
	return s.prices.d
}

// priceAtEnd completes the reduced costs, and reports whether the objective is defined.
func (s *solver) priceAtEnd() bool {
	if !s.objective.curved.HasGradient() {
		return !math.IsNaN(s.objective.curved.Eval(nil, s.X))
	}
	return s.priceByGradient(true)
}
