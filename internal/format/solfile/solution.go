// Package solfile writes the result of a solve as JSON, CSV, text, or the .sol
// file of the AMPL solver protocol.
package solfile

import (
	"math"
	"strconv"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// version is written into every solution file. It rises only when a reader of
// the old layout would misread the new one; added keys and columns do not count.
const version = 1

// Solution is a result with the problem that it answers.
type Solution struct {
	File    string // where the problem came from
	Problem *rgsolve.Problem
	Result  *rgsolve.Result
}

// Entry is all that is known of one row or column. Numbers that do not exist are NaN.
type Entry struct {
	Index        int
	Name         string
	State        string // empty if there is no partition
	Value        float64
	Lower, Upper float64
	Dual         float64
	Range        rgsolve.Range // of a column's cost or a row's right-hand side
	Certificate  float64
}

// Axis is the rows or the columns of a solution, which have the same parts.
type Axis struct {
	Kind string // "row" or "column"
	Len  int

	names               []string
	states              []rgsolve.State
	value, lower, upper []float64
	dual, certificate   []float64
	ranges              []rgsolve.Range
}

// Columns returns the variables, whose duals are the reduced costs.
func (s *Solution) Columns() *Axis {
	p, r := s.Problem, s.Result
	_, n := p.Dims()
	a := &Axis{
		Kind: "column", Len: n, names: text.ColumnNames(p.ColumnNames, n),
		states: r.ColumnStates, value: r.X, lower: p.Lower, upper: p.Upper, dual: r.ReducedCosts,
	}
	if r.Status == rgsolve.Unbounded {
		a.certificate = r.Certificate
	}
	if r.Ranging != nil {
		a.ranges = r.Ranging.Cost
	}
	return a
}

// Rows returns the constraints, whose values are the activities.
func (s *Solution) Rows() *Axis {
	p, r := s.Problem, s.Result
	m, _ := p.Dims()
	a := &Axis{
		Kind: "row", Len: m, names: text.RowNames(p.RowNames, m),
		states: r.RowStates, value: r.Activities, lower: p.RowLower, upper: p.RowUpper, dual: r.Y,
	}
	if r.Status == rgsolve.Infeasible {
		a.certificate = r.Certificate
	}
	if r.Ranging != nil {
		a.ranges = r.Ranging.RHS
	}
	return a
}

// At returns entry k.
func (a *Axis) At(k int) Entry {
	nan := math.NaN()
	e := Entry{
		Index:       k,
		Name:        a.names[k],
		Value:       at(a.value, k, nan),
		Lower:       text.Bound(at(a.lower, k, math.Inf(-1))),
		Upper:       text.Bound(at(a.upper, k, math.Inf(1))),
		Dual:        at(a.dual, k, nan),
		Range:       at(a.ranges, k, rgsolve.Range{Lower: nan, Upper: nan}),
		Certificate: at(a.certificate, k, nan),
	}
	if k < len(a.states) {
		e.State = a.states[k].String()
	}
	return e
}

func at[T float64 | rgsolve.Range](values []T, k int, missing T) T {
	if k < len(values) {
		return values[k]
	}
	return missing
}

// Member is one bound that takes part in a conflict.
type Member struct {
	Kind  string // "row" or "column"
	Index int
	Name  string
	Side  string // "lower" or "upper"
	Bound float64
}

// Conflict lists the members of the result's conflict, rows first.
func (s *Solution) Conflict() []Member {
	c := s.Result.Conflict
	if c == nil {
		return nil
	}
	var members []Member
	add := func(a *Axis, lower, upper []int) {
		for _, k := range lower {
			members = append(members, Member{a.Kind, k, a.names[k], "lower", a.At(k).Lower})
		}
		for _, k := range upper {
			members = append(members, Member{a.Kind, k, a.names[k], "upper", a.At(k).Upper})
		}
	}
	add(s.Rows(), c.RowLower, c.RowUpper)
	add(s.Columns(), c.Lower, c.Upper)
	return members
}

// Inequality returns the member as people write it, such as "demand >= 5".
func (m Member) Inequality() string {
	relation := " >= "
	if m.Side == "upper" {
		relation = " <= "
	}
	return Printable(m.Name) + relation + exact(m.Bound, "-")
}

// appendFinite appends the shortest decimal that reads back as v. Most entries
// of a large solution are whole, and those print several times faster as integers.
func appendFinite(b []byte, v float64) []byte {
	if math.Abs(v) < 1e15 && v == math.Trunc(v) {
		return strconv.AppendInt(b, int64(v), 10)
	}
	return text.AppendFloat(b, v)
}

// exact formats v with no digit lost, and NaN as missing.
func exact(v float64, missing string) string {
	switch {
	case math.IsNaN(v):
		return missing
	case math.IsInf(v, 1):
		return "inf"
	case math.IsInf(v, -1):
		return "-inf"
	}
	var buffer [32]byte
	return string(appendFinite(buffer[:0], v))
}

// Rounded formats v for people, to the given number of significant digits.
func Rounded(v float64, digits int) string {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return exact(v, "-")
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}
