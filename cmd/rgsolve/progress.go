package main

import (
	"fmt"
	"math"
	"time"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

// progressStyle says which figures of a running solve are shown, and how.
type progressStyle struct {
	heading string                        // of the log's columns between the phase and the seconds
	logged  func(rgsolve.Progress) string // a line under that heading
	live    func(rgsolve.Progress) string // the same for the live line, or "" if there is nothing to show yet
}

func iterationStyle() progressStyle {
	const layout = "%9v %18s %13s %11v"
	return progressStyle{
		heading: fmt.Sprintf(layout, "iteration", "objective", "infeasibility", "superbasics"),
		logged: func(p rgsolve.Progress) string {
			return fmt.Sprintf(layout, p.Iteration, solfile.Rounded(p.Objective, 11), solfile.Rounded(p.Infeasibility, 3), p.Superbasics)
		},
		live: func(p rgsolve.Progress) string {
			if p.Iteration == 0 && math.IsNaN(p.Objective) {
				return ""
			}
			return fmt.Sprintf("  it %d  obj %s  infeas %s  super %d", p.Iteration,
				solfile.Rounded(p.Objective, 8), solfile.Rounded(p.Infeasibility, 2), p.Superbasics)
		},
	}
}

// searchStyle is for a model with integer variables. A star marks a new incumbent.
func searchStyle() progressStyle {
	const layout = "%9v %16s%1s %16s %9s"
	return progressStyle{
		heading: fmt.Sprintf(layout, "nodes", "incumbent", "", "bound", "gap"),
		logged: func(p rgsolve.Progress) string {
			mark := ""
			if p.NewIncumbent {
				mark = "*"
			}
			return fmt.Sprintf(layout, p.Nodes, solfile.Rounded(p.Objective, 10), mark, solfile.Rounded(p.Bound, 10), solfile.Percent(p.Gap))
		},
		live: func(p rgsolve.Progress) string {
			if p.Nodes == 0 && math.IsNaN(p.Objective) && math.IsNaN(p.Bound) {
				return ""
			}
			return fmt.Sprintf("  best %s  bound %s  gap %s  nodes %d",
				solfile.Rounded(p.Objective, 7), solfile.Rounded(p.Bound, 7), solfile.Percent(p.Gap), p.Nodes)
		},
	}
}

const logLayout = "%-16s %s %8s"

func (s progressStyle) logHeading() string {
	return fmt.Sprintf(logLayout, "phase", s.heading, "seconds")
}

func (s progressStyle) logLine(p rgsolve.Progress, elapsed time.Duration) string {
	return fmt.Sprintf(logLayout, p.Phase, s.logged(p), fmt.Sprintf("%.2f", elapsed.Seconds()))
}

// liveLine is short enough for a terminal of 80 columns.
func (s progressStyle) liveLine(p rgsolve.Progress, elapsed time.Duration) string {
	return fmt.Sprintf("%.1fs  %s%s", elapsed.Seconds(), p.Phase, s.live(p))
}
