package solfile

import (
	"bufio"
	"fmt"
	"math"
	"strconv"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/nl"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// suffix is a further number for each row or column in a .sol file.
type suffix struct {
	name   string
	kind   nl.SuffixKind
	values []float64
}

func (a Reply) suffixes() []suffix {
	const realByColumn = nl.OfVariables | nl.RealValued
	p, r := a.Problem, a.Result
	lower, upper := boundDuals(p, r.ReducedCosts)
	list := []suffix{
		{nl.StatusSuffix, nl.OfVariables, statuses(r.ColumnStates, p.Lower, p.Upper)},
		{nl.StatusSuffix, nl.OfConstraints, a.clientRows(statuses(r.RowStates, p.RowLower, p.RowUpper))},
		{"lower_bound_duals", realByColumn, lower}, // for JuMP
		{"upper_bound_duals", realByColumn, upper},
	}
	if !a.OmitRC {
		list = append(list, suffix{"rc", realByColumn, r.ReducedCosts}) // for Pyomo
	}
	return list
}

func statuses(states []rgsolve.State, lower, upper []float64) []float64 {
	values := make([]float64, len(states))
	for k, state := range states {
		values[k] = float64(nl.StatusOf(state, at(lower, k, math.Inf(-1)), at(upper, k, math.Inf(1))))
	}
	return values
}

// boundDuals gives each reduced cost to the bound that its sign points at, if that is finite.
func boundDuals(p *rgsolve.Problem, reducedCosts []float64) (lower, upper []float64) {
	lower, upper = make([]float64, len(reducedCosts)), make([]float64, len(reducedCosts))
	for j, d := range reducedCosts {
		switch pushesDown := (d > 0) != p.Maximize; {
		case math.IsNaN(d):
			lower[j], upper[j] = d, d
		case pushesDown && at(p.Lower, j, math.Inf(-1)) > -text.Infinite:
			lower[j] = d
		case !pushesDown && at(p.Upper, j, math.Inf(1)) < text.Infinite:
			upper[j] = d
		}
	}
	return lower, upper
}

// write leaves out the values that do not exist. It keeps the zeros, without which
// Pyomo has no entry for a variable. It gives no table of symbols, since neither
// Pyomo nor JuMP can skip one.
func (s suffix) write(out *bufio.Writer) {
	count := 0
	for _, v := range s.values {
		if !notFinite(v) {
			count++
		}
	}
	if count == 0 {
		return
	}
	fmt.Fprintf(out, "suffix %d %d %d 0 0\n%s\n", s.kind, count, len(s.name)+1, s.name)
	for k, v := range s.values {
		if !notFinite(v) {
			line := append(strconv.AppendInt(out.AvailableBuffer(), int64(k), 10), ' ')
			out.Write(append(appendFinite(line, v), '\n'))
		}
	}
}
