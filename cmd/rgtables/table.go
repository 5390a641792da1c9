package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/netlib"
)

// table returns a table as Markdown, and what kept any of its rows from being optimal.
func (e *experiment) table(t table) (string, error) {
	var out strings.Builder
	row := func(cells ...string) { fmt.Fprintf(&out, "| %s |\n", strings.Join(cells, " | ")) }
	headings := []string{"Matrix", "Status", "it", "NF", "NG", "δx", "δf", "h_r", "h_c"}
	fmt.Fprintf(&out, "### %s (`%s`)\n\n", t.title, t.method)
	row(headings...)
	fmt.Fprintf(&out, "|---|---|%s\n", strings.Repeat("--:|", len(headings)-2))

	var errs []error
	for line := range strings.Lines(strings.TrimSpace(t.published)) {
		fields := strings.Fields(line)
		model, paper := fields[0], fields[1:]
		tp, res, err := e.solve(t, model)
		if err == nil {
			cells := measure(tp, res)
			for k, figure := range paper {
				cells[k] += " (" + figure + ")"
			}
			row(append([]string{model, string(res.Status)}, cells...)...)
			if res.Status != rgsolve.Optimal {
				err = errors.New(string(res.Status))
			}
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("%s, %s: %w", model, t.method, err))
		}
	}
	return out.String() + "\n", errors.Join(errs...)
}

// measure returns the figures of a result, in the order of the paper's columns.
func measure(tp *netlib.TestProblem, res *rgsolve.Result) []string {
	distance := math.NaN()
	if res.X != nil {
		distance = floats.Distance(res.X, tp.Minimizer, math.Inf(1))
	}
	return []string{
		strconv.Itoa(res.Iterations), strconv.Itoa(res.FunctionEvaluations), strconv.Itoa(res.GradientEvaluations),
		magnitude(distance), magnitude(math.Abs(res.Objective)),
		magnitude(rowResidual(tp.Problem, res)), magnitude(basisResidual(tp.Problem, res)),
	}
}

// magnitude writes one digit of v, as the paper mostly does.
func magnitude(v float64) string {
	switch {
	case math.IsNaN(v):
		return "–"
	case v == 0:
		return "0"
	}
	return strings.NewReplacer("e-0", "e-", "e+00", "", "e+0", "e", "e+", "e").Replace(fmt.Sprintf("%.0e", v))
}

// rowResidual returns the largest violation of a row.
func rowResidual(p *rgsolve.Problem, res *rgsolve.Result) float64 {
	if res.Activities == nil {
		return math.NaN()
	}
	worst := 0.0
	for i, activity := range res.Activities {
		worst = max(worst, p.RowLower[i]-activity, activity-p.RowUpper[i])
	}
	return worst
}

// basisResidual returns ‖Bᵀy − g_B‖∞, which means nothing at a kink.
func basisResidual(p *rgsolve.Problem, res *rgsolve.Result) float64 {
	a, sparse := p.A.(mat.NonZeroDoer)
	if !sparse || res.Y == nil || res.ColumnStates == nil || res.Method == rgsolve.RAlgorithm {
		return math.NaN()
	}
	reduced := make([]float64, len(res.X))
	p.Expression.Eval(reduced, res.X)
	a.DoNonZero(func(i, j int, v float64) { reduced[j] -= v * res.Y[i] })
	worst := 0.0
	for j, state := range res.ColumnStates {
		if state == rgsolve.Basic {
			worst = max(worst, math.Abs(reduced[j]))
		}
	}
	for i, state := range res.RowStates {
		if state == rgsolve.Basic {
			worst = max(worst, math.Abs(res.Y[i]))
		}
	}
	return worst
}
