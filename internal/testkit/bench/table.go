package main

import (
	"fmt"
	"io"
	"math"
	"strings"
)

// table gathers the runs, and prints each model's as they arrive.
type table struct {
	*config
	out       io.Writer
	nameWidth int
	runs      [][]result // by model and solver
	disputes  int
}

func newTable(c *config, models []string, out io.Writer) *table {
	t := &table{config: c, out: out, nameWidth: len("model")}
	for _, path := range models {
		t.nameWidth = max(t.nameWidth, len(unpackedName(path)))
	}
	fmt.Fprintf(out, "%-*s %17s", t.nameWidth, "model", "objective")
	for _, s := range c.solvers {
		fmt.Fprintf(out, " %10s", s.name)
	}
	fmt.Fprintln(out)
	return t
}

func (t *table) add(path string, runs []result) {
	objective := settle(runs, t.tolerance)
	t.runs = append(t.runs, runs)
	fmt.Fprintf(t.out, "%-*s %17.10g", t.nameWidth, unpackedName(path), objective)
	var dissent []string
	for k, r := range runs {
		if r.solved() {
			fmt.Fprintf(t.out, " %10.4f", r.seconds)
		} else {
			fmt.Fprintf(t.out, " %10s", "-")
		}
		if r.disputed {
			dissent = append(dissent, fmt.Sprintf("%s says %.10g", t.solvers[k].name, r.objective))
		}
	}
	if dissent != nil {
		t.disputes++
		fmt.Fprintf(t.out, "  %s", strings.Join(dissent, ", "))
	}
	fmt.Fprintln(t.out)
}

// settle returns the objective that most runs agree on, and marks the others as
// disputed. A tie favours nobody: then all are disputed, and the value is NaN.
func settle(runs []result, tolerance float64) float64 {
	agree := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(a), math.Abs(b)) }
	agreed, most, tied := math.NaN(), 0, false
	for _, r := range runs {
		votes := 0
		for _, other := range runs {
			if agree(r.objective, other.objective) {
				votes++
			}
		}
		if votes > most {
			agreed, most, tied = r.objective, votes, false
		} else if votes == most && !agree(r.objective, agreed) {
			tied = true
		}
	}
	if tied {
		agreed = math.NaN()
	}
	for k, r := range runs {
		runs[k].disputed = !math.IsNaN(r.objective) && !agree(r.objective, agreed)
	}
	return agreed
}

func (t *table) summarize() {
	fmt.Fprintf(t.out, "\nGeometric means of whole-process times, shifted by %v; a miss counts as %v.\n", t.shift, t.limit)
	fmt.Fprintf(t.out, "%-16s %9s %10s %16s\n", "solver", "solved", "seconds", "rgsolve / this")
	var own float64
	for k, s := range t.solvers {
		times, solved := make([]float64, len(t.runs)), 0
		for model, runs := range t.runs {
			times[model] = t.limit.Seconds()
			if runs[k].solved() {
				times[model] = runs[k].seconds
				solved++
			}
		}
		mean := shiftedMean(times, t.shift.Seconds())
		if k == 0 {
			own = mean
		}
		fmt.Fprintf(t.out, "%-16s %9s %10.4f %16.2f\n", s.name, fmt.Sprintf("%d/%d", solved, len(times)), mean, own/mean)
	}
}

// shiftedMean is the geometric mean of times + shift, less the shift, which
// keeps the quickest models from ruling it.
func shiftedMean(times []float64, shift float64) float64 {
	sum := 0.0
	for _, seconds := range times {
		sum += math.Log(seconds + shift)
	}
	return math.Exp(sum/float64(len(times))) - shift
}
