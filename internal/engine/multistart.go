package engine

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Multistart is what is needed to solve one problem from many starts.
type Multistart struct {
	Starts int
	// NewModel returns the problem's model, sharing nothing that a solve changes with any other,
	// or nil if a callback has spoilt the problem. Calls do not overlap.
	NewModel func() *model.Model
	// Concurrent says that the models have no callbacks, so that several may be solved at once.
	Concurrent bool
}

// startEnd is the end of the solve from one start.
type startEnd struct {
	number  int
	out     *Outcome // nil if the method refused to go on from there
	monitor *model.Monitor
}

// SolveFromMany is Solve, followed by solves from seeded starts. It returns the best outcome, and of
// equals that of the first start. Each solve has an engine of its own, so their order does not matter.
func (e *Engine) SolveFromMany(p *model.Model, settings Settings, many Multistart) (*Outcome, error) {
	e.givenColumns = len(p.Cost)
	if p.Integer != nil {
		return e.solveInteger(p, settings)
	}
	first, err := e.Solve(p, settings)
	if err != nil || many.Starts <= 1 || p.IsLinear() || first.Certificate != nil || e.Monitor.Halted() {
		return first, err
	}
	m := &e.Monitor
	m.Begin("multistart")
	m.Factor = 1
	best := startEnd{out: first}
	for end := range e.solveFromEach(settings, many) {
		m.Absorb(end.monitor)
		if end.number < best.number && better(end.out, best.out) == end.out || better(best.out, end.out) != best.out {
			best = end
		}
		m.Report(model.Report{Objective: best.out.Objective, Infeasibility: best.out.Primal, ReducedGradient: nan})
		if m.Halted() {
			break
		}
	}
	// Of several ends at one optimum, the lowest is the one that makes most of the tolerance.
	const same = 1e-8
	if first.Status == model.Optimal && best.out.Status == model.Optimal && first.Objective-best.out.Objective <= same*math.Abs(first.Objective) {
		best.out = first
	}
	return endSearch(best.out, m), nil
}

// solveFromEach yields the ends of the starts after the first, in any order. It runs them one by one, on
// the caller's goroutine, if they have callbacks or share a limit on their iterations.
func (e *Engine) solveFromEach(settings Settings, many Multistart) func(yield func(startEnd) bool) {
	outer := &e.Monitor
	ctx, cancel := context.WithCancel(cmp.Or(outer.Context, context.Background()))
	var converting sync.Mutex
	solve := func(number, iterations int) startEnd {
		converting.Lock()
		p := many.NewModel()
		converting.Unlock()
		if p == nil {
			return startEnd{number, nil, new(model.Monitor)}
		}
		own, settings := &Engine{Monitor: model.Monitor{Context: ctx, Deadline: outer.Deadline, IterationLimit: iterations}}, settings
		settings.Start, settings.Warm = seededStart(p, settings.Start, number), nil
		settings.oneOfMany, settings.Resolving, settings.CheckDerivatives = true, false, false
		out, _ := own.Solve(p, settings)
		return startEnd{number, out, &own.Monitor}
	}
	return func(yield func(startEnd) bool) {
		defer cancel()
		if many.Concurrent && outer.IterationLimit == 0 {
			inParallel(many.Starts, func(number int) startEnd { return solve(number, 0) }, yield, cancel)
			return
		}
		for number := 1; number < many.Starts; number++ {
			left := max(0, outer.IterationLimit-outer.Iterations)
			if left == 0 && outer.IterationLimit > 0 || !yield(solve(number, left)) {
				return
			}
		}
	}
}

// inParallel solves from the starts 1 to starts − 1 on all cores. If yield says to stop, it cancels them, and waits.
func inParallel(starts int, solve func(number int) startEnd, yield func(startEnd) bool, cancel func()) {
	var last atomic.Int64
	var workers sync.WaitGroup
	ends := make(chan startEnd)
	for range min(starts-1, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for number := int(last.Add(1)); number < starts; number = int(last.Add(1)) {
				ends <- solve(number)
			}
		})
	}
	go func() {
		workers.Wait()
		close(ends)
	}()
	wanted := true
	for end := range ends {
		if wanted && !yield(end) {
			wanted = false
			last.Store(int64(starts))
			cancel()
		}
	}
}

// seededStart returns start number k, by column. It is drawn from the box where that is not vast, and otherwise
// from around the user's start or the origin, at distances that go round several decades.
func seededStart(p *model.Model, given []float64, k int) []float64 {
	const vast = 1e4
	x, random := p.Origin(given).X[:len(p.Cost)], rand.New(rand.NewPCG(uint64(k), 14))
	reach, signed := [...]float64{1, 10, 1e3, 0.1, 100}[k%5], k%3 != 1
	for j, centre := range x {
		lower, upper, width := p.Lower[j], p.Upper[j], reach*max(1, math.Abs(centre))
		if upper-lower >= vast*width {
			if !signed && upper > centre { // many free variables are meant to be positive
				lower = centre
			}
			lower, upper = max(lower, centre-width), min(upper, centre+width)
		}
		x[j] = lower + random.Float64()*(upper-lower)
	}
	return x
}

// better returns the outcome that says more, and of equals the first. Either may be nil.
func better(a, b *Outcome) *Outcome {
	rank := func(out *Outcome) (class int, measure float64) {
		switch {
		case out.Status == model.Unbounded || out.Status == model.Infeasible:
			return 0, 0
		case out.Status == model.Optimal:
			return 1, out.Objective
		case !math.IsNaN(out.Objective):
			return 2, out.Objective
		case out.Status == model.LocallyInfeasible:
			return 3, out.Primal
		case !math.IsNaN(out.Primal):
			return 4, out.Primal
		}
		return 5, 0
	}
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	classA, measureA := rank(a)
	if classB, measureB := rank(b); classB < classA || classB == classA && measureB < measureA {
		return b
	}
	return a
}

// endSearch gives the best end of a search the status of a limit or a failure that has cut it short.
func endSearch(out *Outcome, monitor *model.Monitor) *Outcome {
	switch {
	case monitor.Err != nil:
		out.Status, out.Certified = model.EvaluationError, false
	case out.Status != model.Optimal && out.Certificate == nil:
		out.Status = cmp.Or(monitor.Status, out.Status)
	}
	return out
}
