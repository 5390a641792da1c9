package solfile

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/nl"
)

// WriteAMPL writes the .sol file that answers the .nl file with the given
// header, in the text layout of D. Gay, "Hooking Your Solver to AMPL".
func WriteAMPL(w io.Writer, s *Solution, solver string, h nl.Header) error {
	out, r := bufio.NewWriter(w), s.Result
	fmt.Fprintln(out, Message(s, solver)) // a blank line ends it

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
	y, x := ifFinite(r.Y), ifFinite(r.X)
	fmt.Fprintf(out, "%d\n%d\n%d\n%d\n", h.Constraints, len(y), h.Variables, len(x))
	if h.HasTolerance {
		fmt.Fprintln(out, exact(h.Tolerance, "0"))
	}
	for _, v := range slices.Concat(y, x) {
		out.Write(append(appendFinite(out.AvailableBuffer(), v), '\n'))
	}
	fmt.Fprintf(out, "objno 0 %d\n", solveResult(r))
	return out.Flush()
}

// Message returns the lines that a client of the protocol shows its user.
func Message(s *Solution, solver string) string {
	facts := s.Facts()
	message := solver + ": " + facts[0].Text + "\n"
	for _, f := range facts[1:] {
		if f.Label == "objective" || f.Label == "method" {
			message += f.Label + " " + f.Text + "\n"
		}
	}
	return message
}

// ifFinite returns values, or nil if any is missing: the format takes all or none.
func ifFinite(values []float64) []float64 {
	if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		return nil
	}
	return values
}

// solveResult returns AMPL's solve_result_num, whose hundreds mean solved,
// solved?, infeasible, unbounded, limit and failure.
func solveResult(r *rgsolve.Result) int {
	switch r.Status {
	case rgsolve.Optimal:
		if !r.Certified {
			return 100
		}
		return 0
	case rgsolve.Infeasible:
		return 200
	case rgsolve.Unbounded:
		return 300
	case rgsolve.IterationLimit:
		return 400
	case rgsolve.TimeLimit:
		return 401
	case rgsolve.Interrupted:
		return 402
	case rgsolve.Stalled:
		return 500
	}
	return 501
}
