package solfile

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/nl"
)

// Reply is a solution as the answer to a call under the AMPL protocol.
type Reply struct {
	*Solution
	Solver    string    // its name and version
	Header    nl.Header // of the .nl file
	Objective nl.Objective
	Feasible  bool // the point satisfies the rows and bounds
	OmitRC    bool // the client has a suffix rc of its own
}

// WriteAMPL writes a .sol file in the text layout of D. Gay, "Hooking Your Solver to AMPL".
func WriteAMPL(w io.Writer, a Reply) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, a.Message()) // a blank line ends it
	if a.LacksIncumbent() {        // a client would load the fractional point as the answer
		a.Solution = &Solution{Problem: a.Problem, Result: &rgsolve.Result{Status: a.Result.Status}}
	}
	r, h := a.Result, a.Header

	// The client's options come back, at least the three that readers demand. A
	// tolerance among them counts as two.
	options := make([]int, max(3, len(h.Options)))
	copy(options, h.Options)
	count := len(options)
	if h.HasTolerance {
		count += 2
	}
	fmt.Fprintf(out, "Options\n%d\n", count)
	for _, option := range options {
		fmt.Fprintln(out, option)
	}
	y, x := ifFinite(a.clientRows(r.Y)), ifFinite(r.X)
	fmt.Fprintf(out, "%d\n%d\n%d\n%d\n", h.Constraints, len(y), h.Variables, len(x))
	if h.HasTolerance {
		fmt.Fprintln(out, exact(h.Tolerance, "0"))
	}
	for _, v := range slices.Concat(y, x) {
		out.Write(append(appendFinite(out.AvailableBuffer(), v), '\n'))
	}
	fmt.Fprintf(out, "objno %d %d\n", a.Objective.Index(), a.solveResult())
	for _, s := range a.suffixes() {
		s.write(out)
	}
	return out.Flush()
}

// Message returns the lines that a client of the protocol shows its user.
func (a Reply) Message() string {
	facts := a.Facts()
	message := a.Solver + ": " + facts[0].Text + "\n"
	for _, f := range facts[1:] {
		if slices.Contains([]string{"objective", "bound", "gap", "nodes", "method"}, f.Label) {
			message += f.Label + " " + f.Text + "\n"
		}
	}
	if a.HasViolatedRows() {
		worst, _ := a.Rows().MostViolated(3)
		for _, e := range worst {
			message += fmt.Sprintf("%s is violated by %s\n", Printable(e.Name), Rounded(e.Violation(), 6))
		}
	}
	if a.Result.Status == rgsolve.TimeLimit && a.Feasible {
		message += "time limit, feasible solution\n" // JuMP looks for these words
	}
	return message
}

// clientRows leaves out the rows that options have added, which the client does not know.
func (a Reply) clientRows(byRow []float64) []float64 {
	return byRow[:min(len(byRow), a.Header.Constraints)]
}

// ifFinite returns values, or nil if any is missing: the format takes all or none.
func ifFinite(values []float64) []float64 {
	if slices.ContainsFunc(values, notFinite) {
		return nil
	}
	return values
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// solveResult returns AMPL's solve_result_num, whose hundreds mean solved,
// solved?, infeasible, unbounded, limit and failure.
func (a Reply) solveResult() int {
	// Codes 400 to 449 promise a feasible point. The others are those of AMPL's own drivers.
	limit := func(withPoint, without int) int {
		if a.Feasible {
			return withPoint
		}
		return without
	}
	switch a.Result.Status {
	case rgsolve.Optimal:
		if !a.Result.Certified {
			return 100
		}
		return 0
	case rgsolve.Infeasible:
		return 200
	case rgsolve.LocallyInfeasible:
		return 201
	case rgsolve.Unbounded:
		return 300
	case rgsolve.IterationLimit:
		return limit(400, 473)
	case rgsolve.TimeLimit:
		return limit(401, 472)
	case rgsolve.Interrupted:
		return limit(402, 471)
	case rgsolve.NodeLimit:
		return limit(403, 474)
	case rgsolve.Feasible:
		return 410 // not among the hundreds of "solved?", which Pyomo calls optimal
	case rgsolve.Stalled:
		return 500
	}
	return 501
}
