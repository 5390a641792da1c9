package solfile

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
)

// WriteText writes a solution file for people to read, with no digit lost.
func WriteText(w io.Writer, s *Solution) error {
	out := bufio.NewWriter(w)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "rgsolve-solution %d\n\n", version)
	fmt.Fprintf(table, "file\t%s\n", Printable(s.File))
	fmt.Fprintf(table, "status\t%s\n", s.Result.Status)
	fmt.Fprintf(table, "objective\t%s\n", exact(s.Result.Objective, "-"))
	for _, f := range s.exactSearchFacts("-") {
		fmt.Fprintf(table, "%s\t%s\n", f.Label, f.Text)
	}
	parts := s.parts()
	for _, a := range []*Axis{s.Columns(), s.Rows()} {
		fmt.Fprintf(table, "\n%s\t%s\n", a.Kind, strings.Join(parts.headings(), "\t"))
		for k := range a.Len {
			e := a.At(k)
			fmt.Fprintf(table, "%s\t%s\n", Printable(e.Name), strings.Join(parts.cells(e, "-"), "\t"))
		}
	}
	if members := s.Conflict(); members != nil {
		fmt.Fprint(table, "\nconflict\n")
		for _, m := range members {
			fmt.Fprintf(table, "%s\t%s\n", m.Kind, m.Inequality())
		}
	}
	return cmp.Or(table.Flush(), out.Flush())
}

// WriteCSV writes a solution file as one table. The version, status and
// objective are records of their own kinds, since CSV has no comments.
func WriteCSV(w io.Writer, s *Solution) error {
	out, parts := csv.NewWriter(w), s.parts()
	headings := append([]string{"kind", "name"}, parts.headings()...)
	// A failed write is remembered until out.Error.
	write := func(cells ...string) {
		out.Write(append(cells, make([]string, len(headings)-len(cells))...))
	}
	write(headings...)
	write("format", "rgsolve-solution", "", strconv.Itoa(version))
	write("objective", "", string(s.Result.Status), exact(s.Result.Objective, ""))
	for _, f := range s.exactSearchFacts("") {
		write(f.Label, "", "", f.Text)
	}
	for _, a := range []*Axis{s.Columns(), s.Rows()} {
		for k := range a.Len {
			e := a.At(k)
			write(append([]string{a.Kind, inert(e.Name)}, parts.cells(e, "")...)...)
		}
	}
	for _, m := range s.Conflict() {
		write("conflict-"+m.Kind, inert(m.Name), m.Side, exact(m.Bound, ""))
	}
	out.Flush()
	return out.Error()
}

// inert puts an apostrophe before a name that a spreadsheet would run as a
// formula. One that starts with an apostrophe gets another, so that a reader
// can always undo this.
func inert(name string) string {
	name = Printable(name)
	if start := strings.TrimSpace(name); start != "" && strings.ContainsRune("=+-@'", rune(start[0])) {
		return "'" + name
	}
	return name
}

// parts says which optional columns a table has.
type parts struct {
	ranges, certificate bool
}

func (s *Solution) parts() parts {
	return parts{ranges: s.Result.Ranging != nil, certificate: s.Result.Certificate != nil}
}

func (p parts) headings() []string {
	headings := []string{"state", "value", "lower", "upper", "dual"}
	if p.ranges {
		headings = append(headings, "range_lower", "range_upper")
	}
	if p.certificate {
		headings = append(headings, "certificate")
	}
	return headings
}

func (p parts) cells(e Entry, missing string) []string {
	numbers := []float64{e.Value, e.Lower, e.Upper, e.Dual}
	if p.ranges {
		numbers = append(numbers, e.Range.Lower, e.Range.Upper)
	}
	if p.certificate {
		numbers = append(numbers, e.Certificate)
	}
	cells := append(make([]string, 0, 1+len(numbers)), cmp.Or(e.State, missing))
	for _, v := range numbers {
		cells = append(cells, exact(v, missing))
	}
	return cells
}
