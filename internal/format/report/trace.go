package report

import (
	"math"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

const (
	// traceLength bounds the points kept of a phase: about one for each pixel of a plot.
	traceLength = 512
	// mostPhases is as many as a plot has room for. The last takes in all that follow it.
	mostPhases = 6
)

// Trace records a solve's progress by phase, in bounded memory. The zero value is empty.
type Trace struct {
	Search bool // the problem has integer variables
	phases []*phaseTrace
}

// phaseTrace is the progress of one phase. When it fills, it drops every second
// point and goes on at half the rate.
type phaseTrace struct {
	name   string
	points []rgsolve.Progress
	last   rgsolve.Progress
	seen   int
	halved int // the points kept are 2^halved reports apart
}

// Add records p, unless it has nothing to plot, as in the crossover.
func (t *Trace) Add(p rgsolve.Progress) {
	if !t.hasFigures(p) {
		return
	}
	switch count := len(t.phases); {
	case count > 0 && t.phases[count-1].name == p.Phase:
	case count == mostPhases:
		t.phases[count-1].name = "the rest"
	default:
		t.phases = append(t.phases, &phaseTrace{name: p.Phase})
	}
	t.phases[len(t.phases)-1].add(p)
}

func (t *Trace) hasFigures(p rgsolve.Progress) bool {
	if t.Search {
		return !math.IsNaN(p.Objective) || !math.IsNaN(p.Bound)
	}
	return !math.IsNaN(p.Objective) || !math.IsNaN(p.Infeasibility) || !math.IsNaN(p.ReducedGradient)
}

// End records the result, which the solver's last report may fall short of, under
// the phase before the final check.
func (t *Trace) End(r *rgsolve.Result) {
	if len(r.Phases) < 2 {
		return
	}
	phase := r.Phases[len(r.Phases)-2].Name
	if t.Search && len(t.phases) > 0 { // what follows a search has no figures of its own
		phase = t.phases[len(t.phases)-1].name
	}
	t.Add(rgsolve.Progress{
		Phase: phase, Iteration: r.Iterations, Objective: finalObjective(r),
		Infeasibility: math.NaN(), ReducedGradient: math.NaN(), Superbasics: r.Superbasics,
		Bound: r.Bound, Gap: r.Gap, Nodes: r.Nodes,
	})
}

// finalObjective returns the value that the iterates led to, or NaN if there is none.
func finalObjective(r *rgsolve.Result) float64 {
	if !solfile.HasObjective(r) {
		return math.NaN()
	}
	return r.Objective
}

func (t *phaseTrace) add(p rgsolve.Progress) {
	if t.seen%(1<<t.halved) == 0 {
		if len(t.points) == traceLength {
			for k := range traceLength / 2 {
				t.points[k] = t.points[2*k]
			}
			t.points = t.points[:traceLength/2]
			t.halved++
		}
		t.points = append(t.points, p)
	}
	t.last = p
	t.seen++
}

// series returns one figure against iteration for each phase, from its first report to its last.
func (t *Trace) series(figure func(rgsolve.Progress) float64) []series {
	if t == nil {
		return nil
	}
	all := make([]series, len(t.phases))
	for k, phase := range t.phases {
		s := &all[k]
		s.name = phase.name
		for _, p := range phase.points {
			s.points = append(s.points, point{float64(p.Iteration), figure(p)})
		}
		if (phase.seen-1)%(1<<phase.halved) != 0 {
			s.points = append(s.points, point{float64(phase.last.Iteration), figure(phase.last)})
		}
	}
	return all
}
