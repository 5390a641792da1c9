package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

func page(t *testing.T, s *solfile.Solution, trace *Trace) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, s, trace); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestNamesStayText(t *testing.T) {
	const name = `"><script>alert(1)`
	one := []float64{1}
	p := &rgsolve.Problem{A: mat.NewDense(1, 1, one), Name: name, ColumnNames: []string{name}, RowNames: []string{name}}
	for title, r := range map[string]*rgsolve.Result{
		"Binding rows":           {Status: rgsolve.Optimal, RowStates: []rgsolve.State{rgsolve.AtUpper}, Y: one},
		"Proof of infeasibility": {Status: rgsolve.Infeasible, Certificate: one},
		"Conflict":               {Status: rgsolve.Infeasible, Conflict: &rgsolve.Conflict{RowLower: []int{0}}},
		"Ray":                    {Status: rgsolve.Unbounded, Certificate: one},
	} {
		html := page(t, &solfile.Solution{File: name, Problem: p, Result: r}, nil)
		_, table, _ := strings.Cut(html, "<h2>"+title)
		if strings.Contains(html, "<script") || !strings.Contains(table, "<td>&#34;&gt;&lt;script&gt;") {
			t.Errorf("%s:\n%s", title, html)
		}
	}
}

func TestStaysSmall(t *testing.T) {
	const size = 50_000
	random := rand.New(rand.NewPCG(3, 4))
	a, trace := sparse.NewCOO(size, size, nil, nil, nil), new(Trace)
	r := &rgsolve.Result{Status: rgsolve.Optimal, RowStates: make([]rgsolve.State, size), Y: make([]float64, size)}
	names := make([]string, size)
	for i := range size {
		a.Set(i, random.IntN(size), 1)
		r.Y[i], names[i] = float64(i), fmt.Sprint("row", i)
		v := random.Float64()
		trace.Add(rgsolve.Progress{Phase: fmt.Sprint(i / 5000), Iteration: i, Objective: v, ReducedGradient: v, Infeasibility: v, Superbasics: i})
	}
	names[size-2] = strings.Repeat("long", 1<<18)
	html := page(t, &solfile.Solution{Problem: &rgsolve.Problem{A: a, RowNames: names}, Result: r}, trace)
	if len(html) > 150<<10 {
		t.Errorf("the page has %d bytes", len(html))
	}
	if !strings.Contains(html, "price\n<tr><td>row49999<") {
		t.Error("the dearest row does not come first")
	}
}

func TestTraceSpansTheRunEvenly(t *testing.T) {
	for _, reports := range []int{1, 2, traceLength, traceLength + 1, traceLength + 2, 10_000} {
		var trace Trace
		for k := range reports {
			trace.Add(rgsolve.Progress{Iteration: k})
		}
		points := trace.series(func(rgsolve.Progress) float64 { return 0 })[0].points
		if len(points) > traceLength+1 || points[0].x != 0 || points[len(points)-1].x != float64(reports-1) {
			t.Fatalf("%d reports give %v", reports, points)
		}
		for k := 1; k < len(points)-1; k++ {
			if points[k].x != float64(k)*points[1].x {
				t.Fatalf("%d reports: point %d is at %g", reports, k, points[k].x)
			}
		}
	}
}

func TestEveryPhaseHasRoom(t *testing.T) {
	var trace Trace
	iteration := 0
	for k := range 2 * mostPhases {
		for range []int{20, 50_000, 1}[k%3] {
			trace.Add(rgsolve.Progress{Phase: fmt.Sprint(k), Iteration: iteration})
			iteration++
		}
		panels := layOut(trace.series(func(rgsolve.Progress) float64 { return 0 }))
		end := float64(left)
		for _, p := range panels {
			if p.left < end || p.width < leastPanel {
				t.Fatalf("of %d phases, %s is at %g with width %g", k+1, p.name, p.left, p.width)
			}
			end = p.left + p.width
		}
		if last := panels[len(panels)-1]; math.Abs(end-right) > 1e-9 || last.last() != float64(iteration-1) {
			t.Fatalf("%d phases end at %g, with iteration %g", k+1, end, last.last())
		}
	}
}

func TestAxisCoversItsRange(t *testing.T) {
	for _, r := range [][2]float64{{0, 0}, {5, 5}, {-3, 7}, {1e15, 1e15 + 1}, {-1e299, 1e299}, {0, 5e-324}, {-2e-9, -1e-9}} {
		a := newAxis(r[0], r[1], linear)
		low, high, ticks := a.place(r[0], 0, 1), a.place(r[1], 0, 1), len(a.ticks())
		if !(low >= 0 && high <= 1) || ticks < 2 || ticks > 7 {
			t.Errorf("%v lies at %g to %g, with %d ticks", r, low, high, ticks)
		}
	}
}

func TestChartBreaksAtMissingFigures(t *testing.T) {
	var b strings.Builder
	chart(&b, "", []series{{"", []point{{0, 1}, {1, 0}, {2, math.NaN()}, {3, math.Inf(1)}, {4, 10}, {5, 100}}}}, decades)
	_, line, _ := strings.Cut(b.String(), `class="line"`)
	if strings.Count(line, "M") != 2 || strings.Count(line, "L") != 2 || strings.Contains(b.String(), "NaN") {
		t.Errorf("the line is %s", line)
	}
}

func TestPatternDrawsRuns(t *testing.T) {
	var b strings.Builder
	newPattern(mat.NewDense(2, 4, []float64{1, 2, 0, 3, 0, 4, 0, 0})).draw(&b)
	if !strings.Contains(b.String(), `d="M0 0h2m1 0h1M1 1h1"`) {
		t.Error(b.String())
	}
}

func TestSearchIsPlotted(t *testing.T) {
	nan, trace := math.NaN(), &Trace{Search: true}
	trace.Add(rgsolve.Progress{Phase: "presolve", Objective: nan, Bound: nan, Gap: nan})
	trace.Add(rgsolve.Progress{Phase: "cuts", Iteration: 3, Objective: nan, Bound: 4, Gap: nan})
	trace.Add(rgsolve.Progress{Phase: "search", Iteration: 9, Objective: 10, Bound: 5, Gap: 0.5, Nodes: 2})
	r := &rgsolve.Result{
		Status: rgsolve.NodeLimit, Objective: 8, Bound: 6, Gap: 0.25, Nodes: 7, Iterations: 20,
		Phases: []rgsolve.Phase{{Name: "fixed integers"}, {Name: "check"}},
	}
	trace.End(r)
	bounds := trace.series(func(p rgsolve.Progress) float64 { return p.Bound })
	if got := fmt.Sprint(bounds); got != "[{cuts [{3 4}]} {search [{9 5} {20 6}]}]" {
		t.Errorf("the bounds are %s", got)
	}
	html := page(t, &solfile.Solution{Problem: &rgsolve.Problem{Integer: []bool{true}}, Result: r}, trace)
	for _, want := range []string{"<dt>bound</dt><dd>6<", "<dt>gap</dt><dd>25%<", "<dt>nodes</dt><dd>7<", "stroke-dasharray", ">Gap<", ">Nodes<"} {
		if !strings.Contains(html, want) || strings.Contains(html, "NaN") {
			t.Errorf("%s is missing, or a NaN is drawn", want)
		}
	}
}
