package solfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/draft"
)

const objectiveDigits = 12

// Fact is one line of a result as it is told to people.
type Fact struct {
	Label, Text string
}

// Facts returns the status and the figures that the result has.
func (s *Solution) Facts() []Fact {
	r := s.Result
	facts := []Fact{{"status", string(r.Status)}}
	if meaning := s.Meaning(); meaning != "" {
		facts[0].Text += " (" + meaning + ")"
	}
	add := func(label, format string, values ...any) {
		facts = append(facts, Fact{label, fmt.Sprintf(format, values...)})
	}
	if HasObjective(r) {
		sense := "minimize"
		if s.Problem.Maximize {
			sense = "maximize"
		}
		add("objective", "%s (%s)", Rounded(r.Objective, objectiveDigits), sense)
	}
	facts = append(facts, s.searchFacts()...)
	if r.Method != "" {
		add("method", "%s, %s", s.methods(), Count(r.Iterations, "iteration"))
	}
	if r.FunctionEvaluations+r.GradientEvaluations > 0 {
		counts := Count(r.FunctionEvaluations, "value") + ", " + Count(r.GradientEvaluations, "gradient")
		if r.HessianEvaluations > 0 {
			counts += ", " + Count(r.HessianEvaluations, "Hessian")
		}
		add("evaluations", "%s", counts)
	}
	if r.Superbasics > 0 {
		add("superbasics", "%d", r.Superbasics)
	}
	switch primal, dual := r.PrimalInfeasibility, r.DualInfeasibility; {
	case !math.IsNaN(dual):
		add("infeasibility", "primal %s, dual %s", Rounded(primal, 2), Rounded(dual, 2))
	case !math.IsNaN(primal):
		add("infeasibility", "primal %s", Rounded(primal, 2))
	}
	add("time", "%.3f s", r.Elapsed.Seconds())
	return facts
}

// HasObjective reports whether the objective's value in a result is worth telling.
func HasObjective(r *rgsolve.Result) bool {
	return !math.IsNaN(r.Objective) && r.Status != rgsolve.Infeasible && r.Status != rgsolve.LocallyInfeasible && r.Status != rgsolve.Unbounded
}

// methods names the result's method, and the interior-point method if Auto ran that first.
func (s *Solution) methods() string {
	r := s.Result
	isInterior := func(p rgsolve.Phase) bool { return p.Name == string(rgsolve.Interior) && p.Iterations > 0 }
	if r.Method != rgsolve.Interior && slices.ContainsFunc(r.Phases, isInterior) {
		return fmt.Sprintf("%s and %s", rgsolve.Interior, r.Method)
	}
	return string(r.Method)
}

// ShownPhases returns the phases of a result as people are shown them. A long list, as many
// starts leave, is summed by name, and then summed is true.
func ShownPhases(r *rgsolve.Result) (phases []rgsolve.Phase, summed bool) {
	const longest = 12
	if len(r.Phases) <= longest {
		return r.Phases, false
	}
	for _, p := range r.Phases {
		k := slices.IndexFunc(phases, func(q rgsolve.Phase) bool { return q.Name == p.Name })
		if k < 0 {
			phases = append(phases, p)
			continue
		}
		phases[k].Iterations += p.Iterations
		phases[k].Elapsed += p.Elapsed
	}
	return phases, true
}

// Meaning explains a status whose name does not say it all.
func (s *Solution) Meaning() string {
	switch r := s.Result; r.Status {
	case rgsolve.Optimal:
		if !r.Certified {
			return "the search converged, but no multipliers certify the point"
		}
	case rgsolve.Feasible:
		return "the best point found; the model is not known to be convex, so a better one may exist"
	case rgsolve.Infeasible:
		if s.InfeasibleBySearch() {
			return "no point with whole values satisfies the rows and bounds"
		}
		return "no point satisfies the rows and bounds"
	case rgsolve.LocallyInfeasible:
		if s.Integers() > 0 {
			return "the search found no feasible point; the model is not known to be convex, so one may exist"
		}
		return "no point near this one satisfies the rows; another start may find one"
	case rgsolve.Unbounded:
		return "the objective improves without limit"
	case rgsolve.Stalled:
		if s.LacksIncumbent() {
			return "no feasible point was found, and no proof that there is none"
		}
		return "no further progress; the point is not proved optimal"
	case rgsolve.EvaluationError:
		if draft.HasNonlinearRows(s.Problem) {
			return "the objective or a row could not be evaluated"
		}
		return "the objective could not be evaluated"
	default:
		if r.X == nil {
			return "stopped before any point was found"
		}
		if s.LacksIncumbent() {
			return "stopped before any feasible point was found"
		}
		return "stopped at the best point so far"
	}
	return ""
}

// ConflictCaption introduces the members of the result's conflict.
func (s *Solution) ConflictCaption() string {
	if s.Result.Conflict.Irreducible {
		return "These cannot hold together, but without any one of them the rest can:"
	}
	return "These cannot hold together (the search was cut short, so some may be spare):"
}

// Largest returns the n entries of greatest positive size, greatest first, and
// how many have a positive size in all.
func (a *Axis) Largest(n int, size func(Entry) float64) (entries []Entry, total int) {
	sizes := make([]float64, a.Len)
	var order []int
	for k := range sizes {
		if sizes[k] = size(a.At(k)); sizes[k] > 0 {
			order = append(order, k)
		}
	}
	slices.SortFunc(order, func(k, l int) int { return cmp.Or(cmp.Compare(sizes[l], sizes[k]), k-l) })
	for _, k := range order[:min(n, len(order))] {
		entries = append(entries, a.At(k))
	}
	return entries, len(order)
}

// Violation returns the distance of the value from its bounds.
func (e Entry) Violation() float64 { return max(0, e.Lower-e.Value, e.Value-e.Upper) }

// MostViolated is Largest by violation. It leaves out what is negligible beside the largest, as rounding errors are.
func (a *Axis) MostViolated(n int) (entries []Entry, total int) {
	const negligible = 1e-6
	worst, _ := a.Largest(1, Entry.Violation)
	if len(worst) == 0 {
		return nil, 0
	}
	return a.Largest(n, func(e Entry) float64 { return e.Violation() - negligible*min(1, worst[0].Violation()) })
}

// Count returns a number with its noun, such as "1 row" or "27 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
