package branch

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// pure is the Solver of a problem without continuous columns.
type pure struct{ *mip.Problem }

func (p pure) Check(x []float64) *Point {
	for j := range x {
		x[j] = math.Round(x[j])
	}
	if miptest.Violation(p.Problem, x) > 0 {
		return nil
	}
	return &Point{x, p.Objective(x)}
}

func (p pure) Complete(x []float64) (*Point, model.Status) {
	if point := p.Check(x); point != nil {
		return point, model.Optimal
	}
	return nil, model.Infeasible
}

func (pure) Relax(_, _ []float64, _ *model.Solution) (*model.Solution, float64) {
	panic("a linear search needs no continuous solve")
}

func modelOf(p *mip.Problem) Model {
	return Model{Problem: p, Columns: len(p.Cost), Convex: true, NewSolver: func(*model.Monitor, []float64) Solver { return pure{p} }}
}

// hard returns n binaries in three narrow rows. With twenty, its tree has several lanes.
func hard(seed uint64, n int) *mip.Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := &mip.Problem{Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n), Integer: slices.Repeat([]bool{true}, n)}
	for range n {
		p.Cost = append(p.Cost, 1+rng.Float64())
	}
	for range 3 {
		row := new(mip.Row)
		for j := range int32(n) {
			a := float64(1 + rng.IntN(99))
			row.Index, row.Value, row.Upper = append(row.Index, j), append(row.Value, a), row.Upper+a*float64(j%2)
		}
		row.Lower = row.Upper - 3
		p.Rows = append(p.Rows, row)
	}
	return p
}

type trace struct {
	Result
	iterations int
	reports    []model.Tree
}

func traced(p *mip.Problem, options Options) (t trace) {
	monitor := &model.Monitor{Observer: func(r model.Report) bool {
		if !math.IsNaN(r.Tree.Gap) {
			t.reports = append(t.reports, *r.Tree)
		}
		return true
	}}
	t.Result, t.iterations = Solve(modelOf(p), options, monitor), monitor.Iterations
	return t
}

func TestTheSearchIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p := hard(1, 21)
	optimum, _ := miptest.Optimum(p)
	for _, limit := range []int{0, 1500} {
		options := Options{Gap: 1e-9, Presolve: true, NodeLimit: limit, Start: alternating(21)}
		runtime.GOMAXPROCS(1)
		want := traced(p, options)
		runtime.GOMAXPROCS(4)
		if got := traced(p, options); !reflect.DeepEqual(got, want) {
			t.Errorf("limit %d: %+v on four threads, and %+v on one", limit, got.Result, want.Result)
		}
		if limit > 0 && (want.Status != model.NodeLimit || want.Nodes != limit) {
			t.Errorf("status %d after %d nodes, with a limit of %d", want.Status, want.Nodes, limit)
		}
		if limit == 0 && (want.Status != model.Optimal || math.Abs(want.Best.Objective-optimum) > 1e-9) {
			t.Errorf("status %d at %v, want %v", want.Status, want.Best.Objective, optimum)
		}
		for _, r := range want.reports {
			if r.Bound > optimum+1e-9 {
				t.Errorf("the bound %v after %d nodes is above the optimum %v", r.Bound, r.Nodes, optimum)
			}
		}
	}
}

// alternating is a feasible point of a hard problem.
func alternating(n int) (x []float64) {
	for j := range n {
		x = append(x, float64(j%2))
	}
	return x
}

func TestShortOfMemoryTheSearchGoesDepthFirst(t *testing.T) {
	p := hard(2, 20)
	optimum, _ := miptest.Optimum(p)
	mostOpen := func(memory int) (most int) {
		j, monitor := newJob(t.Context(), modelOf(p), Options{Gap: 1e-9, memory: memory}, nil), new(model.Monitor)
		s := newSearch(j, monitor)
		for s.begin(j.wholeInstance(), j.scaled.Problem); s.advance(); {
			most = max(most, s.open.len())
		}
		if r := s.result(); r.Status != model.Optimal || math.Abs(r.Best.Objective-optimum) > 1e-9 {
			t.Errorf("memory %d: status %d at %v, want %v", memory, r.Status, r.Best, optimum)
		}
		return most
	}
	if short, ample := mostOpen(1), mostOpen(0); 3*short > ample {
		t.Errorf("%d open nodes without memory, and %d with", short, ample)
	}
}

func TestAnInterruptLeavesAValidBoundAndNoGoroutine(t *testing.T) {
	p := hard(3, 21)
	optimum, _ := miptest.Optimum(p)
	before := runtime.NumGoroutine()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	monitor := &model.Monitor{Context: ctx, Observer: func(r model.Report) bool {
		if r.Tree.Nodes > 1000 {
			cancel()
		}
		return true
	}}
	r := Solve(modelOf(p), Options{Gap: 1e-9, Start: alternating(21)}, monitor)
	if r.Status != model.Interrupted || !(r.Bound <= optimum) || r.Best.Objective < optimum {
		t.Errorf("status %d with %v in [%v, %v]", r.Status, optimum, r.Bound, r.Best.Objective)
	}
	for range 1000 { // a goroutine that has said that it is done still has to return
		runtime.Gosched()
	}
	if after := runtime.NumGoroutine(); after > before+1 {
		t.Errorf("%d goroutines, and %d before", after, before)
	}
}

func TestAnIterationLimitIsKept(t *testing.T) {
	for _, limit := range []int{1, 10, 100, 3000} {
		monitor := &model.Monitor{IterationLimit: limit}
		if r := Solve(modelOf(hard(4, 22)), Options{Gap: 1e-9}, monitor); r.Status != model.IterationLimit || monitor.Iterations != limit {
			t.Errorf("status %d after %d iterations, with a limit of %d", r.Status, monitor.Iterations, limit)
		}
	}
}

func TestObjectiveStep(t *testing.T) {
	for _, c := range []struct {
		cost []float64
		want float64
	}{
		{[]float64{6, -9, 0, 21}, 3}, {[]float64{0.25, 1.5}, 0.25}, {[]float64{0.3, 0.7, 1234.5}, 0.1},
		{[]float64{1, math.Pi}, 0}, {[]float64{1, 1 + 1e-9}, 0}, {[]float64{1e-9, 1}, 0}, {[]float64{0, 0}, 0},
	} {
		p := &mip.Problem{Cost: c.cost, Integer: slices.Repeat([]bool{true}, len(c.cost))}
		if got := objectiveStep(p); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%v: got %v, want %v", c.cost, got, c.want)
		}
	}
	if got := objectiveStep(&mip.Problem{Cost: []float64{2, 4}, Integer: []bool{true, false}}); got != 0 {
		t.Errorf("a continuous column has the step %v", got)
	}
}

func TestQueueOrder(t *testing.T) {
	rng, q := rand.New(rand.NewPCG(1, 2)), new(queue)
	for range 200 {
		q.add(&node{bound: rng.Float64(), estimate: rng.Float64()})
	}
	for _, byBound := range []bool{false, true} {
		q.orderBy(byBound)
		for range 100 {
			if n := q.take(); slices.ContainsFunc(q.nodes, func(other *node) bool { return q.precedes(other, n) }) {
				t.Fatalf("by bound %v: %+v came too soon", byBound, n)
			}
		}
	}
}
