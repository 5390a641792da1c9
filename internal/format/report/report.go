// Package report writes a solve as one self-contained HTML page, whose size is
// bounded whatever the model's.
//
// The page is put together by hand because html/template and gonum/plot do work
// at start-up that every run of the command would pay for. All of the user's
// text goes through [escape].
package report

import (
	_ "embed"
	"fmt"
	"html"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

const (
	tableLength = 50  // lines of a table
	nameLength  = 120 // characters of a name
	digits      = 7
)

//go:embed style.css
var style string

// The policy forbids scripts and requests, as a second guard behind escaping.
const head = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="rgsolve">
`

// Write writes the page for s. The trace may be nil.
func Write(w io.Writer, s *solfile.Solution, trace *Trace) error {
	b := new(strings.Builder)
	writeVerdict(b, s)
	b.WriteString("<main>\n")
	if s.Result.Certificate != nil || s.Result.Status == rgsolve.LocallyInfeasible { // why there is no optimum matters more than the way there
		writeExplanation(b, s)
		writePattern(b, s.Problem)
		writePhases(b, s.Result)
		writeCharts(b, trace, s.Result)
	} else {
		writePhases(b, s.Result)
		writeCharts(b, trace, s.Result)
		writePattern(b, s.Problem)
		writeExplanation(b, s)
	}
	b.WriteString("</main>\n</html>\n")
	_, err := io.WriteString(w, b.String())
	return err
}

// escape makes text safe to show, and shortens it in the middle if it is long.
func escape(text string) string {
	runes := []rune(solfile.Printable(text))
	if len(runes) > nameLength {
		runes = append(append(runes[:nameLength/2], '…'), runes[len(runes)-nameLength/2:]...)
	}
	return html.EscapeString(string(runes))
}

func writeVerdict(b *strings.Builder, s *solfile.Solution) {
	name, status := escape(filepath.Base(s.File)), escape(string(s.Result.Status))
	fmt.Fprintf(b, "%s<title>%s: %s</title>\n<style>\n%s</style>\n", head, name, status, style)
	fmt.Fprintf(b, "<h1>%s: <span class=\"%s\">%[2]s</span></h1>\n<p>", name, status)
	if s.Problem.Name != "" {
		fmt.Fprintf(b, "%s: ", escape(s.Problem.Name))
	}
	b.WriteString(s.Size())
	if meaning := s.Meaning(); meaning != "" {
		fmt.Fprintf(b, "; %s", meaning)
	}
	b.WriteString(".</p>\n<dl>")
	for _, f := range s.Facts()[1:] { // the status is the heading
		fmt.Fprintf(b, "<div><dt>%s</dt><dd>%s</dd></div>", f.Label, escape(f.Text))
	}
	b.WriteString("</dl>\n")
}

func writePhases(b *strings.Builder, r *rgsolve.Result) {
	phases, summed := solfile.ShownPhases(r)
	var lines [][]string
	for _, p := range phases {
		lines = append(lines, []string{p.Name, strconv.Itoa(p.Iterations), fmt.Sprintf("%.3f", p.Elapsed.Seconds())})
	}
	caption := "In the order run. The plots have a panel for each one that has figures to show."
	if summed {
		caption = "Summed over all their runs. The plots have a panel for each of the first few runs."
	}
	b.WriteString("<section>")
	table{"Phases", caption, []string{"phase", "iterations", "seconds"}, lines, len(phases)}.write(b)
	b.WriteString("</section>\n")
}

func writeCharts(b *strings.Builder, trace *Trace, r *rgsolve.Result) {
	if trace != nil && trace.Search {
		writeSearchCharts(b, trace)
		return
	}
	draw := func(title string, kind spacing, figure func(rgsolve.Progress) float64) {
		chart(b, title, trace.series(figure), kind)
	}
	final := finalObjective(r)
	distance := trace.series(func(p rgsolve.Progress) float64 { return math.Abs(p.Objective - final) })
	if low, high, _ := extent(distance, decades); low <= high {
		chart(b, "Distance from the final objective", distance, decades)
	} else { // there is no final value, or no other
		draw("Objective", linear, func(p rgsolve.Progress) float64 { return p.Objective })
	}
	draw("Infeasibility (scaled)", decades, func(p rgsolve.Progress) float64 { return p.Infeasibility })
	draw("Reduced gradient (scaled)", decades, func(p rgsolve.Progress) float64 { return p.ReducedGradient })
	draw("Superbasics", whole, func(p rgsolve.Progress) float64 { return float64(p.Superbasics) })
}

func writeSearchCharts(b *strings.Builder, trace *Trace) {
	incumbent := trace.series(func(p rgsolve.Progress) float64 { return p.Objective })
	bound := trace.series(func(p rgsolve.Progress) float64 { return p.Bound })
	chart(b, "Incumbent, and bound (dashed)", incumbent, linear, bound...)
	chart(b, "Gap", trace.series(func(p rgsolve.Progress) float64 { return p.Gap }), decades)
	chart(b, "Nodes", trace.series(func(p rgsolve.Progress) float64 { return float64(p.Nodes) }), whole)
}

func writePattern(b *strings.Builder, p *rgsolve.Problem) {
	title := "Constraint matrix"
	if p.RowExpressions != nil {
		title = "Jacobian of the rows"
	}
	fmt.Fprintf(b, "<figure><figcaption>%s</figcaption>\n", title)
	defer b.WriteString("</figure>\n")
	grid := new(pattern)
	if p.A != nil {
		grid = newPattern(structure(p))
	}
	if grid.nonzeros == 0 {
		b.WriteString("<p class=none>No entries.</p>")
		return
	}
	m, n := p.Dims()
	fmt.Fprintf(b, "<p>%d × %d with %s.", m, n, solfile.Count(grid.nonzeros, "nonzero"))
	if max(m, n) > patternCells {
		b.WriteString(" A cell is a block, stronger where it is denser.")
	}
	b.WriteString("</p>")
	grid.draw(b)
}

// writeExplanation writes the table that accounts for the status.
func writeExplanation(b *strings.Builder, s *solfile.Solution) {
	if s.LacksIncumbent() && s.Result.Certificate == nil {
		return // there is neither a point nor a proof by rows
	}
	b.WriteString("<section>")
	defer b.WriteString("</section>\n")
	weight := func(e solfile.Entry) float64 { return math.Abs(e.Certificate) }
	var lines [][]string
	switch r := s.Result; {
	case r.Conflict != nil:
		members := s.Conflict()
		for _, m := range members[:min(len(members), tableLength)] {
			lines = append(lines, []string{m.Name, m.Kind, m.Side, number(m.Bound)})
		}
		table{"Conflict", s.ConflictCaption(), []string{"name", "kind", "side", "bound"}, lines, len(members)}.write(b)
	case r.Status == rgsolve.Infeasible:
		rows, total := s.Rows().Largest(tableLength, weight)
		for _, e := range rows {
			lines = append(lines, []string{e.Name, number(e.Lower), number(e.Upper), number(e.Certificate)})
		}
		const caption = "No point within the bounds satisfies this combination of rows. Run with --conflict to narrow it down."
		table{"Proof of infeasibility", caption, []string{"row", "lower", "upper", "multiplier"}, lines, total}.write(b)
	case r.Status == rgsolve.LocallyInfeasible:
		rows, total := s.Rows().MostViolated(tableLength)
		for _, e := range rows {
			lines = append(lines, []string{e.Name, number(e.Value), number(e.Lower), number(e.Upper), number(e.Violation())})
		}
		const caption = "No small move from this point lessens the violation. Another start may."
		table{"Violated rows", caption, []string{"row", "activity", "lower", "upper", "violation"}, lines, total}.write(b)
	case r.Status == rgsolve.Unbounded:
		columns, total := s.Columns().Largest(tableLength, weight)
		for _, e := range columns {
			lines = append(lines, []string{e.Name, number(e.Value), number(e.Certificate)})
		}
		const caption = "From this feasible point the objective improves without limit along the direction."
		table{"Ray", caption, []string{"column", "value", "direction"}, lines, total}.write(b)
	default:
		rows, total := s.Rows().Largest(tableLength, priceIfBinding)
		for _, e := range rows {
			lines = append(lines, []string{e.Name, side(e), number(activeBound(e)), number(e.Dual)})
		}
		table{"Binding rows", priceCaption(s), []string{"row", "side", "bound", "price"}, lines, total}.write(b)
	}
}

func priceCaption(s *solfile.Solution) string {
	switch {
	case s.Integers() > 0:
		return "The price is the change in the objective for a unit rise of the bound, with the integer variables fixed."
	case s.Result.Status != rgsolve.Optimal:
		return "The point is not optimal, so the prices are only estimates."
	}
	return "The price is the change in the objective for a unit rise of the bound."
}

// priceIfBinding ranks the binding rows, last those whose price is zero or unknown.
func priceIfBinding(e solfile.Entry) float64 {
	switch {
	case side(e) == "":
		return 0
	case math.Abs(e.Dual) > 0:
		return math.Abs(e.Dual)
	}
	return math.SmallestNonzeroFloat64
}

// side names the bound that holds a row, if one does.
func side(e solfile.Entry) string {
	switch {
	case e.State != "" && e.Lower == e.Upper:
		return "equal"
	case e.State == rgsolve.AtLower.String() || e.State == rgsolve.AtUpper.String():
		return e.State
	}
	return ""
}

func activeBound(e solfile.Entry) float64 {
	if e.State == rgsolve.AtUpper.String() {
		return e.Upper
	}
	return e.Lower
}

func number(v float64) string { return solfile.Rounded(v, digits) }

// table holds the first lines of a list that has total lines in all.
type table struct {
	title, caption string
	headings       []string
	lines          [][]string
	total          int
}

func (t table) write(b *strings.Builder) {
	fmt.Fprintf(b, "<h2>%s</h2>\n", t.title)
	if t.total == 0 {
		b.WriteString("<p class=none>None.</p>")
		return
	}
	fmt.Fprintf(b, "<p>%s", t.caption)
	if t.total > len(t.lines) {
		fmt.Fprintf(b, " These are the first %d of %d; --solution saves them all.", len(t.lines), t.total)
	}
	fmt.Fprintf(b, "</p>\n<div class=scroll><table>\n<tr><th>%s\n", strings.Join(t.headings, "<th>"))
	for _, line := range t.lines {
		b.WriteString("<tr>")
		for _, cell := range line {
			fmt.Fprintf(b, "<td>%s", escape(cell))
		}
		b.WriteString("\n")
	}
	b.WriteString("</table></div>")
}
