package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

const (
	objectiveDigits = 12
	valueDigits     = 8

	// listLength is the most entries that a summary lists unasked.
	listLength = 12
)

// writeAligned lines up the tab-separated cells that fill writes.
func writeAligned(w io.Writer, fill func(io.Writer)) error {
	out := bufio.NewWriter(w)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fill(table)
	return cmp.Or(table.Flush(), out.Flush())
}

// writeSummary prints a result for a person.
func writeSummary(w io.Writer, s *solfile.Solution) error {
	return writeAligned(w, func(w io.Writer) {
		fmt.Fprintf(w, "model\t%s (%s)\n", solfile.Printable(s.File), s.Size())
		r := s.Result
		if r == nil {
			return
		}
		for _, f := range s.Facts() {
			fmt.Fprintf(w, "%s\t%s\n", f.Label, f.Text)
		}
		writePhases(w, r)
		switch {
		case r.Conflict != nil:
			writeConflict(w, s)
		case s.InfeasibleBySearch():
			fmt.Fprint(w, "\nRun with --relax --conflict to see whether the rows and bounds can hold with fractions.\n")
		case r.Status == rgsolve.Infeasible:
			fmt.Fprint(w, "\nRun with --conflict to see which rows and bounds cannot hold together.\n")
		case s.HasViolatedRows():
			writeViolations(w, s.Rows())
		case r.Status == rgsolve.Unbounded:
			writeRay(w, s.Columns())
		case r.Ranging != nil:
			writeRanges(w, s.Columns(), "value\treduced cost\tcost from\tto")
			writeRanges(w, s.Rows(), "activity\tdual\tbound from\tto")
		case listsValues(s):
			writeValues(w, s.Columns())
		}
	})
}

// listsValues reports whether s has a short answer: an optimum, or the incumbent of a search.
func listsValues(s *solfile.Solution) bool {
	_, n := s.Problem.Dims()
	return n > 0 && n <= listLength && (s.Result.Status == rgsolve.Optimal || s.Integers() > 0 && !s.LacksIncumbent())
}

func rounded(v float64) string { return solfile.Rounded(v, valueDigits) }

func writePhases(w io.Writer, r *rgsolve.Result) {
	phases, summed := solfile.ShownPhases(r)
	switch {
	case summed:
		fmt.Fprint(w, "\nphase (all runs)\titerations\tseconds\n")
	case len(phases) > 0:
		fmt.Fprint(w, "\nphase\titerations\tseconds\n")
	}
	for _, p := range phases {
		fmt.Fprintf(w, "%s\t%d\t%.3f\n", p.Name, p.Iterations, p.Elapsed.Seconds())
	}
}

func writeValues(w io.Writer, columns *solfile.Axis) {
	fmt.Fprint(w, "\ncolumn\tvalue\tstate\n")
	for j := range columns.Len {
		e := columns.At(j)
		fmt.Fprintf(w, "%s\t%s\t%s\n", solfile.Printable(e.Name), rounded(e.Value), e.State)
	}
}

func writeRanges(w io.Writer, a *solfile.Axis, headings string) {
	fmt.Fprintf(w, "\n%s\tstate\t%s\n", a.Kind, headings)
	for k := range a.Len {
		e := a.At(k)
		if e.State == rgsolve.Basic.String() {
			e.Dual = 0 // anything else is rounding error
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\n", solfile.Printable(e.Name), e.State,
			rounded(e.Value), rounded(e.Dual), rounded(e.Range.Lower), rounded(e.Range.Upper))
	}
}

func writeConflict(w io.Writer, s *solfile.Solution) {
	fmt.Fprintf(w, "\n%s\n", s.ConflictCaption())
	for _, m := range s.Conflict() {
		fmt.Fprintf(w, "  %s\t%s\n", m.Kind, m.Inequality())
	}
}

func writeViolations(w io.Writer, rows *solfile.Axis) {
	fmt.Fprint(w, "\nThese rows are violated most:\n  row\tactivity\tlower\tupper\tviolation\n")
	worst, total := rows.MostViolated(listLength)
	for _, e := range worst {
		fmt.Fprintf(w, "  %s\t%s\t%s\t%s\t%s\n", solfile.Printable(e.Name), rounded(e.Value), rounded(e.Lower), rounded(e.Upper), rounded(e.Violation()))
	}
	if rest := total - len(worst); rest > 0 {
		fmt.Fprintf(w, "and %s; --solution saves them all\n", solfile.Count(rest, "more row"))
	}
}

func writeRay(w io.Writer, columns *solfile.Axis) {
	fmt.Fprint(w, "\nThe objective improves without limit along this ray:\n")
	ray, total := columns.Largest(listLength, func(e solfile.Entry) float64 { return math.Abs(e.Certificate) })
	for _, e := range ray {
		fmt.Fprintf(w, "  %s\t%+.*g\n", solfile.Printable(e.Name), valueDigits, e.Certificate)
	}
	if rest := total - len(ray); rest > 0 {
		fmt.Fprintf(w, "  and %s; --solution saves them all\n", solfile.Count(rest, "more column"))
	}
}
